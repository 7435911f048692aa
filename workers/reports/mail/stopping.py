"""A recipient's own say in whether they are emailed, through the link in a message."""

from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404

from projects.models import Change, Recipient
from workers.reports.models import Delivery


def delivery_with(token: str) -> Delivery:
    found = Delivery.objects.filter(token=token).select_related("report__project").first()
    if found is None:
        raise Http404("This link is not from one of our emails. Check that all of it was copied.")
    return found


def is_stopped(delivery: Delivery) -> bool:
    return _recipient(delivery).exclude(stopped_at=None).exists()


@transaction.atomic
def stop_emails(delivery: Delivery, now: datetime) -> None:
    """It holds even if a manager lists the address again."""
    if not is_stopped(delivery):
        Recipient.objects.update_or_create(
            project=delivery.report.project, email=delivery.email, defaults={"stopped_at": now}
        )
        _log(delivery, "allowed", "stopped", now)


@transaction.atomic
def lift_stop(delivery: Delivery, now: datetime) -> None:
    """This only lets a manager add them again: an old link must not bring back someone who was removed."""
    if _recipient(delivery).exclude(stopped_at=None).delete()[0]:
        _log(delivery, "stopped", "allowed", now)


def _recipient(delivery: Delivery) -> QuerySet[Recipient]:
    return Recipient.objects.filter(project=delivery.report.project_id, email=delivery.email)


def _log(delivery: Delivery, before: str, after: str, now: datetime) -> None:
    subject = f"report emails to {delivery.email}, by their own link"
    Change.objects.create(
        project=delivery.report.project, at=now, subject=subject, before=before, after=after
    )
