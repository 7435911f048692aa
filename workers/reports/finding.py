"""Finding issued reports, for the pages and the API."""

from django.http import Http404

from projects.models import Project
from workers.reports.models import Report


def issued_report(project: Project | None, key: str, revision: int | None = None) -> Report:
    """The latest revision unless one is named. None is the portfolio."""
    reports = Report.objects.filter(project=project, key=key).order_by("revision")
    found = (
        None if "\0" in key else (reports if revision is None else reports.filter(revision=revision)).last()
    )
    if found is None:
        raise Http404("No such report has been issued.")
    return found
