"""Issuing reports in tests, and reading their files back."""

import hashlib
import io
import json
import unicodedata
import zipfile
from decimal import Decimal

import openpyxl
from pypdf import PdfReader

from ledger.calc.months import read_month
from ledger.drafting import Change, draft_changes
from ledger.journal import open_journal
from ledger.models import Action
from workers.reports.building import latest_report
from workers.reports.figures.period import Period
from workers.reports.issuing import issue_requested
from workers.reports.pack.writing import pack_pieces
from workers.reports.requesting import request_report


def months(first, last=None):
    return Period.between(read_month(first), read_month(last or first))


def issue(site, period, **options):
    """Ask for a month such as "2026-03", or a period, do the worker's part, and return its latest issue."""
    period = months(period) if isinstance(period, str) else period
    request_report(by=site.by, period=period, now=site.now, **options)
    issue_requested(site.project.pk, site.now)
    return latest_report(site.project, period.key)


def restate(site, entry):
    """Price one entry again by the project's settings as they now are."""
    with open_journal(by=site.by, now=site.now) as journal:
        drafts = draft_changes(journal, [Change(Action.RESTATEMENT, dict(entry.typed), entry, "New factors")])
        journal.write(drafts)
    return drafts[0].entry


def manifest(tonnes, date="2026-03-12", **fields):
    haul = {"vehicle": "truck", "distance": 20, "distance_unit": "km"}
    stream = {"item": "construction-waste", "quantity": tonnes, "unit": "t"}
    return {"kind": "waste", "date": date, **stream, **haul, **fields}


def pdf_pages(pdf):
    """Each page's text, with single spaces and plain digits."""
    pages = PdfReader(io.BytesIO(pdf)).pages
    return [" ".join(unicodedata.normalize("NFKC", page.extract_text()).split()) for page in pages]


def pdf_text(pdf):
    return " ".join(pdf_pages(pdf))


def workbook(xlsx):
    return openpyxl.load_workbook(io.BytesIO(xlsx))


def postings_in(book):
    rows = []
    for sheet in (sheet for sheet in book if sheet.title.startswith("Postings")):
        head, *values = sheet.values
        rows += [dict(zip(head, row, strict=True)) for row in values]
    return rows


def kg_of(rows):
    return sum(Decimal(str(row["co2e_kg"])) for row in rows)


def pack_files(report):
    return unzipped(b"".join(pack_pieces(report)))


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files, *, with_new_checksums=False):
    if with_new_checksums:
        sums = {
            name: hashlib.sha256(data).hexdigest() for name, data in files.items() if name != "manifest.json"
        }
        files = files | {"manifest.json": json.dumps({"sha256": sums})}
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file
