import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, timedelta

import pytest
from django.db import connection

from projects.access import Access
from projects.models import Project
from tests.support.ledgers import Site, fill, make_project
from tests.support.reports import issue
from workers.reports.issuing import issue_requested
from workers.reports.mail.delivering import deliver_waiting
from workers.reports.models import Report
from workers.reports.requesting import request_due_reports

pytestmark = pytest.mark.usefixtures("db", "figures_only")

CLIENT = "client@example.org"


def at(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def opened(created="2026-02-10", **settings):
    return make_project("job", now=at(created), report_recipients=[CLIENT], **settings)


def sweep(now):
    request_due_reports(now)
    for project in Project.objects.all():
        issue_requested(project.pk, now)
        deliver_waiting(project.pk, now)


def months_sent(server):
    return [message["Subject"].split(", ")[1].split(":")[0] for message in server.messages_to(CLIENT)]


@pytest.mark.parametrize(
    ("zone", "day", "created", "due"),
    [
        ("Asia/Hong_Kong", 3, "2026-02-10", "2026-03-03T00:00"),
        # December has not ended in Los Angeles at midnight UTC.
        ("America/Los_Angeles", 1, "2025-12-10", "2026-01-01T16:00"),
        # The mornings on which the clocks go forward, and back.
        ("America/Los_Angeles", 8, "2026-02-10", "2026-03-08T15:00"),
        ("America/Los_Angeles", 1, "2026-10-10", "2026-11-01T16:00"),
        ("Europe/London", 3, "2026-03-10", "2026-04-03T07:00"),
    ],
)
def test_a_report_goes_once_at_eight_by_the_sites_clock(mail_server, zone, day, created, due):
    opened(created, timezone=zone, report_day=day)
    sweep(at(due) - timedelta(seconds=1))
    assert not mail_server.messages
    for later in (0, 1, 24):
        sweep(at(due) + timedelta(hours=later))
        assert months_sent(mail_server) == [f"{at(created):%B %Y}"]


def test_a_week_of_downtime_only_delays_the_report(mail_server):
    opened()
    sweep(at("2026-03-01"))
    sweep(at("2026-03-08"))
    assert months_sent(mail_server) == ["February 2026"]


def test_months_missed_in_a_long_outage_go_in_order_each_following_from_the_last(mail_server):
    opened()
    sweep(at("2026-05-04"))
    assert months_sent(mail_server) == ["February 2026", "March 2026", "April 2026"]
    assert Report.objects.get(key="2026-04").content["previous"]["key"] == "2026-03"


def test_loading_old_months_sends_no_flood(mail_server):
    site = Site(Access.of_operator(opened("2026-03-01T01:00")), at("2026-03-01T02:00"))
    site.log_all([fill(date=f"2025-{month:02}-05") for month in range(1, 13)] + [fill(date="2026-02-20")])
    sweep(at("2026-03-31"))
    assert not mail_server.messages
    sweep(at("2026-04-03"))
    assert months_sent(mail_server) == ["March 2026"]


def test_a_month_that_a_manager_already_sent_is_not_sent_again(mail_server):
    issue(Site(Access.of_operator(opened()), at("2026-03-01")), "2026-02")
    sweep(at("2026-03-01"))
    sweep(at("2026-03-04"))
    assert months_sent(mail_server) == ["February 2026"]


def test_a_finished_job_is_reported_only_when_something_new_is_logged(mail_server):
    site = Site(Access.of_operator(opened(end_date=date(2026, 2, 20))), at("2026-02-20"))
    site.log(fill(date="2026-02-19"))
    sweep(at("2026-05-04"))
    assert months_sent(mail_server) == ["February 2026"]
    site.log(fill(date="2026-02-18"))
    sweep(at("2026-08-04"))
    assert months_sent(mail_server) == ["February 2026", "May 2026"]


@pytest.mark.django_db(transaction=True)
def test_two_schedulers_and_workers_at_once_send_each_report_once(mail_server):
    opened()
    together = threading.Barrier(4)

    def run(_):
        try:
            together.wait()
            for _ in range(3):
                sweep(at("2026-04-04"))
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(run, range(4)))
    sweep(at("2026-04-04"))
    assert months_sent(mail_server) == ["February 2026", "March 2026"]
    assert Report.objects.count() == 2
