"""Telling a table's rows of activity from its totals, footers and repeated headings."""

import re
from collections.abc import Iterator
from decimal import Decimal

from ledger.calc.book import spelling
from ledger.calc.problems import quoted
from ledger.files.amounts import split_amount
from ledger.files.dates import meanings
from ledger.files.findings import Findings, place_of
from ledger.files.layout import Layout
from ledger.files.options import Options
from ledger.files.sheets import Cells

_TOTAL = re.compile(
    r"\b(sub-?)?total(s|e)?\b|\b(sum|summe|gesamt|totaal|average)\b|합계|소계|총계|合计|合計|总计|總計|小计|小計",
    re.IGNORECASE,
)
_ONLY_TOTAL = frozenset({"total", "totals", "subtotal", "sub total", "grand total"})


def activity_rows(
    layout: Layout, options: Options, findings: Findings, sheet: int
) -> Iterator[tuple[int, Cells]]:
    """Each as wide as the headings. Every row that is held back is reported."""
    table = layout.table
    width, usual = len(table.headings), table.usual_length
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
        if len(cells) > usual and (message := _overflow(layout, cells)):
            findings.add("problem", message, place_of(sheet, number))
            continue
        if len(cells) < width:
            cells += [""] * (width - len(cells))
        reason = ""
        for column, values in skipped:
            if (spelling(cells[column]) or cells[column]) in values:
                reason = f"Left out as asked: {table.headings[column]} is {quoted(cells[column])}."
        if date is None or not meanings(cells[date]):
            reason = reason or _undated_reason(layout, cells, labels)
        for column in labels:
            if cells[column].lower() in _ONLY_TOTAL:
                reason = "Left out as a total."
        if reason:
            findings.add("left-out", reason, place_of(sheet, number))
        else:
            yield number, cells


def _overflow(layout: Layout, cells: Cells) -> str:
    """A comma inside a number, with no quotation marks round it, pushes the rest of its row along."""
    table = layout.table
    if table.sheet.delimiter == ",":
        for column in layout.quantities if not layout.summed else ():
            if re.fullmatch(r"\d+,\d[\d.]*", split := ",".join(cells[column : column + 2])):
                return f"This row has more cells than the others. If {split} is one number, put it in quotes."
    if any(cells[max(len(table.headings), table.usual_length) :]) and table.sheet.delimiter:
        return (
            f"This row has {len(cells)} cells, but there are {len(table.headings)} headings. "
            f"Put quotes round any text or number that holds a {quoted(table.sheet.delimiter)}."
        )
    return ""


def _undated_reason(layout: Layout, cells: Cells, labels: list[int]) -> str:
    """Why a row with no date is no activity; nothing if it may be one, whose date is then a problem."""
    filled = [cell for cell in cells if cell]
    if filled == [cell for cell in layout.table.heading_cells if cell]:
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
        return "Left out as a remark: it has no date and no amount."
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
