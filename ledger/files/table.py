"""Finding the table in a sheet: its headings, below whatever titles and details stand above them."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import dropwhile, islice, pairwise

from ledger.files import limits
from ledger.files.amounts import split_amount, unit_key
from ledger.files.dates import is_written_date, meanings
from ledger.files.headings import read_heading, same_heading
from ledger.files.sheets import Cells, Sheet

_SAMPLE_ROWS = 1000
_DEEPEST_HEADING = 100
_NO_UNIT = re.compile(
    r"[-–—%$£€]|[(\[].*[)\]]|[dmy]{1,4}([-/.][dmy]{1,4}){2}|n/a|units?|kvarh|kw", re.IGNORECASE
)


@dataclass
class Table:
    sheet: Sheet
    headings: list[str]  # each different, and none blank
    heading_cells: Cells
    title: list[tuple[int, Cells]]  # the rows above the headings
    last_heading_row: int
    sample: list[Cells]  # the first rows, each as wide as the headings
    usual_length: int  # of a row, as it stands in the file

    def rows(self) -> Iterator[tuple[int, Cells]]:
        return dropwhile(lambda row: row[0] <= self.last_heading_row, self.sheet.rows())

    def cells_of(self, columns: Collection[int]) -> Iterator[tuple[int, str]]:
        """Every filled cell of these columns, with its row's number."""
        for number, cells in self.rows():
            for column in columns:
                if column < len(cells) and cells[column]:
                    yield number, cells[column]

    def values(self, column: int) -> list[str]:
        return [cells[column] for cells in self.sample if cells[column]]

    def column_named(self, name: str) -> int | None:
        """By its heading, else its heading without the unit, else its letter or number."""
        tests = (
            lambda column, heading: heading == name,
            lambda column, heading: same_heading(heading, name),
            lambda column, heading: same_heading(read_heading(heading).stem, name),
            lambda column, heading: name in (column_letter(column), str(column + 1)),
        )
        return next(
            (column for test in tests for column, each in enumerate(self.headings) if test(column, each)),
            None,
        )


def column_letter(column: int) -> str:
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def find_table(sheet: Sheet, named: Collection[str]) -> Table | None:
    """`named` are headings that someone said the table has. None if the sheet is empty."""
    rows = list(islice(sheet.rows(), _DEEPEST_HEADING + _SAMPLE_ROWS))
    if not rows:
        return None
    if max(_filled_length(cells) for _, cells in rows) > limits.MOST_COLUMNS:
        raise limits.too_large(f"has more than the limit of {limits.MOST_COLUMNS:,} columns")
    at = _heading_row([cells for _, cells in rows[:_DEEPEST_HEADING]], named)
    if at is None:
        title, body, last = [], rows, 0
        names = heading_cells = [""] * max(_filled_length(cells) for _, cells in rows)
    else:
        title, (last, heading_cells), body = rows[:at], rows[at], rows[at + 1 :]
        names = _completed(heading_cells, above=title[-1][1] if title and title[-1][0] == last - 1 else [])
        if body and _is_units_row(body[0][1]):
            (last, units), body = body[0], body[1:]
            for column, unit in enumerate(units[: len(names)]):
                if unit_key(unit := unit.strip("()[]")):
                    names[column] += f" ({unit})"
    lengths = Counter(len(cells) for _, cells in body)
    sample = [(cells + [""] * len(names))[: len(names)] for _, cells in body if cells != heading_cells]
    usual = max(lengths, key=lambda length: (length == len(names), lengths[length]), default=0)
    return Table(sheet, _distinct(names), heading_cells, title, last, sample, usual)


def _filled_length(cells: Cells) -> int:
    return max(column for column, cell in enumerate(cells) if cell) + 1


def _is_data(cells: Cells) -> bool:
    dated = [cell for cell in cells[:60] if is_written_date(cell)]
    return bool(dated) and any(split_amount(cell) for cell in cells[:60] if cell not in dated)


def _heading_row(rows: list[Cells], named: Collection[str]) -> int | None:
    """Of the rows above the data, the one that names the most fields."""
    data = [_is_data(cells) for cells in rows]
    end = next((at for at, pair in enumerate(pairwise(data)) if all(pair)), len(rows))

    def merit(at: int) -> tuple[int, int]:
        cells = [cell for cell in rows[at] if cell]
        fields = {read_heading(cell).field for cell in cells} - {""}
        mentioned = sum(any(same_heading(cell, name) for cell in cells) for name in named)
        is_wide = end < len(rows) and 2 * len(cells) > sum(map(bool, rows[end]))
        return 2 * (len(fields) + mentioned) + 3 * is_wide, len(cells)

    candidates = [at for at in range(end) if not data[at] and sum(map(bool, rows[at])) > 1]
    return max(candidates, key=merit, default=None)


def _completed(cells: Cells, *, above: Cells) -> list[str]:
    """A heading that is blank or repeated takes the words above it, as in a heading of two rows."""
    counts = Counter(cells)
    above = above + [""] * len(cells) if sum(map(bool, above)) > 1 else [""] * len(cells)
    return [
        " ".join((cell if cell and counts[cell] == 1 else f"{upper} {cell}").split())[:200]
        for cell, upper in zip(cells[: limits.MOST_COLUMNS], above, strict=False)
    ]


def _is_units_row(cells: Cells) -> bool:
    return all(not meanings(cell) and (unit_key(cell) or _NO_UNIT.fullmatch(cell)) for cell in cells if cell)


def _distinct(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    headings = []
    for column, name in enumerate(names):
        seen[name] += 1
        repeat = f" ({seen[name]})" if seen[name] > 1 else ""
        headings.append(name + repeat if name else f"Column {column_letter(column)}")
    return headings
