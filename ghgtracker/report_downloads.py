"""Sending a report's files, for the pages and the API alike."""

from django.http import HttpResponse, HttpResponseBase

from ghgtracker.downloads import download, streamed_download
from workers.reports.figures.facts import Json
from workers.reports.files import MEDIA_TYPES, file_name, render_file
from workers.reports.models import Report
from workers.reports.pack.writing import pack_pieces

PACK = "pack"
FILES = {**MEDIA_TYPES, PACK: "application/zip"}


def preview_download(preview: Json, kind: str) -> HttpResponse:
    return download(render_file(preview, kind), name=file_name(preview, kind), media_type=FILES[kind])


def report_download(report: Report, kind: str) -> HttpResponseBase:
    if kind != PACK:
        return download(report.file(kind), name=file_name(report.content, kind), media_type=FILES[kind])
    return streamed_download(
        pack_pieces(report), name=file_name(report.content, "zip"), media_type=FILES[PACK]
    )
