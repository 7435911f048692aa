"""A year across someone's projects. An admin can issue it, for all of them, so that it never changes."""

from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_safe

from ghgtracker.report_downloads import FILES, PACK, preview_download, report_download
from ghgtracker.web.guards import signed_in
from ghgtracker.web.reports.reading import FILE_LABELS, asked_revision, report_page
from ledger.calc.problems import InputError
from projects.access import projects_of, require_admin
from projects.models import User
from workers.reports.building import build_portfolio, is_news, reporting_year
from workers.reports.figures.facts import Json
from workers.reports.figures.period import Period
from workers.reports.finding import issued_report
from workers.reports.models import Report
from workers.reports.requesting import check_period, recent_requests, request_portfolio

# A longer workbook would keep the browser waiting for minutes, so it is left to a worker, on issue.
MOST_ENTRIES_IN_A_PREVIEW_WORKBOOK = 50_000


@signed_in
def portfolio_report(request: HttpRequest, user: User, year: int) -> HttpResponse:
    if request.method == "POST":
        require_admin(user)
    (period, view), now = _asked(request, year), timezone.now()
    if request.method == "POST":
        request_portfolio(user=user, period=period, view=view, now=now)
        return redirect(request.get_full_path())
    content = _content(request, user, period, view)
    query = {"start": period.first.month, "view": content["view"], "revision": content["revision"] or ""}
    files = [
        (FILE_LABELS[kind], f"{reverse('portfolio-report-file', args=[year, kind])}?{urlencode(query)}")
        for kind in _kinds(content)
    ]
    revisions = Report.objects.filter(project=None, key=period.key).order_by("-revision")
    return report_page(
        request,
        "reports/portfolio.html",
        content,
        files=files,
        content=content,
        start=period.first.month,
        revisions=revisions if user.is_admin else [],
        requests=recent_requests(None, now).filter(first=period.first) if user.is_admin else [],
    )


@signed_in
@require_safe
def portfolio_file(request: HttpRequest, user: User, year: int, kind: str) -> HttpResponseBase:
    period, view = _asked(request, year)
    content = _content(request, user, period, view)
    if kind not in _kinds(content):
        raise Http404("This report has no such file.")
    if content["revision"]:
        return report_download(issued_report(None, period.key, content["revision"]), kind)
    return preview_download(content, kind)


def _asked(request: HttpRequest, year: int) -> tuple[Period, str]:
    try:
        period = reporting_year(year, int(request.GET.get("start") or 1))
        check_period(period, today=timezone.now().date())
    except InputError as error:
        raise Http404(error.problems[0].message) from None
    except (ValueError, OverflowError):
        raise Http404("There is no such reporting year. It starts in a month from 1 to 12.") from None
    return period, "client" if request.GET.get("view") == "client" else "contractor"


def _content(request: HttpRequest, user: User, period: Period, view: str) -> Json:
    """The revision asked for; else the latest, while it is still true; else a preview."""
    if revision := asked_revision(request):
        require_admin(user)
        return issued_report(None, period.key, revision).content
    preview = build_portfolio(list(projects_of(user)), period, view=view, now=timezone.now())
    return issued_report(None, period.key).content if user.is_admin and not is_news(preview) else preview


def _kinds(content: Json) -> list[str]:
    if content["revision"]:
        return list(FILES)
    is_long = sum(ledger["position"] for ledger in content["ledgers"]) > MOST_ENTRIES_IN_A_PREVIEW_WORKBOOK
    return [kind for kind in FILES if kind != PACK and not (kind == "xlsx" and is_long)]
