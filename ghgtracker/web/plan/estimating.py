"""The estimators' pages, alone and in a project. They store nothing, so a viewer may use them."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from ghgtracker.web.forms import posted
from ghgtracker.web.guards import in_project, signed_in
from ghgtracker.web.plan.estimator_form import EstimatorForm, example_data
from ledger.calc.estimates import ESTIMATORS, what_if
from ledger.calc.estimates.declaring import Estimator
from ledger.calc.estimates.results import Estimate
from ledger.calc.problems import InputError
from ledger.factors.library import project_book
from ledger.planning.in_project import PROJECT_ESTIMATORS, items_in_use, project_what_if
from ledger.planning.running import run_estimator, sections_of, setting_for
from projects.access import Access
from projects.models import Project, Role, User
from workers.totals.reading import project_totals


@signed_in
@require_safe
def estimators(request: HttpRequest, user: User) -> HttpResponse:
    return render(request, "plan/estimators.html", {"estimators": ESTIMATORS.values()})


@signed_in
def alone(request: HttpRequest, user: User, key: str) -> HttpResponse:
    if key not in ESTIMATORS:
        raise Http404
    managed = Project.objects.all()
    if not user.is_admin:
        managed = managed.filter(memberships__user=user, memberships__role=Role.MANAGER)
    return _estimator_page(request, ESTIMATORS[key], None, {"managed": managed})


@in_project(Role.VIEWER, to_post=Role.VIEWER)
def with_project_factors(request: HttpRequest, by: Access, key: str) -> HttpResponse:
    if key not in PROJECT_ESTIMATORS:
        raise Http404
    return _estimator_page(request, ESTIMATORS[key], by.project, {})


@in_project(Role.VIEWER, to_post=Role.VIEWER)
def on_entries(request: HttpRequest, by: Access) -> HttpResponse:
    project = by.project
    form = EstimatorForm([what_if.CHANGES], posted(request), {})
    estimate = _tried(
        form, lambda raw: project_what_if(project, raw, totals=project_totals(project), now=timezone.now())
    )
    form.offer(project_book(project), in_use := items_in_use(project))
    context = {
        "estimator": what_if.ESTIMATOR,
        "form": form,
        "estimate": estimate,
        "has_entries": bool(in_use),
    }
    return render(request, "plan/what_if.html", context)


def _estimator_page(
    request: HttpRequest, estimator: Estimator, project: Project | None, context: dict[str, Any]
) -> HttpResponse:
    today, book = timezone.localdate(), project_book(project) if project else None
    is_metric = project is not None and project.units == Project.Units.METRIC
    example = example_data(estimator, is_metric=is_metric) if "example" in request.GET else None
    data = request.POST if request.method == "POST" else example
    form = EstimatorForm(
        sections_of(estimator, in_project=book is not None), data, request.FILES, is_metric=is_metric
    )
    estimate = _tried(form, lambda raw: run_estimator(estimator, raw, today=today, book=book))
    setting = setting_for(estimator, {}, today=today, book=book)
    with suppress(InputError):  # the form already says what is wrong
        setting = setting_for(estimator, form.data, today=today, book=book)
    entries = estimate.details.get("planned_entries", []) if estimate else []
    form.offer(setting.book, {each.get(name) for each in entries for name in ("item", "vehicle")} or None)
    context |= {"estimator": estimator, "form": form, "estimate": estimate}
    return render(request, "plan/estimator.html", context)


def _tried(form: EstimatorForm, run: Callable[[dict[str, object]], Estimate]) -> Estimate | None:
    try:
        return run(form.raw()) if form.is_valid() else None
    except InputError as error:
        form.refuse(error)
        return None
