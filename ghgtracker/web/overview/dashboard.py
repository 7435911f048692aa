from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.safestring import mark_safe

from ghgtracker.web.entries.filters import PeriodForm, entries_url
from ghgtracker.web.guards import in_project
from ledger.calc.gases import LABELS
from ledger.calc.months import add_months, month_of
from ledger.calc.numbers import ZERO
from ledger.calc.scopes import CATEGORIES, SCOPES, SOURCES
from ledger.calc.totals import Totals
from ledger.calc.units import convert
from ledger.models import Head
from ledger.searching import EntryFilter
from projects.access import Access
from projects.models import Project
from workers.budgets.outlook import budget_outlook
from workers.charts import monthly_chart
from workers.totals.reading import current_tally

Link = Callable[..., str]


class Share(NamedTuple):
    name: str
    kg: Decimal
    url: str
    scope: int | None = None


@in_project()
def dashboard(request: HttpRequest, by: Access) -> HttpResponse:
    project = by.project
    # The page asks every few seconds, and is told nothing unless the ledger has moved.
    if "HX-Request" in request.headers and request.GET.get("seen") == str(
        Head.objects.get(project=project).position
    ):
        return HttpResponse(status=204)
    form = PeriodForm(request.GET, project)
    wanted = form.wanted()
    tally, position = current_tally(project)
    totals = tally.totals(view=wanted.view, first=wanted.first, last=wanted.last, zone=wanted.zone or None)
    link = partial(
        entries_url, project, view=wanted.view, zone=wanted.zone, **{"from": wanted.first, "to": wanted.last}
    )

    def month_link(month: date | None, **query: object) -> str:
        return entries_url(project, month=month, view=wanted.view, zone=wanted.zone, **query)

    whole = totals if wanted == EntryFilter() else tally.totals()
    outlook = budget_outlook(project, totals=whole, on=project.today(timezone.now()))
    # A budget is for the whole project, so it has no line on one zone's chart.
    planned = outlook.planned if outlook and not wanted.zone else None
    context = {
        "outlook": outlook,
        "shows_budget": bool(planned),
        "form": form,
        "wanted": wanted,
        "position": position,
        "totals": totals,
        "all_url": link(),
        "waste_url": link(kind="waste"),
        "scope2_url": link(scope=2),
        "chart": mark_safe(monthly_chart(totals, link=month_link, planned=planned)),
        "months": _month_rows(totals, month_link),
        **_latest_months(
            project, tally.totals(zone=wanted.zone) if wanted.zone else whole, wanted, month_link
        ),
        **_shares(totals, link),
        **_intensities(project, totals),
        "pollutants": {LABELS[key]: kg for key, kg in totals.pollutants_kg.items()},
        "steps": _first_steps(by, has_entries=bool(position)) if by.can_manage and position < 10 else [],
    }
    return render(request, "overview/dashboard.html", context)


def _month_rows(totals: Totals, link: Link) -> list[dict[str, Any]]:
    return [
        {
            "month": month,
            "url": link(month),
            "scopes": [Share("", totals.by_month_and_scope[month, s], link(month, scope=s)) for s in SCOPES],
            "kg": kg,
            "cumulative": totals.cumulative[month],
            "to_date_url": link(None, to=month),
        }
        for month, kg in reversed(totals.by_month.items())
    ]


def _latest_months(project: Project, all_time: Totals, wanted: EntryFilter, link: Link) -> dict[str, Any]:
    """This month and last; or, for a period or a job that has ended, its last two."""
    by_month = all_time.by_month
    today = project.today(timezone.now())
    ended = project.end_date and max([month_of(project.end_date), *by_month])
    month = min(filter(None, (month_of(today), wanted.last, ended)))
    before = add_months(month, -1)
    this, last = by_month.get(month, ZERO), by_month.get(before, ZERO)
    return {
        "this_month": Share(
            f"{month:%B %Y}{' so far' if month == month_of(today) else ''}", this, link(month)
        ),
        "last_month": Share(f"{before:%B %Y}", last, link(before)),
        "percent_of_last": this / last * 100 if last > 0 else None,
    }


def _shares(totals: Totals, link: Link) -> dict[str, list[Share]]:
    def largest_first(sums: dict[Any, Decimal]) -> list[tuple[Any, Decimal]]:
        return sorted(((key, kg) for key, kg in sums.items() if kg), key=lambda pair: -pair[1])

    scopes = [
        Share(f"Scope {scope}: {name.lower()}", totals.by_scope[scope], link(scope=scope), scope)
        for scope, name in SCOPES.items()
    ]
    categories = [
        Share(f"{number}. {CATEGORIES[number]}", kg, link(category=number))
        for number, kg in sorted(totals.by_category.items())
        if kg
    ]
    return {
        "scopes": scopes,
        "categories": categories,
        "sources": [Share(SOURCES[key], kg, link(source=key)) for key, kg in largest_first(totals.by_source)],
        "zones": [Share(name, kg, link(zone=name)) for name, kg in largest_first(totals.by_zone)],
    }


def _intensities(project: Project, totals: Totals) -> dict[str, Any]:
    area_unit, mass_unit = ("ft2", "short_ton") if project.units == Project.Units.US else ("m2", "t")
    area, value, waste = project.floor_area_m2, project.contract_value, totals.beside["waste_kg"]
    return {
        "area_unit": area_unit,
        "kg_per_area": totals.total_kg / convert(area, "m2", area_unit) if area else None,
        "kg_per_million": totals.total_kg / value * 1_000_000 if value else None,
        "mass_unit": mass_unit,
        "waste": convert(waste, "kg", mass_unit),
        "percent_diverted": totals.beside["diverted_kg"] / waste * 100 if waste else None,
    }


def _first_steps(by: Access, *, has_entries: bool) -> list[tuple[str, str, str, bool]]:
    """What to do, why, where, and whether it is done. Empty once all are."""
    project = by.project
    steps = [
        ("Log the first entry", "A fuel fill takes one number.", "today", has_entries),
        ("Add meters and plant", "Each gets a QR label.", "assets", project.assets.exists()),
        (
            "Invite the site staff",
            "They log from their phones.",
            "members",
            project.memberships.exclude(user=by.user).exists(),
        ),
        (
            "Say who gets the report",
            "It is emailed every month.",
            "project-settings",
            project.recipients.exists(),
        ),
    ]
    if all(is_done for *_, is_done in steps):
        return []
    return [(what, why, reverse(page, args=[project.code]), is_done) for what, why, page, is_done in steps]
