"""A project's report as a page and as files, issued or in preview."""

from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.safestring import mark_safe
from django.views.decorators.http import require_safe

from ghgtracker.report_downloads import FILES, preview_download, report_download
from ghgtracker.web.guards import in_project
from ghgtracker.web.reports.forms import CoverForm, cover_fields
from ledger.calc.problems import InputError
from projects.access import Access
from projects.models import Project, Role
from workers.reports.building import build_report
from workers.reports.document.composing import compose
from workers.reports.document.front import chart
from workers.reports.figures.facts import Json
from workers.reports.figures.period import Period
from workers.reports.finding import issued_report
from workers.reports.models import Report
from workers.reports.requesting import check_period

FILE_LABELS = {"pdf": "PDF", "xlsx": "Workbook", "json": "JSON", "pack": "Audit pack"}


def report_page(request: HttpRequest, template: str, content: Json, /, **context: Any) -> HttpResponse:
    document = compose(content)
    # The chart holds only numbers and the names of months.
    svg = mark_safe(chart(content)) if document.legend else ""
    return render(request, template, {"document": document, "chart": svg, **context})


def asked_revision(request: HttpRequest) -> int | None:
    text = request.GET.get("revision")
    if text and not (text.isdecimal() and len(text) < 10):
        raise Http404("A revision is a whole number.")
    return int(text) if text else None


@in_project()
@require_safe
def report(request: HttpRequest, by: Access, key: str) -> HttpResponse:
    found, code = issued_report(by.project, key, asked_revision(request)), by.project.code
    return report_page(
        request,
        "reports/issued.html",
        found.content,
        report=found,
        revisions=Report.objects.filter(project=by.project, key=key).order_by("-revision"),
        files=[
            (label, f"{reverse('report-file', args=[code, key, kind])}?revision={found.revision}")
            for kind, label in FILE_LABELS.items()
        ],
    )


@in_project()
@require_safe
def report_file(request: HttpRequest, by: Access, key: str, kind: str) -> HttpResponseBase:
    if kind not in FILES:
        raise Http404("A report has no such file.")
    return report_download(issued_report(by.project, key, asked_revision(request)), kind)


@in_project(Role.MANAGER)
@require_safe
def preview(request: HttpRequest, by: Access) -> HttpResponse:
    content = _previewed(request, by.project)
    fields = cover_fields(Period.of(content), content["view"])
    pdf = f"{reverse('report-preview-pdf', args=[by.project.code])}?{urlencode(fields)}"
    return report_page(request, "reports/preview.html", content, fields=fields, files=[("PDF", pdf)])


@in_project(Role.MANAGER)
@require_safe
def preview_pdf(request: HttpRequest, by: Access) -> HttpResponse:
    return preview_download(_previewed(request, by.project), "pdf")


def _previewed(request: HttpRequest, project: Project) -> Json:
    now = timezone.now()
    form = CoverForm(request.GET or {"month": project.today(now).isoformat()})
    if not form.is_valid():
        raise Http404("That is not a period. Choose one on the reports page.")
    try:
        period, view = form.wanted(project)
        check_period(period, today=project.today(now))
        return build_report(project, period, view=view, now=now)
    except InputError as error:
        raise Http404(error.problems[0].message) from None
