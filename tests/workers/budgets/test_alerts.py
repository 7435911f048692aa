import socket
from datetime import date, timedelta

import pytest

from projects.access import Access
from projects.models import Membership
from tests.support.ledgers import NOW, Site, fill, make_project
from tests.support.threads import at_once
from workers.budgets.alerts import raise_alerts
from workers.budgets.mailing import GIVE_UP_AFTER, RETRY_AFTER, send_alerts
from workers.budgets.models import BudgetEmail


@pytest.fixture
def sweep(mail_server):
    """Runs one, and gives the subjects of what it sent."""

    def run(now=NOW):
        before = len(mail_server.messages)
        raise_alerts(now)
        send_alerts(now)
        return [message["Subject"] for message in mail_server.messages[before:]]

    return run


def test_each_threshold_is_emailed_once_and_only_to_managers(
    budget, emit, sweep, mail_server, worker, viewer, admin
):
    budget()
    emit(500)
    assert sweep() == []
    emit(1)
    assert sweep() == ["Tower: the forecast is over the budget"]
    emit(298)
    assert sweep() == []
    emit(1)
    assert sweep() == ["Tower: 80% of the budget is used"]
    emit(200)
    assert sweep() == ["Tower: 100% of the budget is used"]
    assert sweep() == []
    assert set(mail_server.attempts) == {"manager@example.org"}


def test_thresholds_passed_together_make_one_email_that_names_each(budget, emit, sweep, mail_server):
    budget()
    emit(1200)
    assert sweep() == ["Tower: 100% of the budget is used"]
    body = mail_server.messages[0].get_content()
    assert all(
        said in body for said in ("80% of", "forecast is over", "Forecast at completion: 2.400 t", "/plan/")
    )


def test_dropping_below_and_passing_again_sends_no_more(site, budget, emit, sweep):
    budget()
    entry = emit(900)
    sweep()
    site.void(entry)
    assert sweep() == []
    emit(900)
    assert sweep() == []


def test_a_new_total_starts_afresh_and_new_dates_do_not(budget, emit, sweep):
    budget()
    emit(900)
    sweep()
    budget(last_day=date(2026, 9, 1))
    assert sweep() == []
    budget(2000)
    assert sweep() == []
    emit(700)
    assert sweep() == ["Tower: 80% of the budget is used"]


def test_a_project_with_no_manager_alerts_the_admins(budget, emit, sweep, mail_server, admin):
    budget()
    emit(900)
    Membership.objects.all().delete()
    sweep()
    assert mail_server.attempts == ["admin@example.org"]


def test_an_alert_waits_out_a_dead_mail_server(budget, emit, sweep, mail_server, settings):
    budget()
    emit(900)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        settings.EMAIL_PORT = deaf.getsockname()[1]
        assert sweep() == []
    settings.EMAIL_PORT = mail_server.port
    assert len(sweep(NOW + timedelta(2))) == 1


@pytest.mark.parametrize(
    ("fault", "state", "received"),
    [
        ("temporary", "sent", 1),
        ("drop", "sent", 1),
        ("permanent", "failed", 0),
        ("drop-after-data", "unknown", 1),
    ],
)
def test_only_a_certain_failure_is_tried_again(budget, emit, sweep, mail_server, fault, state, received):
    budget()
    emit(900)
    mail_server.fail(fault, times=1)
    sweep()
    sweep(NOW + RETRY_AFTER)
    assert (BudgetEmail.objects.get().state, len(mail_server.messages)) == (state, received)


def test_it_gives_up_in_the_end(budget, emit, sweep, mail_server):
    budget()
    emit(900)
    mail_server.fail("temporary")
    sweep()
    sweep(NOW + GIVE_UP_AFTER)
    assert BudgetEmail.objects.get().state == "failed"


def test_someone_removed_meanwhile_is_not_emailed(budget, emit, sweep):
    budget()
    emit(900)
    raise_alerts(NOW)
    Membership.objects.all().delete()
    assert sweep() == []


@pytest.mark.django_db(transaction=True)
def test_sweeps_at_once_send_one_email(budget, emit, sweep, mail_server):
    budget()
    emit(900)
    at_once(*[sweep] * 4)
    assert len(mail_server.messages) == 1


def test_a_quiet_sweep_takes_the_same_queries_for_any_number_of_projects(
    budget, sweep, django_assert_num_queries
):
    for number in range(5):
        by = Access.of_operator(make_project(f"site-{number}"))
        budget(by=by)
        Site(by).log(fill(number * 100 + 1, "2026-05-10"))
    sweep()
    with django_assert_num_queries(4):
        sweep()
