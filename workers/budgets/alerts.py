"""Noticing that a budget's threshold has been passed, once."""

from collections import defaultdict
from datetime import datetime
from decimal import Decimal

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet

from ledger.calc.numbers import ZERO, shown
from projects.models import Budget, Project, Role, User
from workers.budgets.models import BudgetAlert, BudgetEmail
from workers.budgets.outlook import LEAST_SHARE_TO_FORECAST, Outlook, outlook_under, planned_kg
from workers.totals.portfolio import kg_by_scope
from workers.totals.reading import project_totals

Level = BudgetAlert.Level

_SHARES = {Level.NEARLY: Decimal("0.8"), Level.OVER: Decimal(1)}


def raise_alerts(now: datetime) -> None:
    """Three queries screen every project; only one that may have passed a new threshold is read in full."""
    latest = Budget.objects.order_by("project_id", "-revision").distinct("project_id")
    budgets = list(latest.select_related("project"))
    raised = defaultdict(set)
    for project_id, kg, level in BudgetAlert.objects.values_list("project_id", "budget_kg", "level"):
        raised[project_id, kg].add(Level(level))
    actuals = kg_by_scope([budget.project for budget in budgets])
    for budget in budgets:
        project, total = budget.project, budget.total_kg
        actual, today = sum(actuals[project.pk].values(), ZERO), project.today(now)
        is_ahead_of_plan = actual > planned_kg(budget, today) >= total * LEAST_SHARE_TO_FORECAST
        if set(_passed(actual, total, is_heading_over=is_ahead_of_plan)) - raised[project.pk, total]:
            _raise(project, outlook_under(budget, totals=project_totals(project), on=today), now)


def alerted_people(project: Project) -> QuerySet[User]:
    """Its managers, or the admins while it has none."""
    people = User.objects.filter(is_active=True)
    managers = people.filter(memberships__project=project, memberships__role=Role.MANAGER)
    return managers or people.filter(is_admin=True)


def _passed(actual_kg: Decimal, budget_kg: Decimal, *, is_heading_over: bool) -> list[Level]:
    """The gravest comes last."""
    used = [level for level, share in _SHARES.items() if actual_kg >= budget_kg * share]
    return [Level.FORECAST, *used] if is_heading_over else used


@transaction.atomic
def _raise(project: Project, outlook: Outlook, now: datetime) -> None:
    new = [
        level
        for level in _passed(outlook.actual_kg, outlook.budget_kg, is_heading_over=outlook.is_heading_over)
        if BudgetAlert.objects.get_or_create(project=project, budget_kg=outlook.budget_kg, level=level)[1]
    ]
    if new:
        subject = f"{' '.join(project.name.split())}: {new[-1].label[0].lower()}{new[-1].label[1:]}"
        body = _body(project, outlook, new)
        BudgetEmail.objects.bulk_create(
            BudgetEmail(project=project, user=user, subject=subject, body=body, raised_at=now, due_at=now)
            for user in alerted_people(project)
        )


def _body(project: Project, outlook: Outlook, levels: list[Level]) -> str:
    amounts = {
        f"Budget (revision {outlook.revision})": outlook.budget_kg,
        f"Actual ({shown(outlook.percent_used, 0)}% of it)": outlook.actual_kg,
        "Planned to date": outlook.planned_to_date_kg,
        "Forecast at completion": outlook.forecast_kg,
    }
    paragraphs = [
        " ".join(f"{level.label}." for level in reversed(levels)),
        "\n".join(f"{name}: {shown(kg / 1000, 3)} t CO2e" for name, kg in amounts.items() if kg is not None),
        outlook.method,
        f"See the plan, or try a what-if: {settings.BASE_URL}/projects/{project.code}/plan/",
    ]
    return "\n\n".join(paragraphs)
