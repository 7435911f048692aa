"""Issuing the reports that were asked for. A report, its files and its deliveries commit together."""

import hashlib
import logging
from datetime import datetime, timedelta

from django.db import InterfaceError, OperationalError, transaction

from ledger.calc.months import month_of
from ledger.calc.problems import InputError
from ledger.models import Posting
from projects.models import Project
from workers.reports.building import as_issued, build_portfolio, build_report, is_news, latest_report
from workers.reports.figures.changes import reconciles
from workers.reports.figures.facts import Json
from workers.reports.figures.period import MONTH, Period
from workers.reports.files import MEDIA_TYPES, render_file
from workers.reports.locks import Job, turn
from workers.reports.mail.delivering import queue_deliveries
from workers.reports.models import Report, ReportFile, ReportRequest
from workers.reports.requesting import open_requests

logger = logging.getLogger(__name__)

_LONGEST_WAIT = timedelta(hours=1)


def issue_requested(project_id: int | None, now: datetime) -> None:
    """Earlier months go first, so that each report follows from the one before. None is the portfolio."""
    with turn(Job.ISSUING, project_id) as is_ours:
        waiting = open_requests(now).filter(project=project_id).order_by("last", "pk")
        while is_ours and (request := waiting.first()):
            try:
                with transaction.atomic():
                    request.outcome, request.next_attempt_at = _answer(request, now), None
                    request.save()
            except (OperationalError, InterfaceError):
                raise
            except InputError as error:
                request.outcome, request.next_attempt_at = f"Not issued. {error}", None
                request.is_refused = True
                request.save()
            except Exception:
                logger.exception("Report request %s failed, and will be tried again.", request.pk)
                request.attempts += 1
                request.outcome = "It could not be made, and will be tried again. The worker's log says why."
                request.next_attempt_at = now + min(timedelta(minutes=request.attempts**2), _LONGEST_WAIT)
                request.save()


def _answer(request: ReportRequest, now: datetime) -> str:
    project = request.project
    if project is None:
        preview = build_portfolio(list(Project.objects.all()), request.period, view=request.view, now=now)
    elif request.is_scheduled and _is_idle(project, request.period):
        raise InputError.at("", "The job was not running, and nothing new was logged.")
    else:
        preview = build_report(project, request.period, view=request.view, now=now)
    if not reconciles(preview):
        raise InputError.at("", "The ledger no longer agrees with an issued report. Run `ghgtracker verify`.")
    if is_news(preview):
        report = _store(project, as_issued(preview, by=request.asked_by), now)
        outcome = f"Issued as revision {report.revision}."
    else:
        unchanged = latest_report(project, preview["key"])
        assert unchanged is not None
        report, outcome = unchanged, f"Nothing has changed, so revision {unchanged.revision} stands."
    if request.send:
        queue_deliveries(report, now)
    return outcome


def _is_idle(project: Project, period: Period) -> bool:
    """Before a job starts and after it ends, nobody wants a nil report every month."""
    start, end = project.start_date, project.end_date
    if month_of(start or period.last) <= period.last <= (end or period.last):
        return False
    last = Report.objects.filter(project=project, kind=MONTH).order_by("last", "revision").last()
    reported = last.content["ledgers"][0]["position"] if last else 0
    unreported = Posting.objects.filter(project=project, month__lte=period.last).exclude(
        position__lte=reported, month__lte=last.last if last else period.last
    )
    return not unreported.exists()


def _store(project: Project | None, content: Json, now: datetime) -> Report:
    report = Report.objects.create(
        project=project,
        **vars(Period.of(content)),
        key=content["key"],
        view=content["view"],
        revision=content["revision"],
        total_kg=content["totals"]["total_kg"],
        to_date_kg=content["totals_to_date"]["total_kg"],
        issued_at=now,
    )
    for suffix in MEDIA_TYPES:
        file = render_file(content, suffix)
        ReportFile.objects.create(
            report=report, suffix=suffix, sha256=hashlib.sha256(file).hexdigest(), content=file
        )
    return report
