"""Tables as CSV and XLSX, a piece at a time. People's text stays text: it is never run as a formula."""

import csv
import io
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

import xlsxwriter

from ledger.calc.numbers import plain
from ledger.files.rows import GUARDED
from ledger.files.unpack import number_text

Cell = str | Decimal | int | date | None

_PIECE_BYTES = 256 * 1024
_SHEET_ROWS = 1_048_576


class Rows(NamedTuple):
    name: str
    headings: Sequence[str]
    rows: Iterable[Sequence[Cell]]
    guide: "Rows | None" = None  # a second sheet, where the format has sheets


def as_csv(table: Rows) -> Iterator[bytes]:
    text = io.StringIO()
    # Without the mark, Excel reads UTF-8 in the local code page.
    text.write("\ufeff")
    writer = csv.writer(text)
    writer.writerow(table.headings)
    for row in table.rows:
        writer.writerow(map(_csv_text, row))
        if text.tell() >= _PIECE_BYTES:
            yield text.getvalue().encode()
            text.seek(0)
            text.truncate()
    yield text.getvalue().encode()


def _csv_text(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return f"'{cell}" if GUARDED.match(cell) else cell
    return number_text(Decimal(plain(cell))) if isinstance(cell, Decimal) else cell


def as_xlsx(table: Rows) -> Iterator[bytes]:
    """Rows go to temporary files as they come, because a workbook can be packed only once it is whole."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as file:
        options = {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
        with xlsxwriter.Workbook(file, options | {"default_date_format": "yyyy-mm-dd"}) as workbook:
            _write_sheets(workbook, table)
            if table.guide:
                _write_sheets(workbook, table.guide, widths=(18, 14, 100))
        file.seek(0)
        yield from iter(partial(file.read, _PIECE_BYTES), b"")


def _write_sheets(workbook: Any, table: Rows, widths: Sequence[int] = ()) -> None:
    bold = workbook.add_format({"bold": True, "bottom": 1})

    def new_sheet(name: str) -> Any:
        sheet = workbook.add_worksheet(name)
        for column, heading in enumerate(table.headings):
            sheet.set_column(column, column, widths[column] if widths else max(14, len(heading) + 2))
        sheet.write_row(0, 0, table.headings, bold)
        sheet.freeze_panes(1, 0)
        return sheet

    sheet = new_sheet(table.name)
    for count, row in enumerate(table.rows):
        full_sheets, index = divmod(count, _SHEET_ROWS - 1)
        if full_sheets and not index:
            sheet = new_sheet(f"{table.name} {full_sheets + 1}")
        for column, cell in enumerate(row):
            if cell is not None and cell != "":
                write_cell(sheet, index + 1, column, cell)


def write_cell(sheet: Any, row: int, column: int, cell: Cell, *look: Any) -> None:
    """`look` is a format, if the cell has one."""
    if isinstance(cell, date):
        sheet.write_datetime(row, column, cell, *look)
    elif not isinstance(cell, str):
        sheet.write_number(row, column, cell, *look)
    elif cell.startswith("<r>"):
        # The library would take this for its own markup, and leave it unescaped.
        sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:], *look)
    else:
        sheet.write_string(row, column, cell, *look)


class Format(NamedTuple):
    media_type: str
    write: Callable[[Rows], Iterator[bytes]]


FORMATS = {
    "csv": Format("text/csv; charset=utf-8", as_csv),
    "xlsx": Format("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", as_xlsx),
}
