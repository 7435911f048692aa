"""A project's plan: its budget against the actual, and revising that budget."""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.safestring import mark_safe
from django.views.decorators.http import require_safe

from ghgtracker.web.forms import DayInput, NumberField, posted, problems_on
from ghgtracker.web.guards import in_project, signed_in
from ledger.calc.numbers import read_number
from ledger.planning.in_project import PROJECT_ESTIMATORS
from projects.access import Access, projects_of
from projects.budgets import set_budget
from projects.models import Budget, Project, Role, User
from workers.budgets.outlook import outlook_under
from workers.charts import monthly_chart
from workers.totals.reading import project_totals

_ALERTS_SHOWN = 20


class BudgetForm(forms.Form):
    total_kg = NumberField(label="Budget, t CO₂e", max_digits=30)
    spread = forms.ChoiceField(label="Spread over the programme", choices=Budget.Spread.choices)
    first_day = forms.DateField(widget=DayInput())
    last_day = forms.DateField(widget=DayInput())
    reason = forms.CharField(
        label="Its basis, or why it changed", required=False, widget=forms.Textarea({"rows": 4})
    )

    def clean_total_kg(self) -> Decimal:
        tonnes: Decimal = self.cleaned_data["total_kg"]
        return tonnes * 1000


@in_project()
@require_safe
def plan(request: HttpRequest, by: Access) -> HttpResponse:
    project = by.project
    revisions = list(project.budgets.select_related("author"))
    context: dict[str, Any] = {"revisions": revisions, "estimators": PROJECT_ESTIMATORS.values()}
    if revisions:
        totals = project_totals(project)
        outlook = outlook_under(revisions[0], totals=totals, on=project.today(timezone.now()))
        context |= {
            "outlook": outlook,
            "chart": mark_safe(monthly_chart(totals, planned=outlook.planned)),
            "scopes": [scope for scope, kg in sorted(totals.by_scope.items()) if kg],
            "months": [(month, kg, totals.cumulative.get(month)) for month, kg in outlook.planned.items()],
            "emails": project.budget_emails.select_related("user")[:_ALERTS_SHOWN] if by.can_manage else [],
        }
    return render(request, "plan/plan.html", context)


@in_project(Role.MANAGER)
def budget(request: HttpRequest, by: Access) -> HttpResponse:
    """The query may give an estimate's `kg` and `basis`."""
    current = by.project.budgets.first()
    form = BudgetForm(posted(request), initial=_suggested(request, by.project, current))
    if form.is_valid():
        with problems_on(form):
            revised, _ = set_budget(by=by, now=timezone.now(), **form.cleaned_data)
            messages.success(request, f"The budget is set, as revision {revised.revision}.")
            return redirect("plan", by.project.code)
    return render(request, "plan/budget.html", {"form": form, "current": current})


@signed_in
@require_safe
def estimate_to_budget(request: HttpRequest, user: User) -> HttpResponse:
    """Takes an estimate that was made outside any project to the budget form of the one chosen."""
    query = request.GET.copy()
    project = projects_of(user).filter(code=query.pop("project", [""])[0].replace("\0", "")).first()
    if project is None:
        return redirect("estimators")
    return redirect(f"{reverse('budget', args=[project.code])}?{query.urlencode()}")


def _suggested(request: HttpRequest, project: Project, current: Budget | None) -> dict[str, Any]:
    initial: dict[str, Any] = {"first_day": project.start_date, "last_day": project.end_date}
    if current:
        initial = {name: getattr(current, name) for name in ("first_day", "last_day", "spread")}
        initial["total_kg"] = current.total_kg / 1000
    try:
        kg = read_number(request.GET.get("kg", ""))[0]
    except ValueError:
        return initial
    return initial | {"total_kg": Decimal(round(kg)) / 1000, "reason": request.GET.get("basis", "")}
