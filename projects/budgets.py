"""Setting a project's budget. A change is a new revision, and the earlier ones are kept."""

from datetime import date, datetime
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction

from projects.access import Access
from projects.models import Budget, Project, Role

_TERMS = ("total_kg", "first_day", "last_day", "spread", "reason")


@transaction.atomic
def set_budget(
    *,
    by: Access,
    total_kg: Decimal,
    first_day: date | None = None,
    last_day: date | None = None,
    spread: str = "",
    reason: str = "",
    now: datetime,
) -> tuple[Budget, bool]:
    """The revision in force, and whether it is new: the same again adds none. Raises ValidationError.

    Days and spread that are left out are the last revision's, or else the project's.
    """
    by.require(Role.MANAGER)
    project = Project.objects.select_for_update(no_key=True).get(pk=by.project.pk)
    before = project.budgets.first()
    first_day = first_day or (before.first_day if before else project.start_date)
    last_day = last_day or (before.last_day if before else project.end_date)
    if not (first_day and last_day):
        name = "last_day" if first_day else "first_day"
        raise ValidationError({name: "Give this day, or set the project's start and end dates."})
    budget = Budget(
        project=project,
        revision=before.revision + 1 if before else 1,
        total_kg=Decimal(f"{total_kg:.3f}"),
        first_day=first_day,
        last_day=last_day,
        spread=spread or (before.spread if before else Budget.Spread.EVEN),
        reason=reason,
        author=by.user,
        set_at=now,
    )
    budget.full_clean(validate_constraints=False)
    if before and all(getattr(before, name) == getattr(budget, name) for name in _TERMS):
        return before, False
    budget.save()
    return budget, True
