"""What writing and checking a pack must agree on."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

from ledger.calc.numbers import plain
from ledger.chain import Record, canonical
from workers.reports.figures.facts import Json
from workers.reports.render.postings import COLUMNS, Value, posting_rows

MANIFEST, ENTRIES, FACTORS, POSTINGS = "manifest.json", "entries.jsonl", "factors.json", "postings.csv"
EVIDENCE = "evidence/"

_SHA256 = re.compile(rb"(?<![0-9a-f])[0-9a-f]{64}(?![0-9a-f])")


def files_named_in(rate: Json) -> set[str]:
    """A factor cites its evidence by hash in its text. Not every hash there need be a file of ours."""
    return {found.decode() for found in _SHA256.findall(canonical(rate))}


def posting_lines(report: Json, records: Iterable[Record], rates: Mapping[str, Json]) -> Iterator[bytes]:
    """Not by the exports' writer, which may change: these bytes must be the same in every release."""
    line = io.StringIO()
    writer = csv.writer(line)
    yield ("\ufeff" + ",".join(COLUMNS) + "\r\n").encode()
    for row in posting_rows(report, records, rates):
        writer.writerow(map(_as_text, row))
        yield line.getvalue().encode()
        line.seek(0)
        line.truncate()


def _as_text(value: Value) -> Value:
    if isinstance(value, Decimal):
        return plain(value)
    # A spreadsheet would run such text as a formula.
    return f"'{value}" if isinstance(value, str) and value.startswith(tuple("=+-@\t\r")) else value
