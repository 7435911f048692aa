"""Report emails that need someone's attention."""

from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import Count, Min, Q, QuerySet
from django.utils import timezone

from projects.models import Project
from workers.reports.models import Delivery, State

_WAITING = Q(state__in=[State.PENDING, State.SENDING])
_FAILED = Q(state__in=[State.FAILED, State.UNKNOWN], settled_at=None)


class Backlog(NamedTuple):
    waiting: int
    oldest_age: timedelta | None  # None when nothing waits
    failed: int  # or unknown, and neither resent nor dismissed


def failed_deliveries(project: Project) -> QuerySet[Delivery]:
    """Those that failed or may not have arrived, and were neither resent nor dismissed. Newest first."""
    return Delivery.objects.filter(_FAILED, report__project=project).select_related("report").order_by("-pk")


def mail_backlog(now: datetime | None = None) -> Backlog:
    found = Delivery.objects.filter(_WAITING | _FAILED).aggregate(
        waiting=Count("pk", filter=_WAITING),
        oldest=Min("created_at", filter=_WAITING),
        failed=Count("pk", filter=_FAILED),
    )
    age = found["oldest"] and (now or timezone.now()) - found["oldest"]
    return Backlog(found["waiting"], age, found["failed"])
