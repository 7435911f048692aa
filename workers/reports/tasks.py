from django.utils import timezone

from workers.celery import app
from workers.reports.issuing import issue_requested
from workers.reports.mail.delivering import deliver_waiting, projects_with_mail
from workers.reports.requesting import open_requests, request_due_reports
from workers.waking import wake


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
    for project_id in set(open_requests(now).values_list("project", flat=True)):
        wake("reports.issue", project_id or 0)
