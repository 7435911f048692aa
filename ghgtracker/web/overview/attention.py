from datetime import timedelta

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from ghgtracker.web.entries.filters import entries_url
from ghgtracker.web.guards import in_project
from ghgtracker.web.summaries import summarise
from ledger.calc.months import add_months, month_of
from ledger.due import due_meters, empty_working_days
from ledger.searching import LATE_AFTER_DAYS, EntryFilter, find_entries
from projects.access import Access
from projects.models import Role
from workers.reports.backlog import failed_deliveries
from workers.totals.reading import project_totals

_MONTHS_BACK = 2
_MOST_LISTED = 10


@in_project(Role.MANAGER)
def attention(request: HttpRequest, by: Access) -> HttpResponse:
    project = by.project
    today = project.today(timezone.now())
    since = add_months(month_of(today), -_MONTHS_BACK)

    def flagged(flag: str) -> dict[str, object] | None:
        found = find_entries(project, EntryFilter(first=since, flag=flag))
        count = found.count()
        listed = summarise(project, found.order_by("-date", "-position")[:_MOST_LISTED])
        url = entries_url(project, flag=flag, **{"from": since})
        return {"count": count, "listed": listed, "url": url} if count else None

    found = {
        "failed_emails": failed_deliveries(project).count(),
        "empty_days": empty_working_days(project, first=since, last=today - timedelta(1)),
        "meters": due_meters(project, today),
        "unusual": flagged("unusual"),
        "late": flagged("late"),
        "stand_in_lines": int(project_totals(project).beside["stand_in_lines"]),
    }
    context = {
        **found,
        "count": sum(map(bool, found.values())),
        "since": since,
        "late_after": LATE_AFTER_DAYS,
    }
    # The dashboard asks for one line, apart from its own page so that it stays quick.
    template = "attention_line" if "HX-Request" in request.headers else "attention"
    return render(request, f"overview/{template}.html", context)
