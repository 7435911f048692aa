"""Checking issued reports against their files and against the ledger."""

import hashlib
from collections.abc import Iterator
from decimal import Decimal

from django.core.exceptions import ObjectDoesNotExist

from ledger.chain import GENESIS, digest
from ledger.models import Entry
from ledger.verifying import Fault
from projects.models import Project
from workers.reports.figures.computing import FORMAT, wrong_figures
from workers.reports.files import MEDIA_TYPES
from workers.reports.models import Report
from workers.reports.querying import ledgers_of, read_facts


def verify_reports(project: Project | None) -> Iterator[Fault]:
    """None checks the portfolio's."""
    latest: dict[str, int] = {}
    for report in Report.objects.filter(project=project).order_by("key", "revision"):
        if report.revision != latest.get(report.key, 0) + 1:
            yield Fault(None, f"{report}: the revision before it is missing")
        latest[report.key] = report.revision
        try:
            yield from (Fault(None, f"{report}: {fault}") for fault in _faults(report))
        except (ObjectDoesNotExist, LookupError, TypeError, ValueError, ArithmeticError):
            yield Fault(None, f"{report}: it is too damaged to recompute")


def _faults(report: Report) -> Iterator[str]:
    files = {file.suffix: file for file in report.files.all()}
    for suffix in MEDIA_TYPES:
        if suffix not in files or hashlib.sha256(files[suffix].content).hexdigest() != files[suffix].sha256:
            yield f"its {suffix.upper()} file is missing or altered"
    content = report.content
    if content["format"] != FORMAT:
        yield f"format {content['format']} is unknown to this release"
        return
    if "pdf" in files and digest(content).encode() not in bytes(files["pdf"].content):
        yield "its PDF was made from another report"
    totals = [Decimal(content[name]["total_kg"]) for name in ("totals", "totals_to_date")]
    listed = [report.key, report.revision, report.view, report.total_kg, report.to_date_kg]
    if listed != [content["key"], content["revision"], content["view"], *totals]:
        yield "it is listed with other figures than it holds"
    for project, ledger in ledgers_of(content):
        head = Entry.objects.filter(project=project, position=ledger["position"]).values_list(
            "hash", flat=True
        )
        if (head.first() or GENESIS) != ledger["head_hash"]:
            yield f"position {ledger['position']} of {project.code} no longer has the hash that it witnessed"
    yield from wrong_figures(content, read_facts(content))
