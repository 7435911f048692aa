"""Any file as sheets of text cells. A file's content says what it is; its name is never trusted."""

import csv
import io
import re
import subprocess
import sys
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice

import orjson

from ledger.calc.problems import InputError
from ledger.files import limits, unpack
from ledger.files.decoding import as_utf8
from ledger.files.findings import Findings

Cells = list[str]

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NOT_TABLES = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "compressed",
}
_MARKUP = re.compile(rb"\s*<(\?xml|!doctype|html|table)|\s*(\[\s*)?\{\s*\"", re.IGNORECASE)
_SEPARATOR_LINE = re.compile(rb'\s*"?sep=([\t!-~])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_CONTROLS = re.compile(rb"\\u00(?:0[0-8bcef]|1[0-9a-f])|\\[bf]|(\\\\)")
_END = "\0"
_LONGEST_UNPACKING_SECONDS = 300


@dataclass
class Sheet:
    name: str
    cells: Callable[[], Iterator[Cells]]  # every row from the first, as often as it is called
    row_count: int
    hidden: bool = False
    delimiter: str = ""

    def rows(self) -> Iterator[tuple[int, Cells]]:
        """The rows that hold anything, trimmed, with the numbers that a spreadsheet would show."""
        for number, cells in enumerate(self.cells(), 1):
            if any(trimmed := list(map(str.strip, cells))):
                yield number, trimmed


def open_sheets(content: bytes, *, encoding: str, country: str, findings: Findings) -> list[Sheet]:
    """Raises InputError."""
    limits.check_size(len(content))
    if content.startswith((_ZIP, _OLD_EXCEL)):
        return _workbook_sheets(content)
    for start, what in _NOT_TABLES.items():
        if content.startswith(start):
            raise InputError.at("file", f"This is {what}, not a table. Use a CSV, XLSX, XLS or ODS file.")
    text = as_utf8(content, encoding=encoding, country=country, findings=findings)
    if _MARKUP.match(text):
        message = "This is a web page, XML or JSON. Open it in a spreadsheet, and save it as CSV or XLSX."
        raise InputError.at("file", message)
    line_count = max(text.count(b"\n"), text.count(b"\r"))
    if line_count > limits.MOST_ROWS + 1:
        raise limits.too_many_rows()
    if declared := _SEPARATOR_LINE.match(text):
        delimiter, text = declared[1].decode(), text[declared.end() :]
    if not declared or delimiter == '"':
        delimiter = max(",;\t|", key=partial(_regularity, text[:200_000].decode(errors="ignore")))
    return [Sheet("", partial(_text_rows, text, delimiter), line_count, delimiter=delimiter)]


def _regularity(start: str, delimiter: str) -> tuple[int, int]:
    """How well a delimiter cuts the first lines into rows of one width."""
    try:
        rows = csv.reader(io.StringIO(start, newline=""), delimiter=delimiter, skipinitialspace=True)
        widths = Counter(len(row) for row in islice(rows, 200) if len(row) > 1)
    except csv.Error:
        return 0, 0
    return max(((count * min(width, 4), width) for width, count in widths.items()), default=(0, 0))


def _text_rows(text: bytes, delimiter: str) -> Iterator[Cells]:
    lines = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", newline="")
    reader = csv.reader(chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True)
    last_line = widest = 0
    try:
        for cells in reader:
            if reader.line_num > last_line + 1 and _swallows_rows(cells, delimiter, widest):
                break
            if cells == [_END]:
                return
            last_line, widest = reader.line_num, max(widest, len(cells))
            yield cells
    except csv.Error:
        pass
    message = f'Line {last_line + 1} opens a quotation mark (") that it does not close, or is far too long.'
    raise InputError.at("file", message)


def _swallows_rows(cells: Cells, delimiter: str, width: int) -> bool:
    """Whether a cell of several lines is really a stray quotation mark, running on over whole rows."""
    return cells[-1].endswith(_END) or any(
        line.count(delimiter) >= max(width - 1, 2) and re.search(r"\d\d", line)
        for cell in cells
        for line in cell.splitlines()[1:]
    )


def _workbook_sheets(content: bytes) -> list[Sheet]:
    sheets = []
    lines = _unpacked(content)
    if re.search(rb"\\[ubf]", lines):
        lines = _CONTROLS.sub(rb"\1", lines)
    for part in (b"\n" + lines).split(b"\n{")[1:]:
        about, _, rows = part.partition(b"\n")
        cells = partial(_json_rows, rows)
        sheets.append(Sheet(cells=cells, row_count=rows.count(b"\n") + 1, **orjson.loads(b"{" + about)))
    return sheets


def _json_rows(rows: bytes) -> Iterator[Cells]:
    return map(orjson.loads, io.BytesIO(rows))


def _unpacked(content: bytes) -> bytes:
    damaged = InputError.at(
        "file", "This workbook is damaged, or is not an XLSX, XLS or ODS file. Open it and save it again."
    )
    if content.startswith(_ZIP):
        try:
            size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise damaged from None
        if size > limits.LARGEST_UNPACKED_BYTES:
            megabytes = limits.LARGEST_UNPACKED_BYTES // limits.MEGABYTE
            raise limits.too_large(f"unpacks to more than the limit of {megabytes} MB")
    command = [
        sys.executable,
        "-P",
        unpack.__file__,
        str(limits.MOST_ROWS + 1),
        str(limits.MOST_WORKBOOK_CELLS),
    ]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=_LONGEST_UNPACKING_SECONDS)
    except subprocess.TimeoutExpired:
        raise limits.too_large("takes too long to unpack") from None
    if done.returncode == unpack.TOO_MANY_ROWS:
        raise limits.too_many_rows()
    if done.returncode == unpack.TOO_MANY_CELLS or re.search(rb"(?i)memory|limit exceeded", done.stderr):
        raise limits.too_large(f"spans more than the limit of {limits.MOST_WORKBOOK_CELLS:,} cells")
    if done.returncode == unpack.LOCKED:
        raise InputError.at("file", "This workbook has a password. Save a copy without one.")
    if done.returncode:
        raise damaged
    return done.stdout
