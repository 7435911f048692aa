"""What reading a file turned up: problems, assumptions, rows left out and warnings, each with its place."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal, NamedTuple

from ledger.calc.problems import Note, Problem, quoted

Level = Literal["problem", "assumed", "left-out", "warning"]

# Stands in for a cell whose problem is already reported, so that the rest of its row is still checked.
UNREAD = "\ufffd?"

_MOST_OF_A_LEVEL = 1000
_MOST_ROWS_KEPT = 100


def place_of(sheet: int, row: int = 0, column: int | None = None) -> int:
    """A sheet, row and column as one number, which passes through pricing as an entry's row."""
    return sheet << 40 | row << 16 | (0 if column is None else column + 1)


@dataclass
class Finding:
    """One thing to say, with all the rows that it is true of."""

    level: Level
    message: str
    sheet: str = ""
    column: str = ""
    field_name: str = ""
    remedy: str = ""  # the option that would settle it
    rows: list[int] = field(default_factory=list)  # the first of them
    count: int = 0
    last_row: int = 0

    def where(self, most_runs: int = _MOST_ROWS_KEPT) -> str:
        parts = [f"sheet {quoted(self.sheet)}"] if self.sheet else []
        if self.rows:
            parts.append(f"{'rows' if self.count > 1 else 'row'} {self._rows_text(most_runs)}")
        if self.column:
            also = f" ({self.field_name})" if self.field_name not in ("", self.column.lower()) else ""
            parts.append(f"column {quoted(self.column)}{also}")
        elif self.field_name and self.level == "problem":
            parts.append(f"field {self.field_name}")
        text = ", ".join(parts)
        return text[:1].upper() + text[1:]

    def __str__(self) -> str:
        where = self.where(20 if self.level == "problem" else 5)
        return f"{where}: {self.message}" if where else self.message

    def _rows_text(self, most_runs: int) -> str:
        """Such as 2, 3, 7 to 12 and 40 more."""
        rows = sorted(self.rows)
        if self.count > 3 and self.last_row - rows[0] + 1 == self.count:
            return f"{rows[0]} to {self.last_row}"
        runs = [
            [row for _, row in run] for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0])
        ][:most_runs]
        listed = ", ".join(
            f"{run[0]} to {run[-1]}" if len(run) > 3 else ", ".join(map(str, run)) for run in runs
        )
        more = self.count - sum(map(len, runs))
        return f"{listed} and {more:,} more" if more else listed


class SheetNames(NamedTuple):
    name: str  # blank when the file has only one sheet
    headings: Sequence[str] = ()
    columns: Mapping[str, int] = {}  # by field


class Findings:
    def __init__(self) -> None:
        self.sheets: dict[int, SheetNames] = {}
        self.problem_count = 0
        self._found: dict[Level, dict[tuple[str, ...], Finding]] = {
            "problem": {},
            "assumed": {},
            "left-out": {},
            "warning": {},
        }

    def add(
        self, level: Level, message: str, place: int | None = None, name: str = "", remedy: str = ""
    ) -> None:
        """`name` is a field. It gives the column too, where the place does not."""
        self.problem_count += level == "problem"
        sheet, row, column = self._where(place, name)
        found, key = self._found[level], (message, sheet, column, name)
        if key not in found and len(found) >= _MOST_OF_A_LEVEL:
            message, sheet, column, name = key = ("There is more like the above.", "", "", "")
        if (finding := found.get(key)) is None:
            finding = found[key] = Finding(level, message, sheet, column, name, remedy)
        if row and row != finding.last_row:
            finding.count, finding.last_row = finding.count + 1, max(row, finding.last_row)
            if len(finding.rows) < _MOST_ROWS_KEPT:
                finding.rows.append(row)

    def add_problems(self, problems: Iterable[Problem]) -> None:
        """Problems from checking and pricing entries, whose rows are places."""
        for name, message, place in problems:
            if UNREAD not in message:
                name = "" if name == "file" else name
                if (remedy := self._remedy(place, name)) == "set":
                    message = message.replace("This cannot be blank.", "The file has no column for this.")
                elif remedy == "items" and message.startswith(("This cannot be blank.", "Say ")):
                    remedy = ""  # a blank cell has no word to explain
                self.add("problem", message, place, name, remedy)

    def add_notes(self, notes: Iterable[Note], place: int) -> None:
        for code, _, message in notes:
            self.add("assumed" if code == "assumed" else "warning", message, place)

    def problems(self) -> list[Finding]:
        return sorted(self._found["problem"].values(), key=lambda each: (each.sheet, each.rows[:1]))

    def remarks(self) -> list[Finding]:
        return [each for level, found in self._found.items() if level != "problem" for each in found.values()]

    def _where(self, place: int | None, name: str) -> tuple[str, int, str]:
        if place is None:
            return "", 0, ""
        sheet = self.sheets[place >> 40]
        column = sheet.columns.get(name)
        if place & 0xFFFF and column is None and name in ("", "quantity"):
            column = (place & 0xFFFF) - 1
        return sheet.name, place >> 16 & 0xFFFFFF, "" if column is None else sheet.headings[column]

    def _remedy(self, place: int | None, name: str) -> str:
        if place is None or name in ("", "id"):
            return ""
        if not self._where(place, name)[2]:
            return "set"
        return {"item": "items", "vehicle": "items", "unit": "unit", "distance_unit": "unit"}.get(name, "")
