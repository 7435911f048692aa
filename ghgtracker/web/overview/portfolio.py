import calendar
from datetime import date
from functools import partial

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from ghgtracker.web.entries.filters import entries_url
from ghgtracker.web.guards import signed_in
from ledger.calc.fields import EARLIEST_DAY
from ledger.calc.months import add_months
from ledger.calc.scopes import SCOPES
from projects.access import projects_of
from projects.models import Role, User
from workers.totals.portfolio import kg_by_scope


class YearForm(forms.Form):
    year = forms.IntegerField(
        label="Reporting year",
        required=False,
        min_value=EARLIEST_DAY.year,
        max_value=2200,
        widget=forms.NumberInput({"placeholder": "All time"}),
    )
    start = forms.TypedChoiceField(
        label="Starting in", choices=list(enumerate(calendar.month_name))[1:], coerce=int, required=False
    )


@signed_in
def home(request: HttpRequest, user: User) -> HttpResponse:
    """Someone with one project goes straight to it."""
    memberships = [] if user.is_admin else list(user.memberships.select_related("project")[:2])
    if len(memberships) != 1:
        return redirect("portfolio")
    return redirect("today" if memberships[0].role == Role.SITE else "project", memberships[0].project.code)


@signed_in
def portfolio(request: HttpRequest, user: User) -> HttpResponse:
    form, period = YearForm(request.GET), {}
    if form.is_valid() and form.cleaned_data["year"]:
        first = date(form.cleaned_data["year"], form.cleaned_data["start"] or 1, 1)
        period = {"first": first, "last": add_months(first, 11)}
    projects = list(projects_of(user))
    sums = kg_by_scope(projects, **period)
    roles = dict(user.memberships.values_list("project", "role"))
    rows = []
    for project in projects:
        link = partial(entries_url, project, **{"from": period.get("first"), "to": period.get("last")})
        rows.append(
            {
                "project": project,
                "page": "today" if roles.get(project.pk) == Role.SITE and not user.is_admin else "project",
                "scopes": [(sums[project.pk][scope], link(scope=scope)) for scope in SCOPES],
                "kg": sum(sums[project.pk].values()),
                "url": link(),
            }
        )
    by_scope = {scope: sum(sums[project.pk][scope] for project in projects) for scope in SCOPES}
    context = {"form": form, "rows": rows, "by_scope": by_scope, "total": sum(by_scope.values()), **period}
    return render(request, "overview/portfolio.html", context)
