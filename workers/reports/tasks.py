from django.utils import timezone

from workers.celery import app
from workers.reports.issuing import issue_requested
from workers.reports.mail.delivering import deliver_waiting, projects_with_mail
from workers.reports.requesting import open_requests, request_due_reports
from workers.waking import wake

# At month end the same requests stay open for many sweeps, which must not each queue them all again.
_MOST_WOKEN = 100


@app.task(name="reports.issue")
def issue(project_id: int) -> None:
    """Zero stands for the portfolio."""
    issue_requested(project_id or None, timezone.now())


@app.task(name="reports.deliver")
def deliver(project_id: int) -> None:
    deliver_waiting(project_id, timezone.now())


@app.task(name="reports.sweep")
def sweep() -> None:
    """Finds the work and hands it out, one task to a project, so that workers share it."""
    now = timezone.now()
    request_due_reports(now)
    for project_id in projects_with_mail(now):
        wake("reports.deliver", project_id)
    oldest = open_requests(now).order_by("next_attempt_at", "pk")[:_MOST_WOKEN]
    for project_id in dict.fromkeys(oldest.values_list("project", flat=True)):
        wake("reports.issue", project_id or 0)
