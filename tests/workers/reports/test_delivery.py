import email
import email.policy
import smtplib
import socket
from datetime import timedelta

import pytest

from ledger.calc.problems import InputError
from projects.members import recipient_emails, set_recipients, set_role
from tests.support.ledgers import NOW, fill
from tests.support.reports import issue
from workers.reports.backlog import failed_deliveries, mail_backlog
from workers.reports.mail import delivering
from workers.reports.mail.delivering import deliver_waiting, dismiss, projects_with_mail, resend
from workers.reports.mail.stopping import lift_stop, stop_emails
from workers.reports.models import Delivery

CLIENT, OFFICE = "client@example.org", "office@example.org"


class Killed(BaseException):
    """Stands for the end of the process, so nothing in the product may catch it."""


@pytest.fixture(autouse=True)
def report(site, recipients, figures_only, mail_server):
    site.log(fill())
    return issue(site, "2026-03")


@pytest.fixture
def deliver(site):
    def run(**later):
        deliver_waiting(site.project.pk, NOW + timedelta(**later))
        return dict(Delivery.objects.order_by("pk").values_list("email", "state"))

    return run


def to_client():
    return Delivery.objects.filter(email=CLIENT).latest("pk")


def test_each_recipient_gets_one_message_of_their_own(site, deliver, mail_server):
    assert deliver() == deliver(days=1) == {CLIENT: "sent", OFFICE: "sent"}
    assert [(to, message["To"]) for to, message in mail_server.received] == [
        ([CLIENT], CLIENT),
        ([OFFICE], OFFICE),
    ]
    assert mail_backlog(NOW) == (0, None, 0)


def test_asking_again_sends_only_to_someone_new(site, deliver, mail_server):
    deliver()
    set_recipients(by=site.by, emails=[CLIENT, OFFICE, "auditor@example.org"], now=NOW)
    issue(site, "2026-03")
    deliver()
    assert mail_server.attempts == [CLIENT, OFFICE, "auditor@example.org"]


def test_a_report_can_be_issued_without_being_sent(site):
    assert not issue(site, "2026-04", send=False).deliveries.exists()


@pytest.mark.parametrize("fault", ["temporary", "drop"])
def test_a_temporary_refusal_or_early_drop_is_retried_after_a_wait(site, deliver, mail_server, fault):
    mail_server.fail(fault, recipient=CLIENT, times=2)
    assert deliver() == deliver(seconds=5) == {CLIENT: "pending", OFFICE: "sent"}
    assert mail_server.attempts.count(CLIENT) == 1
    assert mail_backlog(NOW + timedelta(seconds=5)) == (1, timedelta(seconds=5), 0)
    assert (projects_with_mail(NOW), projects_with_mail(NOW + timedelta(minutes=1))) == (
        set(),
        {site.project.pk},
    )
    deliver(minutes=1)
    assert deliver(minutes=2)[CLIENT] == "sent"
    assert len(mail_server.messages_to(CLIENT)) == 1


def test_a_permanent_refusal_is_shown_is_not_retried_and_holds_up_nobody(site, deliver, mail_server):
    mail_server.fail("permanent", recipient=CLIENT)
    assert deliver() == deliver(days=1) == {CLIENT: "failed", OFFICE: "sent"}
    (failed,) = failed_deliveries(site.project)
    assert "550 5.1.1 No such mailbox" in failed.detail
    assert (mail_server.attempts.count(CLIENT), mail_backlog(NOW).failed) == (1, 1)
    dismiss(by=site.by, delivery=failed, now=NOW)
    assert not failed_deliveries(site.project)


def test_a_refusal_that_never_ends_is_shown_as_failed(deliver, mail_server, monkeypatch):
    monkeypatch.setattr(delivering, "MOST_ATTEMPTS", 3)
    mail_server.fail("temporary", recipient=CLIENT)
    assert [deliver(hours=hours)[CLIENT] for hours in range(3)] == ["pending", "pending", "failed"]


def test_a_drop_after_the_data_is_unknown_and_repeated_only_by_a_manager(site, deliver, mail_server):
    mail_server.fail("drop-after-data", recipient=CLIENT, times=1)
    assert deliver() == deliver(days=1) == {CLIENT: "unknown", OFFICE: "sent"}
    (unknown,) = failed_deliveries(site.project)
    for _ in range(2):
        resend(by=site.by, delivery=unknown, now=NOW)
    assert deliver()[CLIENT] == "sent"
    first, second = mail_server.messages_to(CLIENT)
    # A mail reader would hide a second message with the same id.
    assert first["Message-ID"] != second["Message-ID"]
    assert not failed_deliveries(site.project)


def test_a_week_without_a_mail_server_loses_nothing(deliver, mail_server, settings):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        settings.EMAIL_PORT = closed.getsockname()[1]
        for hour in range(7 * 24):
            assert deliver(hours=hour) == {CLIENT: "pending", OFFICE: "pending"}
    assert "could not be used" in to_client().detail
    settings.EMAIL_PORT = mail_server.port
    assert deliver(days=7) == {CLIENT: "sent", OFFICE: "sent"}


@pytest.mark.parametrize(("step", "state"), [("rcpt", "sent"), ("data", "unknown")])
def test_a_crash_while_sending_neither_loses_the_report_nor_repeats_it(
    deliver, mail_server, monkeypatch, step, state
):
    original = getattr(smtplib.SMTP, step)

    def die_after(*arguments):
        original(*arguments)
        raise Killed

    with monkeypatch.context() as dying:
        dying.setattr(smtplib.SMTP, step, die_after)
        with pytest.raises(Killed):
            deliver()
    assert deliver() == {CLIENT: state, OFFICE: "sent"}
    assert len(mail_server.messages_to(CLIENT)) == 1


def test_someone_removed_or_stopped_gets_no_mail_that_was_waiting(site, viewer, deliver, mail_server):
    set_recipients(by=site.by, emails=[CLIENT, viewer.email], now=NOW)
    issue(site, "2026-03")
    stop_emails(to_client(), NOW)
    set_role(by=site.by, user=viewer, role=None, now=NOW)
    assert deliver() == dict.fromkeys([CLIENT, OFFICE, viewer.email], "cancelled")
    assert not mail_server.attempts
    with pytest.raises(InputError, match="no longer a recipient"):
        resend(by=site.by, delivery=to_client(), now=NOW)


def test_a_stop_holds_until_its_owner_lifts_it_and_a_manager_adds_them_again(site):
    def listed_again():
        set_recipients(by=site.by, emails=[CLIENT], now=NOW)
        return recipient_emails(site.project)

    stop_emails(to_client(), NOW)
    assert listed_again() == []
    lift_stop(to_client(), NOW)
    assert recipient_emails(site.project) == []
    assert listed_again() == [CLIENT]


def test_with_no_mail_server_messages_become_files(deliver, settings, tmp_path):
    settings.EMAIL_BACKEND, settings.MAIL_FOLDER = "ghgtracker.stack.mail.FolderBackend", tmp_path
    assert deliver() == {CLIENT: "sent", OFFICE: "sent"}
    saved = [
        email.message_from_bytes(f.read_bytes(), policy=email.policy.default) for f in tmp_path.glob("*.eml")
    ]
    assert sorted(message["To"] for message in saved) == [CLIENT, OFFICE]
