"""Delivering each report to each recipient once, as nearly as SMTP allows.

A delivery is marked as sending just before its data leaves. A crash before that mark is simply tried again.
A crash after it is shown as unknown, for a manager to resend, since only the recipient can tell.
"""

from datetime import datetime, timedelta
from functools import partial

from django.db import transaction
from django.db.models import Q, QuerySet

from ledger.calc.problems import InputError
from projects.access import Access
from projects.members import recipient_emails
from projects.models import Recipient, Role
from workers.reports.figures.facts import Json
from workers.reports.locks import Job, turn
from workers.reports.mail.message import report_email
from workers.reports.mail.sending import Outcome, Result, send
from workers.reports.models import Delivery, Report, State
from workers.reports.render.pdf import render_pdf
from workers.waking import wake

MOST_ATTEMPTS = 250  # about ten days
_FIRST_WAIT, _LONGEST_WAIT = timedelta(seconds=10), timedelta(hours=1)
_STATES = {Result.SENT: State.SENT, Result.REFUSED: State.FAILED, Result.UNKNOWN: State.UNKNOWN}


class _TakenError(Exception):
    """The delivery is no longer waiting."""


def queue_deliveries(report: Report, now: datetime) -> None:
    """To each recipient who has no delivery of this revision yet."""
    if report.project:
        deliveries = [
            Delivery(report=report, email=email, created_at=now, next_attempt_at=now)
            for email in recipient_emails(report.project)
        ]
        Delivery.objects.bulk_create(deliveries, ignore_conflicts=True)
        wake("reports.deliver", report.project.pk)


def projects_with_mail(now: datetime) -> set[int]:
    due = Q(state=State.PENDING, next_attempt_at__lte=now) | Q(state=State.SENDING)
    return set(Delivery.objects.filter(due).values_list("report__project", flat=True))


def deliver_waiting(project_id: int, now: datetime) -> None:
    with turn(Job.SENDING, project_id) as is_ours:
        if not is_ours:
            return
        deliveries = Delivery.objects.filter(report__project=project_id)
        # The turn is ours, so whoever marked these is gone.
        deliveries.filter(state=State.SENDING).update(
            state=State.UNKNOWN, detail="The worker stopped while sending. Ask the recipient, or resend it."
        )
        due = deliveries.filter(state=State.PENDING, next_attempt_at__lte=now).select_related("report")
        outcome = None
        # An address that has failed before goes last, so that its timeouts hold up nobody else.
        for delivery in due.order_by("attempts", "pk"):
            if not _is_wanted(delivery):
                _waiting(delivery).update(state=State.CANCELLED, detail="No longer a recipient.")
                continue
            try:
                if outcome is None or outcome.result != Result.UNREACHABLE:
                    outcome = _attempt(delivery, now)
            except _TakenError:
                continue
            _record(delivery, outcome, now)


def _is_wanted(delivery: Delivery) -> bool:
    return Recipient.objects.filter(
        project=delivery.report.project_id, email=delivery.email, stopped_at=None
    ).exists()


def _waiting(delivery: Delivery) -> QuerySet[Delivery]:
    return Delivery.objects.filter(pk=delivery.pk, state=State.PENDING)


def _attempt(delivery: Delivery, now: datetime) -> Outcome:
    report = delivery.report
    message = report_email(report.content, report.file("pdf"), to=delivery.email, token=delivery.token)
    return send(message, before_handover=partial(_claim, delivery, now))


def _claim(delivery: Delivery, now: datetime) -> None:
    if not _waiting(delivery).update(state=State.SENDING, attempted_at=now):
        raise _TakenError


def _record(delivery: Delivery, outcome: Outcome, now: datetime) -> None:
    attempts = delivery.attempts + 1
    state = _STATES.get(outcome.result, State.PENDING if attempts < MOST_ATTEMPTS else State.FAILED)
    Delivery.objects.filter(pk=delivery.pk).update(
        state=state,
        detail=outcome.detail,
        attempts=attempts,
        attempted_at=now,
        next_attempt_at=now + min(_FIRST_WAIT * 2 ** min(delivery.attempts, 10), _LONGEST_WAIT),
    )


@transaction.atomic
def resend(*, by: Access, delivery: Delivery, now: datetime) -> None:
    """Asking twice sends once. One that is waiting to be tried again is tried now."""
    by.require(Role.MANAGER)
    if not _is_wanted(delivery):
        raise InputError.at("", f"{delivery.email} is no longer a recipient, so nothing was sent.")
    if not _waiting(delivery).update(next_attempt_at=now) and dismiss(by=by, delivery=delivery, now=now):
        Delivery.objects.create(
            report=delivery.report, email=delivery.email, is_resend=True, created_at=now, next_attempt_at=now
        )
    wake("reports.deliver", by.project.pk)


def dismiss(*, by: Access, delivery: Delivery, now: datetime) -> bool:
    """Take a finished delivery off the list of those that need attention. False if it was already off."""
    by.require(Role.MANAGER)
    finished = Delivery.objects.filter(pk=delivery.pk).exclude(state__in=[State.PENDING, State.SENDING])
    return bool(finished.filter(settled_at=None).update(settled_at=now))


def send_test(*, by: Access, preview: Json) -> Outcome:
    """At once, and only to the manager who asks. Nothing is issued or logged."""
    by.require(Role.MANAGER)
    assert by.user is not None
    return send(report_email(preview, render_pdf(preview), to=by.user.email))
