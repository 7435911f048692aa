"""A report's files: what they are called, and making them from the database."""

from ledger.chain import canonical
from workers.reports.figures.facts import Json
from workers.reports.querying import ledgers_of, rates_of, records_of
from workers.reports.render.pdf import render_pdf
from workers.reports.render.workbook import render_workbook

MEDIA_TYPES = {
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "json": "application/json",
}


def file_name(report: Json, suffix: str) -> str:
    issue = f"r{report['revision']}" if report["revision"] else "preview"
    return f"{report['subject']['code'] or 'portfolio'}-{report['key']}-{issue}.{suffix}"


def render_file(report: Json, suffix: str) -> bytes:
    if suffix == "pdf":
        return render_pdf(report)
    if suffix == "xlsx":
        rates = {key: rate for project, _ in ledgers_of(report) for key, rate in rates_of(project).items()}
        return render_workbook(report, records_of(report), rates)
    return canonical(report)
