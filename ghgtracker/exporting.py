"""Sending exports and templates, for the pages and the API alike."""

from django.http import Http404, StreamingHttpResponse

from ghgtracker.downloads import streamed_download
from ledger.files.exports import EXPORTS
from ledger.files.templates import TEMPLATES, template_table
from ledger.files.writing import FORMATS, Rows
from projects.models import Project


def export_response(project: Project, name: str) -> StreamingHttpResponse:
    """`name` is such as entries.csv."""
    what, _, extension = name.partition(".")
    if what not in EXPORTS or extension not in FORMATS:
        raise Http404(f"An export is {' or '.join(EXPORTS)}, ending in .csv or .xlsx.")
    return _response(EXPORTS[what](project), f"{project.code}-{what}", extension)


def template_response(project: Project, name: str) -> StreamingHttpResponse:
    """`name` is such as fuel.xlsx."""
    key, _, extension = name.partition(".")
    if key not in TEMPLATES or extension not in FORMATS:
        raise Http404(f"A template is one of {', '.join(TEMPLATES)}, ending in .csv or .xlsx.")
    return _response(template_table(project, key), f"{key}-template", extension)


def _response(table: Rows, stem: str, extension: str) -> StreamingHttpResponse:
    media_type, write = FORMATS[extension]
    return streamed_download(write(table), name=f"{stem}.{extension}", media_type=media_type)
