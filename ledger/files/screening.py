"""Telling a table's rows of activity from its totals, footers and repeated headings."""

import re
from collections.abc import Iterator
from decimal import Decimal

from ledger.calc.book import spelling
from ledger.calc.problems import quoted
from ledger.files.amounts import split_amount
from ledger.files.dates import is_written_date, meanings
from ledger.files.findings import Findings, place_of
from ledger.files.headings import read_heading, same_heading
from ledger.files.layout import Layout
from ledger.files.options import Options
from ledger.files.sheets import Cells

_TOTAL = re.compile(
    r"\b(sub-?)?total(s|e)?\b|\b(sum|summe|gesamt|totaal|average)\b|합계|소계|총계|合计|合計|总计|總計|小计|小計",
    re.IGNORECASE,
)
_ONLY_TOTAL = frozenset({"total", "totals", "subtotal", "sub total", "grand total"})
_REMARK = "Left out as a remark: it has no date and no amount."
_ANOTHER_TABLE = "Another table begins here, with other headings. Put it in a sheet or a file of its own."


def activity_rows(
    layout: Layout, options: Options, findings: Findings, sheet: int
) -> Iterator[tuple[int, Cells]]:
    """Each as wide as the headings. Every row that is held back is reported."""
    table = layout.table
    width, other_headings = len(table.headings), 0
    date = layout.columns.get("date")
    labels = [layout.columns[name] for name in ("kind", "item") if name in layout.columns]
    skipped = [
        (column, {spelling(value) or value for value in values})
        for name, values in options.skip.items()
        if (column := layout.column_for(name)) is not None
    ]
    for number, _ in table.title:
        findings.add("left-out", "Left out as a title or details above the table.", place_of(sheet, number))
    for number, cells in table.rows():
        if len(cells) > width:
            if message := _overflow(layout, cells):
                findings.add("problem", message, place_of(sheet, number))
                continue
            if any(cells[width:]):
                findings.add(
                    "left-out", "Cells beyond the last heading were not used.", place_of(sheet, number)
                )
        if len(cells) < width:
            cells += [""] * (width - len(cells))
        reason = ""
        for column, values in skipped:
            if (spelling(cells[column]) or cells[column]) in values:
                reason = f"Left out as asked: {table.headings[column]} is {quoted(cells[column])}."
        if date is None or not meanings(cells[date]):
            if _heads_another_table(layout, cells):
                # With no rows below it, it is a footer such as "Signed, Date".
                other_headings, reason = number, _REMARK
            reason = reason or _undated_reason(layout, cells, labels)
        for column in labels:
            if cells[column].lower() in _ONLY_TOTAL:
                reason = "Left out as a total."
        if reason:
            findings.add("left-out", reason, place_of(sheet, number))
        elif other_headings:
            findings.add("problem", _ANOTHER_TABLE, place_of(sheet, other_headings))
            return
        else:
            yield number, cells


def _heads_another_table(layout: Layout, cells: Cells) -> bool:
    filled = [cell for cell in cells if cell]
    return (
        len(filled) > 1
        and any(read_heading(cell).field in ("date", "date_from") for cell in filled)
        and not any(split_amount(cell) or is_written_date(cell) for cell in filled)
        and not _repeats_the_headings(layout, filled)
        and any(cells[column] for column in layout.quantities)
    )


def _repeats_the_headings(layout: Layout, filled: Cells) -> bool:
    headings = [cell for cell in layout.table.heading_cells if cell]
    return len(filled) == len(headings) and all(map(same_heading, filled, headings))


def _overflow(layout: Layout, cells: Cells) -> str:
    """A comma inside a number, with no quotation marks round it, pushes the rest of its row along."""
    table = layout.table
    for column in layout.quantities if table.sheet.delimiter == "," and not layout.summed else ():
        split = ",".join(cells[column : column + 2])
        if len(cells) > table.usual_length and re.fullmatch(r"\d+,\d[\d.]*", split):
            return f"This row has more cells than the others. If {split} is one number, put it in quotes."
        # Every row may be split so, and then none is longer than the rest.
        follows = table.headings[column + 1 : column + 2]
        is_pushed = any(cells[len(table.headings) :]) or any(
            read_heading(heading).field in ("unit", "note") for heading in follows
        )
        if is_pushed and re.fullmatch(r"\d+,(\d{1,3}|\d{3}\.\d+)", split):
            return f"This row has more cells than headings. If {split} is one number, put it in quotes."
    if any(cells[max(len(table.headings), table.usual_length) :]) and table.sheet.delimiter:
        return (
            f"This row has {len(cells)} cells, but there are {len(table.headings)} headings. "
            f"Put quotes round any text or number that holds a {quoted(table.sheet.delimiter)}."
        )
    return ""


def _undated_reason(layout: Layout, cells: Cells, labels: list[int]) -> str:
    """Why a row with no date is no activity; nothing if it may be one, whose date is then a problem."""
    filled = [cell for cell in cells if cell]
    if _repeats_the_headings(layout, filled):
        return "Left out as a repeat of the headings."
    leading = [layout.columns[name] for name in ("date", "asset") if name in layout.columns]
    named = [cells[column] for column in (*leading, *labels)]
    if any(_TOTAL.search(cell) for cell in (*named, *(() if any(named) else filled), cells[0])):
        return "Left out as a total."
    amounts = [
        *layout.quantities,
        *(layout.columns[name] for name in ("distance",) if name in layout.columns),
    ]
    has_amount = any(split_amount(cells[column]) for column in amounts)
    if not has_amount and (len(filled) <= 2 or not any(cells[column] for column in labels)):
        return _REMARK
    if "date" in layout.columns and all(map(split_amount, filled)) and _is_the_sum(layout, cells):
        return "Left out as a total."
    return ""


def _is_the_sum(layout: Layout, cells: Cells) -> bool:
    """Whether a last row with no label holds the sum of the rows above it."""
    column = next((each for each in layout.quantities if cells[each]), None)
    if column is None or layout.table.sample[-1] != cells[: len(layout.table.headings)]:
        return False
    try:
        *above, last = (Decimal(text.replace(",", "")) for text in layout.table.values(column))
        return len(above) > 1 and sum(above) == last
    except ArithmeticError:
        return False
