"""The email. Its subject and first lines give the result, for someone who reads no further."""

import hashlib
from email.utils import parseaddr

from django.conf import settings
from django.core.mail import EmailMultiAlternatives
from django.template.loader import render_to_string

from workers.charts import SCOPE_COLOURS
from workers.reports.document.composing import compose
from workers.reports.document.front import charted
from workers.reports.document.parts import Bars, bars
from workers.reports.document.reading import Reading
from workers.reports.figures.facts import Json
from workers.reports.files import MEDIA_TYPES, file_name

STOP_PATH = "reports/stop/"
_MONTHS_SHOWN = 6


def report_email(report: Json, pdf: bytes, *, to: str, token: str = "") -> EmailMultiAlternatives:
    """`token` is the delivery's. A test has none, and so no link to stop."""
    document, headers = compose(report), {"Auto-Submitted": "auto-generated"}
    page = f"{settings.BASE_URL}/projects/{report['subject']['code']}/reports/"
    stop_url = token and f"{settings.BASE_URL}/{STOP_PATH}{token}/"
    if token:
        domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2] or "localhost"
        headers |= {
            # The same on every attempt, so that a message can be traced in the mail server's log.
            "Message-ID": f"<{hashlib.sha256(token.encode()).hexdigest()[:32]}@{domain}>",
            "List-Unsubscribe": f"<{stop_url}>",
            "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
        }
    context = {
        "document": document,
        "results": document.tiles[: len(Reading(report).spans)],
        "rows": [(row, SCOPE_COLOURS.get(row.scope or 0)) for row in document.scopes.rows],
        "head": document.scopes.head[1:-1],
        "panels": list(filter(None, [_trend(report), *document.panels])),
        "ledger": report["ledgers"][0],
        "pdf_sha256": hashlib.sha256(pdf).hexdigest(),
        "page_url": f"{page}{report['key']}/?revision={report['revision']}" if report["revision"] else page,
        "stop_url": stop_url,
    }
    result, revision = document.tiles[0], report["revision"]
    mark = "Test: " if not revision else f"Revision {revision}: " if revision > 1 else ""
    # With a plain 2, since a subscript would have the whole subject encoded, and hide it from a search.
    subject = f"{mark}{document.name}, {document.period}: {result.figure} {result.unit.replace('₂', '2')}"
    message = EmailMultiAlternatives(
        " ".join(subject.split()), render_to_string("reports/email.txt", context), to=[to], headers=headers
    )
    message.attach_alternative(render_to_string("reports/email.html", context), "text/html")
    message.attach(file_name(report, "pdf"), pdf, MEDIA_TYPES["pdf"])
    return message


def _trend(report: Json) -> Bars | None:
    """As bars of table cells, since mail readers show no SVG."""
    reading, months = Reading(report), list(charted(report).by_month.items())[-_MONTHS_SHOWN:]
    if len(months) < 2 or not any(kg for _, kg in months):
        return None
    amounts = [(f"{month:%b %Y}", kg, f"{reading.cell(kg).text} {reading.mass}", "") for month, kg in months]
    return Bars("Trend", bars(amounts))
