"""The pages for a project's own factors and market instruments."""

from django.contrib import messages
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from ghgtracker.downloads import download
from ghgtracker.web.factors.forms import InstrumentForm, OwnFactorForm
from ghgtracker.web.forms import problems_on
from ghgtracker.web.guards import in_project
from ledger.factors import declaring
from ledger.factors.declaring import Declared
from ledger.models import MarketInstrument, OwnFactor
from projects.access import Access
from projects.models import Role

_CURRENT_FIRST = (F("withdrawn_at").desc(nulls_first=True), "-id")
_PAST = "Past entries keep their factors until you restate them."


@in_project()
@require_safe
def own_factors(request: HttpRequest, by: Access) -> HttpResponse:
    listed = OwnFactor.objects.filter(project=by.project).select_related("added_by")
    return render(request, "factors/own.html", {"declared": listed.order_by(*_CURRENT_FIRST)})


@in_project()
@require_safe
def instruments(request: HttpRequest, by: Access) -> HttpResponse:
    listed = MarketInstrument.objects.filter(project=by.project).select_related("added_by", "meter")
    return render(request, "factors/market.html", {"declared": listed.order_by(*_CURRENT_FIRST)})


@in_project(Role.MANAGER)
def new_own_factor(request: HttpRequest, by: Access) -> HttpResponse:
    form = OwnFactorForm(request, by.project)
    if form.is_valid():
        with problems_on(form):
            added = declaring.add_own_factor(
                by=by, factor=form.instance, attachments=form.attachments(), now=timezone.now()
            )
            messages.success(request, f"New entries of “{added.item}” now take this factor. {_PAST}")
            return redirect("own-factors", by.project.code)
    context = {"form": form, "title": "Add an own factor", "tab": "own-factors"}
    return render(request, "factors/declare.html", context)


@in_project(Role.MANAGER)
def new_instrument(request: HttpRequest, by: Access) -> HttpResponse:
    form = InstrumentForm(request, by.project)
    if form.is_valid():
        with problems_on(form):
            added = declaring.add_instrument(
                by=by, instrument=form.instance, attachments=form.attachments(), now=timezone.now()
            )
            messages.success(request, f"New entries now count {added.name}. {_PAST}")
            return redirect("instruments", by.project.code)
    context = {"form": form, "title": "Add a tariff, certificates or a residual mix", "tab": "instruments"}
    return render(request, "factors/declare.html", context)


@in_project(Role.MANAGER)
@require_POST
def withdraw(request: HttpRequest, by: Access, pk: int, model: type[Declared]) -> HttpResponse:
    declared = _one(model, by, pk)
    declaring.withdraw(by=by, declared=declared, now=timezone.now())
    messages.success(request, f"{declared.name} is withdrawn. {_PAST}")
    return redirect("own-factors" if model is OwnFactor else "instruments", by.project.code)


@in_project()
@require_safe
def evidence(request: HttpRequest, by: Access, pk: int, sha256: str, model: type[Declared]) -> HttpResponse:
    file, media_type = declaring.evidence_of(_one(model, by, pk), sha256)
    return download(file.content, name=file.name, media_type=media_type)


def _one(model: type[Declared], by: Access, pk: int) -> Declared:
    found: Declared = get_object_or_404(model, project=by.project, pk=pk)  # type: ignore[assignment]
    return found
