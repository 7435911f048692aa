"""Sending the alerts that wait. One may be delayed, but it is never repeated."""

from datetime import datetime, timedelta

from django.core.mail import EmailMessage

from workers.budgets.alerts import alerted_people
from workers.budgets.models import BudgetEmail
from workers.reports.mail.sending import Outcome, Result, send

State = BudgetEmail.State

RETRY_AFTER = timedelta(minutes=10)
GIVE_UP_AFTER = timedelta(days=14)

_STATES = {Result.SENT: State.SENT, Result.REFUSED: State.FAILED, Result.UNKNOWN: State.UNKNOWN}


def send_alerts(now: datetime) -> None:
    due = BudgetEmail.objects.filter(state=State.WAITING, due_at__lte=now)
    for email in due.select_related("project", "user").order_by("due_at", "id"):
        # The claim is a later due time, so a crash before the handover only delays the message.
        is_claimed = due.filter(pk=email.pk).update(due_at=now + RETRY_AFTER)
        if is_claimed and _send(email, now) is Result.UNREACHABLE:
            return


def _send(email: BudgetEmail, now: datetime) -> Result:
    row = BudgetEmail.objects.filter(pk=email.pk)

    def mark_as_handed_over() -> None:
        row.update(state=State.UNKNOWN)

    if email.user in alerted_people(email.project):
        message = EmailMessage(email.subject, email.body, to=[email.user.email])
        outcome = send(message, before_handover=mark_as_handed_over)
    else:
        outcome = Outcome(Result.REFUSED, "They no longer manage this project.")
    unsent = State.WAITING if now - email.raised_at < GIVE_UP_AFTER else State.FAILED
    row.update(state=_STATES.get(outcome.result, unsent), detail=outcome.detail)
    return outcome.result
