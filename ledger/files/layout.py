"""A table with the field that each column gives, and what can be asked of its columns."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from ledger.calc.problems import quoted
from ledger.calc.units import dimension
from ledger.files.amounts import CURRENCY_SIGNS, split_amount, unit_key
from ledger.files.dates import is_written_date, meanings, minute_of
from ledger.files.headings import OWN_NAME, Heading, read_heading, words_of
from ledger.files.items import kind_named
from ledger.files.table import Table

# A day of hourly values, on the day that the clocks go forward.
FEWEST_INTERVALS = 23


class LayoutError(ValueError):
    """The table cannot be read until `field` is given a column."""

    def __init__(self, message: str, name: str = "") -> None:
        super().__init__(message)
        self.field = name


@dataclass
class Layout:
    table: Table
    columns: dict[str, int] = field(default_factory=dict)  # by field, but for the quantity
    quantities: list[int] = field(default_factory=list)  # each gives an entry of its own, unless `summed`
    summed: bool = False  # the quantities are the intervals of one day
    guessed: set[str] = field(default_factory=set)  # fields whose columns go by other names
    ignored: set[int] = field(default_factory=set)

    def heading(self, column: int) -> Heading:
        text = self.table.headings[column]
        # Beside M1, M2 and M3 are meters and not units.
        if text.upper() in ("M2", "M3") and "M1" in map(str.upper, self.table.headings):
            return Heading(text)
        return read_heading(text)

    def free(self) -> list[int]:
        taken = {*self.columns.values(), *self.quantities, *self.ignored}
        return [column for column in range(len(self.table.headings)) if column not in taken]

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        values = self.table.values(column)[:200]
        return bool(values) and 2 * sum(bool(test(value)) for value in values) >= len(values)

    def is_dated(self) -> bool:
        """By its heading and by what stands under it."""
        column = self.columns.get("date")
        return column is not None and self.heading(column).field != "" and self.mostly(column, meanings)

    def holds_numbers(self, column: int) -> bool:
        """Amounts or money, whose decimal marks are evidence for the rest of the file."""
        is_text = column in map(self.columns.get, ("date", "date_from", "time", "reference", "id", "zone"))
        return not is_text and self.mostly(column, lambda text: split_amount(text.strip(CURRENCY_SIGNS)))

    def unit_of(self, column: int) -> str:
        return "%" if "%" in self.table.headings[column] else self.heading(column).unit

    def column_for(self, name: str) -> int | None:
        """By its heading, or by the field that it gives."""
        column = self.table.column_named(name)
        return self.columns.get(name) if column is None else column

    def field_by_column(self) -> dict[int, str]:
        return {column: name for name, column in self.columns.items()} | dict.fromkeys(
            self.quantities, "quantity"
        )

    def listing(self) -> str:
        headings = self.table.headings
        more = f" and {len(headings) - 15} more" if len(headings) > 15 else ""
        return f"The columns are {', '.join(map(quoted, headings[:15]))}{more}."

    def columns_named(self, pattern: str) -> list[int]:
        """By a heading, a list, a pattern (kWh_*), a span (kWh_1..kWh_48) or a numbered run's stem."""
        if (column := self.table.column_named(pattern)) is not None:
            return [column]
        if "," in pattern and all(
            listed := [self.columns_named(each.strip()) for each in pattern.split(",")]
        ):
            return [column for columns in listed for column in columns]
        first, _, last = (self.table.column_named(end) for end in pattern.partition(".."))
        if first is not None and last is not None:
            return list(range(first, last + 1))
        return [
            column
            for column, heading in enumerate(self.table.headings)
            if fnmatchcase(heading.casefold(), pattern.casefold())
            or stem_of(heading) == words_of(pattern) != ""
        ]

    def field_of(self, column: int) -> str:
        """The field that a heading suggests, if what stands under it agrees."""
        heading = self.heading(column)
        name, values = heading.field, self.table.values(column)
        if self.summed and (name == "id" or self.table.heading_cells.count(heading.stem) >= FEWEST_INTERVALS):
            return ""  # a meter's id, or one of the flags that go with each interval
        if name == "unit" and self.mostly(column, split_amount):
            return "quantity" if heading.rank != OWN_NAME else ""
        if name == "time" and self.mostly(column, is_written_date):
            return "date_from" if "start" in heading.words else "date"
        if heading.rank == OWN_NAME or not values:
            return name if heading.rank == OWN_NAME else ""
        if name == "kind":
            otherwise = "unit" if self.mostly(column, is_energy) else "item"
            return name if self.mostly(column, kind_named) else otherwise
        # Under "From" and "To", five digits are a meter's readings, not a spreadsheet's days.
        is_date = meanings if "date" in heading.stem.lower() else is_written_date
        if name in ("date", "date_from") and not self.mostly(column, is_date):
            is_slot = heading.words == "period" and self.mostly(column, str.isdigit)
            return "time" if is_slot or self.mostly(column, lambda text: minute_of(text) is not None) else ""
        if name in ("quantity", "distance", "sea_distance", "days", "trips", "power_kw", "water_litres"):
            return name if self.mostly(column, split_amount) else ""
        if name == "item" and self.mostly(column, split_amount):
            return ""
        # In a sheet with a column for each meter, one of them may be called "Plant".
        if heading.words in ("plant", "equipment") and self.only_rises(column):
            is_wide = all(self.heading(each).field != "quantity" for each in self.free())
            return "" if is_wide else name
        return name

    def only_rises(self, column: int) -> bool:
        """From row to row, in a file that may have its newest first."""
        try:
            numbers = [float(text.replace(",", "")) for text in self.table.values(column)]
        except ValueError:
            return False
        return len(numbers) > 1 and sorted(set(numbers)) in (numbers, numbers[::-1])


def is_energy(unit: str) -> bool:
    return unit.lower() in ("kvarh", "kvah") or (bool(key := unit_key(unit)) and dimension(key) == "energy")


def stem_of(heading: str) -> str:
    return " ".join(
        word for word in words_of(re.sub(r"\d+", " ", heading)).split() if word not in ("am", "pm")
    )
