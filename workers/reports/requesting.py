"""Asking for reports: a manager at any time, and the calendar each month."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from django.db import transaction
from django.db.models import Max, Q, QuerySet

from ledger.calc.fields import EARLIEST_DAY
from ledger.calc.months import add_months, month_of, months_between
from ledger.calc.problems import InputError
from projects.access import Access, require_admin
from projects.models import Project, Role, User
from workers.reports.figures.period import CLOSE_OUT, MONTH, PORTFOLIO, Period
from workers.reports.models import ReportRequest
from workers.waking import wake

DUE_AT = time(8)
_NEWS_FOR = timedelta(minutes=2)


def request_report(*, by: Access, period: Period, now: datetime, view: str = "", send: bool = True) -> None:
    """A worker issues it, unless nothing has changed, and emails it to whoever has not had it."""
    by.require(Role.MANAGER)
    check_period(period, today=by.project.today(now))
    _ask(by.project, period, view_for(by.project, period, view), by.user, now, send=send)


def request_portfolio(*, user: User, period: Period, view: str, now: datetime) -> None:
    require_admin(user)
    check_period(period, today=now.date())
    _ask(None, period, view, user, now, send=False)


def view_for(project: Project, period: Period, asked: str = "") -> str:
    return "client" if period.kind == CLOSE_OUT else asked or project.report_view


def check_period(period: Period, *, today: date) -> None:
    first, last = ("month", "month") if period.kind == MONTH else ("from", "to")
    if period.first > period.last:
        raise InputError.at(first, "The first month must not be after the last.")
    if period.first < EARLIEST_DAY:
        raise InputError.at(first, f"This is before {EARLIEST_DAY.year}. Check the year.")
    # A reporting year can be looked at while it runs.
    needed = period.first if period.kind == PORTFOLIO else period.last
    if needed > today:
        raise InputError.at(last, f"{needed:%B %Y} has not begun. Choose {today:%B %Y} or earlier.")


@transaction.atomic
def _ask(
    project: Project | None, period: Period, view: str, user: User | None, now: datetime, *, send: bool
) -> None:
    ReportRequest.objects.create(
        project=project,
        **vars(period),
        view=view,
        send=send,
        asked_by=user,
        asked_at=now,
        next_attempt_at=now,
    )
    wake("reports.issue", project.pk if project else 0)


def due_at(project: Project, month: date) -> datetime:
    """By the site's clock, whatever daylight saving does to it."""
    return datetime.combine(add_months(month, 1).replace(day=project.report_day), DUE_AT, project.tzinfo)


def next_month_due(project: Project, now: datetime) -> date:
    before = add_months(month_of(project.today(now)), -1)
    month = before if due_at(project, before) > now else add_months(before, 1)
    return max(month, month_of(project.today(project.created_at)))


def request_due_reports(now: datetime) -> None:
    """Every month that has fallen due and was not yet asked for, so downtime only delays it."""
    scheduled = ReportRequest.objects.filter(is_scheduled=True).values_list("project").annotate(Max("last"))
    latest = dict(scheduled)
    due = [
        request for project in Project.objects.all() for request in _due(project, latest.get(project.pk), now)
    ]
    # Of two schedulers at once, the unique constraint lets one through.
    ReportRequest.objects.bulk_create(due, ignore_conflicts=True)


def _due(project: Project, latest: date | None, now: datetime) -> Iterator[ReportRequest]:
    # Months that ended before the project was opened are history being loaded, and nobody waits for them.
    first = add_months(latest, 1) if latest else month_of(project.today(project.created_at))
    for month in months_between(first, add_months(next_month_due(project, now), -1)):
        yield ReportRequest(
            project=project,
            **vars(Period.between(month, month)),
            view=project.report_view,
            is_scheduled=True,
            asked_at=now,
            next_attempt_at=now,
        )


def open_requests(now: datetime) -> QuerySet[ReportRequest]:
    return ReportRequest.objects.filter(next_attempt_at__lte=now)


def recent_requests(project: Project | None, now: datetime) -> QuerySet[ReportRequest]:
    """Those still waiting and those just answered; and a refusal, until another request follows it."""
    requests = ReportRequest.objects.filter(project=project)
    last = requests.order_by("pk").values_list("pk", flat=True).last()
    shown = Q(next_attempt_at__isnull=False) | Q(asked_at__gt=now - _NEWS_FOR) | Q(pk=last, is_refused=True)
    return requests.filter(shown).order_by("pk")
