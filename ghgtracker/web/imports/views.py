from datetime import date
from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from ghgtracker.downloads import download
from ghgtracker.exporting import export_response, template_response
from ghgtracker.web.entries.filters import entries_url
from ghgtracker.web.forms import posted, problems_on
from ghgtracker.web.guards import in_project
from ghgtracker.web.imports.forms import ReadingForm, UploadForm, VoidForm
from ledger.calc.months import read_month
from ledger.factors.library import project_book
from ledger.files import limits
from ledger.files.findings import Finding
from ledger.files.loading import MEDIA_TYPE
from ledger.files.templates import TEMPLATES
from ledger.models import Import
from ledger.refusals import ConflictError
from projects.access import Access
from projects.models import Role
from workers.imports import requesting

_PAGE_SIZE = 20
_REMARKS = {"assumed": "Assumed", "warning": "Worth a look", "left-out": "Left out"}


@in_project()
def imports(request: HttpRequest, by: Access) -> HttpResponseBase:
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        return _show(requesting.upload_file(by=by, upload=form.cleaned_data["file"], now=timezone.now()))
    files = Import.objects.filter(project=by.project).defer("summary").order_by("-pk")
    context = {
        "form": form,
        "files": Paginator(files, _PAGE_SIZE).get_page(request.GET.get("page")) if by.can_manage else (),
        "templates": TEMPLATES,
        "largest_megabytes": limits.LARGEST_BYTES // limits.MEGABYTE,
        "most_rows": limits.MOST_ROWS,
    }
    return render(request, "imports/list.html", context)


@in_project(Role.MANAGER)
def one_import(request: HttpRequest, by: Access, number: int) -> HttpResponseBase:
    file = requesting.import_at(by.project, number)
    if "HX-Request" in request.headers:
        return (
            render(request, "imports/progress.html", {"file": file})
            if file.is_busy
            else HttpResponseClientRefresh()
        )
    form: ReadingForm | VoidForm
    if file.is_draft:
        form = ReadingForm(posted(request), file, project_book(by.project))
    else:
        form = VoidForm(posted(request))
    if form.is_valid():
        with problems_on(form):
            if isinstance(form, ReadingForm):
                requesting.check_again(by=by, file=file, options=form.options(), now=timezone.now())
            else:
                requesting.void_import(
                    by=by, file=file, reason=form.cleaned_data["reason"], now=timezone.now()
                )
            return _show(file)
    context = {"file": file, "form": form, "entries_url": entries_url(by.project, batch=file.batch)}
    return render(request, "imports/import.html", context | _preview(file.summary))


def _preview(summary: dict[str, Any]) -> dict[str, Any]:
    totals = summary.get("totals") or {"total_kg": 0, "by_month": {}}
    months = {read_month(key): Decimal(month["total_kg"]) for key, month in totals["by_month"].items()}
    remarks = [Finding(**each) for each in summary.get("remarks", ())]
    return {
        "summary": summary,
        "total_kg": Decimal(totals["total_kg"]),
        "months": months,
        "largest_kg": max(months.values(), default=0),
        "sample": [_sample_entry(each) for each in summary.get("sample", ())],
        "problems": [Finding(**each) for each in summary.get("problems", ())],
        "remarks": {
            title: found
            for level, title in _REMARKS.items()
            if (found := [r for r in remarks if r.level == level])
        },
    }


def _sample_entry(fields: dict[str, str]) -> dict[str, object]:
    days = {name: date.fromisoformat(fields[name]) for name in ("date", "date_from") if name in fields}
    return {**fields, **days, "co2e_kg": Decimal(fields["co2e_kg"])}


@in_project(Role.MANAGER)
@require_POST
def commit(request: HttpRequest, by: Access, number: int) -> HttpResponseBase:
    file = requesting.import_at(by.project, number)
    try:
        requesting.commit_import(by=by, file=file, now=timezone.now())
    except ConflictError as error:
        messages.error(request, error.problems[0].message)
    return _show(file)


@in_project(Role.MANAGER)
@require_POST
def discard(request: HttpRequest, by: Access, number: int) -> HttpResponseBase:
    file = requesting.import_at(by.project, number)
    try:
        requesting.discard_import(by=by, file=file)
    except ConflictError as error:
        messages.error(request, error.problems[0].message)
        return _show(file)
    messages.success(request, f"{file.name} was discarded.")
    return redirect("imports", by.project.code)


@in_project(Role.MANAGER)
@require_safe
def original(request: HttpRequest, by: Access, number: int) -> HttpResponseBase:
    name, content = requesting.original_of(requesting.import_at(by.project, number))
    return download(content, name=name, media_type=MEDIA_TYPE)


@in_project()
@require_safe
def export(request: HttpRequest, by: Access, name: str) -> HttpResponseBase:
    return export_response(by.project, name)


@in_project()
@require_safe
def template(request: HttpRequest, by: Access, name: str) -> HttpResponseBase:
    return template_response(by.project, name)


def _show(file: Import) -> HttpResponseBase:
    return redirect("import", file.project.code, file.pk)
