"""The workbook: the report's tables with unrounded numbers, and every posting behind them."""

import io
from collections.abc import Iterable, Mapping
from datetime import datetime
from functools import cache
from itertools import chain, count, islice
from tempfile import TemporaryDirectory
from typing import Any

from xlsxwriter import Workbook

from ledger.chain import Record
from ledger.files.writing import write_cell
from workers.charts import INK, MUTED, RULE
from workers.reports.document.composing import compose
from workers.reports.document.parts import Block, Cell, Document, Paragraph, Table, Terms
from workers.reports.figures.facts import Json
from workers.reports.render.postings import COLUMNS, Value, posting_rows

MOST_ROWS = 1_000_000  # a sheet ends at 1,048,576
_OPTIONS: dict[str, object] = {
    "constant_memory": True,
    "use_zip64": True,
    "default_date_format": "yyyy-mm-dd",
}
_BRAND, _PAPER = "#174634", "#f6f5f0"
_WIDTHS = (52, 18, 22, 22, 18, 18, 18)
_WIDE_COLUMNS = {"counted_in": 22, "working": 36, "factor": 24, "reason": 30, "author": 26, "recorded_at": 32}


def render_workbook(report: Json, records: Iterable[Record], rates: Mapping[str, Json]) -> bytes:
    document, file = compose(report, most_manifests=None), io.BytesIO()
    # Rows go through temporary files, so that memory stays flat however long the ledger.
    with TemporaryDirectory() as folder, Workbook(file, _OPTIONS | {"tmpdir": folder}) as book:
        book.set_properties(
            {
                "title": f"{document.name}: {document.title}, {document.period}",
                "keywords": document.fingerprint,
                "created": datetime.fromisoformat(report["issued_at"]),
            }
        )
        _ReportSheet(book).write(document)
        _write_postings(book, posting_rows(report, records, rates))
    return file.getvalue()


class _ReportSheet:
    def __init__(self, book: Any) -> None:
        self.sheet, self.lines = book.add_worksheet("Report"), count()
        self.look = cache(lambda **options: book.add_format({"valign": "top", "font_color": INK, **options}))
        self.sheet.hide_gridlines(2)
        self.sheet.fit_to_pages(1, 0)
        for column, width in enumerate(_WIDTHS):
            self.sheet.set_column(column, column, width)

    def write(self, document: Document) -> None:
        self._line(document.name, bold=True, font_size=18, font_color=_BRAND)
        self._line(f"{document.title}, {document.period}", font_size=13)
        for said in (". ".join(document.details), document.witness, *document.notices):
            self._line(said, font_color=MUTED)
        self._block(document.scopes)
        for panel in document.panels:
            self._heading(panel.title)
            self._block(Terms([(bar.label, f"{bar.figure} ({bar.note})") for bar in panel.bars]))
            self._block(Paragraph(panel.note))
        for section in document.sections:
            self._heading(section.title)
            for block in section.blocks:
                self._block(block)

    def _heading(self, title: str) -> None:
        next(self.lines)
        self._line(title, bold=True, font_size=13, font_color=_BRAND)

    def _line(self, text: str, **look: object) -> None:
        write_cell(self.sheet, next(self.lines), 0, text, self.look(**look))

    def _block(self, block: Block) -> None:
        if isinstance(block, Table):
            self._table(block)
        elif isinstance(block, Paragraph):
            self._wrapped(next(self.lines), 0, block.text)
        else:
            for name, said in block.terms:
                line = next(self.lines)
                write_cell(self.sheet, line, 0, name, self.look(font_color=MUTED))
                self._wrapped(line, 1, said)

    def _wrapped(self, line: int, column: int, text: str) -> None:
        """Across the sheet. A spreadsheet does not fit a merged row's height by itself."""
        look = self.look(text_wrap=True)
        self.sheet.set_row(line, 15 * (1 + len(text) // sum(_WIDTHS[column:])))
        self.sheet.merge_range(line, column, line, len(_WIDTHS) - 1, "", look)
        write_cell(self.sheet, line, column, text, look)

    def _table(self, table: Table) -> None:
        next(self.lines)
        line = next(self.lines)
        for column, name in enumerate(table.head):
            align = "left" if column < table.words else "right"
            write_cell(
                self.sheet, line, column, name, self.look(bold=True, bottom=1, align=align, text_wrap=True)
            )
        for row in table.rows:
            line = next(self.lines)
            if row.look == "group":
                self._wrapped(line, 0, ". ".join(filter(None, (row.cells[0].text, row.cells[0].note))))
                continue
            look: dict[str, object] = {"bottom": 1, "bottom_color": RULE}
            look |= {"bold": True, "bg_color": _PAPER} if row.look == "total" else {}
            for column, cell in enumerate(row.cells):
                place: dict[str, object] = (
                    {"indent": int(row.look == "part")} if column < table.words else {"align": "right"}
                )
                self._cell(line, column, cell, look | place)

    def _cell(self, line: int, column: int, cell: Cell, look: dict[str, object]) -> None:
        if cell.value is None:
            text = "\n".join(filter(None, (cell.text, cell.note)))
            write_cell(self.sheet, line, column, text, self.look(text_wrap=True, **look))
            return
        suffix = "%" if cell.text.endswith("%") else cell.note and f" {cell.note}"
        pattern = f"#,##0.{'0' * cell.places}".rstrip(".") + (f'"{suffix}"' if suffix else "")
        write_cell(self.sheet, line, column, cell.value, self.look(num_format=pattern, **look))


def _write_postings(book: Any, postings: Iterable[list[Value]]) -> None:
    head = book.add_format({"bold": True, "font_color": "#ffffff", "bg_color": _BRAND})
    rows = iter(postings)
    for number in count(1):
        sheet = book.add_worksheet("Postings" if number == 1 else f"Postings {number}")
        sheet.freeze_panes(1, 2)
        for column, name in enumerate(COLUMNS):
            sheet.set_column(column, column, _WIDE_COLUMNS.get(name, max(13, len(name) + 4)))
            sheet.write_string(0, column, name, head)
        line = 0
        for line, row in enumerate(islice(rows, MOST_ROWS), 1):
            for column, value in enumerate(row):
                if value is not None and value != "":
                    write_cell(sheet, line, column, value)
        sheet.autofilter(0, 0, line, len(COLUMNS) - 1)
        if (following := next(rows, None)) is None:
            return
        rows = chain([following], rows)
