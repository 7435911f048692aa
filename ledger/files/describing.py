"""How a file was read, as plain data for a preview."""

import hashlib
from typing import Any

from ledger.calc.book import spelling
from ledger.calc.numbers import ZERO, plain
from ledger.files.layout import Layout
from ledger.files.reading import FileReading
from ledger.journal import Draft

_MOST_COLUMNS = 80
_EXAMPLES = 3


def signature_of(reading: FileReading) -> str:
    """The same for a supplier's next file, whose headings are the same."""
    if not reading.layouts:
        return ""
    headings = "\0".join(spelling(heading) for heading in reading.layouts[0].table.headings)
    return hashlib.sha256(headings.encode()).hexdigest()


def describe_tables(reading: FileReading) -> list[dict[str, Any]]:
    return [
        {"sheet": layout.table.sheet.name, "intervals": _intervals(layout), "columns": _columns(layout)}
        for layout in reading.layouts
    ]


def _intervals(layout: Layout) -> list[str]:
    return [layout.table.headings[column] for column in layout.quantities] if layout.summed else []


def _columns(layout: Layout) -> list[dict[str, Any]]:
    """Those that hold anything, but for a day's intervals."""
    table, fields = layout.table, layout.field_by_column()
    return [
        {
            "heading": heading,
            "field": fields.get(column, ""),
            "examples": [text[:60] for text in dict.fromkeys(values)][:_EXAMPLES],
        }
        for column, heading in enumerate(table.headings)
        if not (layout.summed and column in layout.quantities) and (values := table.values(column))
    ][:_MOST_COLUMNS]


def describe_entry(draft: Draft) -> dict[str, Any]:
    kg = sum((line.co2e_kg for line in draft.own_lines()), ZERO)
    return draft.entry.fields | {"co2e_kg": plain(kg)}
