"""A script that turns the workbook on standard input into lines of JSON: each sheet's name, then its rows.

It runs as a process of its own with bounded memory, because a few bytes of a workbook can ask for
billions of cells, and the parser then aborts whatever process it is in.
"""

import io
import re
import resource
import sys
import zipfile
from contextlib import suppress
from datetime import datetime, time, timedelta
from decimal import Decimal

import orjson
from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

TOO_MANY_ROWS, TOO_MANY_CELLS, LOCKED = 10, 11, 12
_MOST_MEMORY_BYTES = 1536 * 1024**2
# A formula that a script wrote, and that no spreadsheet has worked out yet.
_UNWORKED = re.compile(rb'(<c r="\w+"(?: s="\d+")?)>(<f>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>')


def number_text(number: Decimal) -> str:
    """A fourth decimal keeps 1.125 from being taken for 1125 where a point marks thousands."""
    text = f"{number:f}"
    return f"{text}0" if text[-4:-3] == "." else text


def _text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        # A spreadsheet shows 15 digits; the rest is binary noise.
        return number_text(Decimal(f"{value:.15g}"))
    if isinstance(value, datetime):
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        return "{:02}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value)


def _write_rows(sheet: CalamineSheet) -> None:
    left = sheet.start[1] if sheet.start else 0
    merged: dict[int, list[int]] = {}
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        for index in range(top + 1, min(bottom + 1, top + 1000)):
            merged.setdefault(index, []).append(column - left)
    above: list[object] = []
    for index, cells in enumerate(sheet.iter_rows()):
        row: list[object] = list(cells)
        for column in merged.get(index, ()):
            # A label merged down several rows is true of each; an amount must count once.
            if 0 <= column < len(above) and not isinstance(above[column], int | float):
                row[column] = above[column]
        above = row
        sys.stdout.buffer.write(orjson.dumps([""] * left + [_text(cell) for cell in row]) + b"\n")


def _with_errors_as_text(file: io.BytesIO) -> io.BytesIO:
    """The parser reads #REF!, or a formula with no value, as blank. Retyped as text, it is refused."""
    if not file.getvalue().startswith(b"PK"):
        return file
    archive = zipfile.ZipFile(file)
    sheets = [
        name for name in archive.namelist() if name.startswith("xl/worksheets/") and name.endswith(".xml")
    ]
    parts = map(archive.read, sheets)
    if not any(b' t="e"' in part or (b"<f>" in part and _UNWORKED.search(part)) for part in parts):
        file.seek(0)
        return file
    retyped = io.BytesIO()
    with zipfile.ZipFile(retyped, "w") as copy:
        for name in archive.namelist():
            part = archive.read(name)
            if name in sheets:
                part = part.replace(b' t="e"', b' t="str"')
                part = _UNWORKED.sub(rb'\1 t="str">\2<v>a formula with no saved value</v></c>', part)
            copy.writestr(name, part)
    retyped.seek(0)
    return retyped


def _unpack(rows_left: int, cells_left: int) -> int:
    with suppress(ValueError, OSError):  # macOS has no such limit
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY_BYTES, _MOST_MEMORY_BYTES))
    try:
        workbook = CalamineWorkbook.from_filelike(_with_errors_as_text(io.BytesIO(sys.stdin.buffer.read())))
    except PasswordError:
        return LOCKED
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        rows_left -= sheet.end[0] + 1
        cells_left -= (sheet.end[0] + 1) * (sheet.end[1] + 1)
        if rows_left < 0 or cells_left < 0:
            return TOO_MANY_ROWS if rows_left < 0 else TOO_MANY_CELLS
        hidden = about.visible != SheetVisibleEnum.Visible
        sys.stdout.buffer.write(orjson.dumps({"name": about.name, "hidden": hidden}) + b"\n")
        _write_rows(sheet)
    return 0


if __name__ == "__main__":
    sys.exit(_unpack(*map(int, sys.argv[1:])))
