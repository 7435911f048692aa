"""Sending a report's files, for the pages and the API alike."""

from tempfile import TemporaryFile

from django.http import FileResponse, HttpResponse, HttpResponseBase

from ghgtracker.downloads import download
from workers.reports.figures.facts import Json
from workers.reports.files import MEDIA_TYPES, file_name, render_file
from workers.reports.models import Report
from workers.reports.pack.writing import write_pack

PACK = "pack"
FILES = {**MEDIA_TYPES, PACK: "application/zip"}


def preview_download(preview: Json, kind: str) -> HttpResponse:
    return download(render_file(preview, kind), name=file_name(preview, kind), media_type=FILES[kind])


def report_download(report: Report, kind: str) -> HttpResponseBase:
    if kind != PACK:
        return download(report.file(kind), name=file_name(report.content, kind), media_type=FILES[kind])
    # A pack holds every photo, so it goes by way of the disk. The response closes the file.
    file = TemporaryFile()  # noqa: SIM115
    write_pack(report, file)
    file.seek(0)
    return FileResponse(
        file,
        as_attachment=True,
        filename=file_name(report.content, "zip"),
        content_type=FILES[PACK],
        headers={"Cache-Control": "private, no-cache"},
    )
