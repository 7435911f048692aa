from datetime import UTC, datetime

import pytest

from projects.models import Project
from tests.support.ledgers import fill, reading
from workers.reminders.sending import send_reminders

# 16:00 on Monday 15 June in Hong Kong.
FOUR_O_CLOCK = datetime(2026, 6, 15, 8, tzinfo=UTC)


@pytest.fixture(autouse=True)
def reminders_on(project, worker, manager):
    Project.objects.update(send_reminders=True)


def test_site_staff_are_reminded_once_from_four_o_clock_on_site(mail_server, worker):
    send_reminders(FOUR_O_CLOCK.replace(hour=7, minute=59))
    assert mail_server.received == []

    send_reminders(FOUR_O_CLOCK)
    send_reminders(FOUR_O_CLOCK.replace(hour=9))

    ((recipients, message),) = mail_server.received
    assert recipients == [worker.email]
    assert "Nothing has been logged today" in message.get_content()


def test_a_logged_day_is_reminded_only_of_its_overdue_meter(mail_server, site):
    site.log_all([fill(date="2026-06-15"), reading(1, "2026-06-01")])
    send_reminders(FOUR_O_CLOCK)
    assert mail_server.messages[0].get_content().splitlines()[:2] == ["Main is due to be read.", ""]


@pytest.mark.parametrize(
    "settings_", [{"send_reminders": False}, {"working_days": [1]}, {"end_date": "2026-06-12"}]
)
def test_nobody_is_reminded_when_it_is_off_a_day_off_or_over(mail_server, settings_):
    Project.objects.update(**settings_)
    send_reminders(FOUR_O_CLOCK)
    assert mail_server.received == []
