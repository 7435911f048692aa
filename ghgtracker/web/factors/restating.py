"""The pages that preview a restatement, apply it and show its progress."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from ghgtracker.web.entries.filters import entries_url
from ghgtracker.web.forms import MonthField, posted, problems_on
from ghgtracker.web.guards import in_project
from ghgtracker.web.summaries import summarise
from ledger.amending import LONGEST_REASON
from ledger.calc.months import read_month
from ledger.calc.scopes import SCOPES
from ledger.searching import EntryFilter, find_entries
from projects.access import Access
from projects.models import Role
from workers.restatements.models import OPEN_STATES, Restatement
from workers.restatements.requesting import (
    apply_restatement,
    preview_restatement,
    restatement_at,
    stop_restatement,
)

_STAND_INS_SHOWN = 5


class PreviewForm(forms.Form):
    first_month = MonthField(
        label="From", required=False, help_text="Entries before this month stay as they are. Blank takes all."
    )
    only_stand_ins = forms.BooleanField(label="Only entries that used a stand-in year", required=False)


class ReasonForm(forms.Form):
    reason = forms.CharField(
        max_length=LONGEST_REASON,
        widget=forms.Textarea({"rows": 2}),
        help_text="It stays with each restated entry, and the next report gives it.",
    )


@in_project()
def restatements(request: HttpRequest, by: Access) -> HttpResponse:
    project, form = by.project, PreviewForm(posted(request))
    if form.is_valid():
        with problems_on(form):
            job = preview_restatement(by=by, now=timezone.now(), **form.cleaned_data)
            return redirect("one-restatement", project.code, job.pk)
    stand_ins = find_entries(project, EntryFilter(flag="stand-in")).order_by("-date", "-position")
    context = {
        "form": form,
        "open": project.restatements.filter(state__in=OPEN_STATES).first(),
        "applied": project.restatements.exclude(applied_at=None).select_related("asked_by"),
        "stand_ins": summarise(project, stand_ins[:_STAND_INS_SHOWN]),
        "stand_ins_url": entries_url(project, flag="stand-in"),
    }
    return render(request, "factors/restatements.html", context)


@in_project()
def restatement(request: HttpRequest, by: Access, number: int) -> HttpResponse:
    job, form = restatement_at(by.project, number), ReasonForm(posted(request))
    if "HX-Request" in request.headers:
        return (
            render(request, "factors/progress.html", {"job": job})
            if job.is_busy
            else HttpResponseClientRefresh()
        )
    if form.is_valid():
        with problems_on(form):
            apply_restatement(by=by, number=number, reason=form.cleaned_data["reason"], now=timezone.now())
            return redirect("one-restatement", by.project.code, number)
    context = {"job": job, "form": form, "entries_url": entries_url(by.project, batch=job.batch)}
    return render(request, "factors/restatement.html", context | _figures(job))


@in_project(Role.MANAGER)
@require_POST
def stop(request: HttpRequest, by: Access, number: int) -> HttpResponse:
    if stop_restatement(by=by, number=number).applied_at:
        return redirect("one-restatement", by.project.code, number)
    return redirect("restatement", by.project.code)


def _figures(job: Restatement) -> dict[str, Any]:
    outcome = job.result if job.applied_at else job.preview
    if not outcome:
        return {}

    def by_scope(amounts: dict[str, str]) -> list[Decimal]:
        kg = [Decimal(amounts.get(str(scope), 0)) for scope in SCOPES]
        return [*kg, sum(kg, Decimal(0))]

    months: list[tuple[date, list[Decimal]]] = [
        (read_month(month), by_scope(amounts)) for month, amounts in sorted(outcome["by_month"].items())
    ]
    factors = sorted(outcome["by_factor"].values(), key=lambda each: -abs(Decimal(each["change_kg"])))
    return {"outcome": outcome, "months": months, "sums": by_scope(outcome["by_scope"]), "factors": factors}
