"""Turning a table's rows into the fields of entries."""

import re
import unicodedata
from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from functools import partial
from typing import Literal, NamedTuple

from ledger.calc.fields import FIELDS
from ledger.calc.numbers import plain
from ledger.calc.problems import quoted
from ledger.calc.reading import LONGEST_PERIOD_DAYS, Reader
from ledger.calc.units import convert, read_unit
from ledger.files.amounts import Amount, Amounts, may_mean
from ledger.files.dates import Dates, DoubtError, Moment, minute_of
from ledger.files.findings import UNREAD, Findings, place_of
from ledger.files.hints import READING, Source, find_sources
from ledger.files.layout import Layout
from ledger.files.naming import Namer
from ledger.files.options import DECIMAL_MARKS, Options
from ledger.files.screening import activity_rows
from ledger.files.sheets import Cells

# How exports keep text from being run as a formula.
GUARDED = re.compile(r"'*[=+\-@\t\r＝＋－＠]")

_NOTHING = frozenset({"-", "--", "–", "—", "n/a", "N/A", "NA", "null", "NULL"})
_FREE_TEXT = ("note", "reference", "id", "carrier", "facility")
_NUMBERS = [name for name, each in FIELDS.items() if each.type in ("number", "whole", "share")] + ["days"]
_NOT_ENERGY = ("kvarh", "kvah", "kvar", "kva")


class FileEntry(NamedTuple):
    place: int
    fields: dict[str, str]
    minute: int | None = None  # of the day, where the file gives times
    covers: Literal["", "day", "part"] = ""  # when it sums a meter's intervals


class RowReader:
    def __init__(
        self, sheet: int, layout: Layout, options: Options, reader: Reader, findings: Findings
    ) -> None:
        self._sheet, self._layout, self._options, self._findings = sheet, layout, options, findings
        self._country = reader.book.country
        self._set = {name: value.strip() for name, value in options.set.items() if value.strip()}
        # A value that is set fills the blanks of a column that was mapped, and replaces any other.
        self._columns = {
            name: column
            for name, column in layout.columns.items()
            if name in options.map or name not in options.set
        }
        dated = [self._columns[name] for name in ("date", "date_from") if name in self._columns]
        self._dates = Dates(
            partial(layout.table.cells_of, dated), order=self._date_order(dated), country=self._country
        )
        self._numbers = {
            name: self._amounts([column]) for name, column in self._columns.items() if name in _NUMBERS
        }
        self._quantities = self._amounts(layout.quantities)
        self._texts = [
            (name, column, name in _FREE_TEXT)
            for name, column in self._columns.items()
            if name not in (*_NUMBERS, "date", "date_from", "time")
        ]
        self._sources = find_sources(layout, options, reader, self._dates, self._quantities)
        self.namer = Namer(layout, options, reader, findings)

    def entries(self) -> Iterator[FileEntry]:
        findings, several = self._findings, len(self._sources) > 1
        for source in self._sources:
            for message in source.assumed:
                findings.add("assumed", message, place_of(self._sheet, 0, source.column))
        for number, cells in activity_rows(self._layout, self._options, findings, self._sheet):
            place = place_of(self._sheet, number)
            shared = self._shared_fields(cells, place)
            if shared.get("unit", "").lower() in _NOT_ENERGY:
                findings.add("left-out", f"Left out: {shared['unit']} is not energy used.", place)
                continue
            minute = self._read_dates(cells, shared, place)
            if self._layout.summed:
                yield from self._summed(cells, shared, place)
            elif several:
                filled = [each for each in self._sources if not _is_blank(cells[each.column or 0])]
                if not filled:
                    findings.add("left-out", "Left out: it has no amounts.", place)
                for source in filled:
                    at = place_of(self._sheet, number, source.column)
                    # Each column's heading knows better than what was set for them all.
                    yield FileEntry(at, self._entry(cells, shared | source.implied, source, at), minute)
            else:
                yield FileEntry(place, self._entry(cells, shared, self._sources[0], place), minute)

    def _date_order(self, columns: list[int]) -> str:
        headings = " ".join(self._layout.table.headings[column] for column in columns).lower()
        hint = re.search(r"\b(dd?.mm?|mm?.dd?).y", headings)
        return self._options.date_order or ("" if not hint else "dmy" if hint[0][0] == "d" else "mdy")

    def _amounts(self, columns: list[int]) -> Amounts:
        layout, table = self._layout, self._layout.table
        return Amounts(
            (
                lambda: (text for _, text in table.cells_of(columns)),
                lambda: (
                    text
                    for column in range(len(table.headings))
                    if layout.holds_numbers(column)
                    for text in table.values(column)
                ),
            ),
            mark=DECIMAL_MARKS.get(self._options.decimal, ""),
            country=self._country,
            # Spreadsheets save with semicolons where the comma marks decimals.
            expect_point=table.sheet.delimiter != ";",
        )

    def _shared_fields(self, cells: Cells, place: int) -> dict[str, str]:
        fields = dict(self._set)
        for name, column, is_free in self._texts:
            if (text := cells[column]) and (is_free or text not in _NOTHING):
                if text[0] == "'" and GUARDED.match(text, 1) and self._layout.table.sheet.delimiter:
                    text = text[1:]
                fields[name] = text if text.isascii() else unicodedata.normalize("NFC", text)
        for name, amounts in self._numbers.items():
            column = self._columns[name]
            if not _is_blank(cells[column]):
                number, unit, _ = self._amount(amounts, cells[column], name, place)
                fields[name] = number
                if unit := unit or self._layout.unit_of(column):
                    self._take_unit(fields, name, unit, place)
        return fields

    def _take_unit(self, fields: dict[str, str], name: str, unit: str, place: int) -> None:
        """For a number other than the quantity."""
        if fields[name] == UNREAD:
            return
        try:
            if name == "sewer_share" and unit == "%":
                fields[name] += "%"
            elif name in ("distance", "sea_distance", "water_litres"):
                wanted = "L" if name == "water_litres" else fields.setdefault("distance_unit", unit)
                given, assumed = read_unit(unit, self._country)
                fields[name] = plain(convert(Decimal(fields[name]), given, read_unit(wanted)[0]))
                if assumed:
                    self._findings.add(
                        "assumed", f"{quoted(unit)} was taken as {given}, as in {self._country}.", place
                    )
            else:
                raise ValueError(f"{quoted(unit)} has no place here. Give the number alone.")
        except ValueError as error:
            fields[name] = self._refuse(error, name, place)

    def _read_dates(self, cells: Cells, fields: dict[str, str], place: int) -> int | None:
        """Returns the time of day."""
        end, start = (
            self._moment(cells, "date", fields, place),
            self._moment(cells, "date_from", fields, place),
        )
        days = fields.pop("days", "")
        if end is None:
            return None
        if start:
            fields["date_from"] = (start.first or start.day).isoformat()
        elif "date_from" not in fields and not self._is_reading(fields):
            if days.isdigit() and 0 < int(days) <= LONGEST_PERIOD_DAYS and end.day.year > 100:
                fields["date_from"] = (end.day - timedelta(int(days) - 1)).isoformat()
            elif days and days != UNREAD:
                self._refuse(ValueError("Give a whole number of days, from 1."), "days", place)
            elif end.first:
                fields["date_from"] = end.first.isoformat()
        if (column := self._columns.get("time")) is not None:
            return time_in(cells[column])
        return start.minute if start else end.minute

    def _is_reading(self, fields: dict[str, str]) -> bool:
        return fields.get("kind", self._sources[0].implied.get("kind", "")).lower() == READING

    def _moment(self, cells: Cells, name: str, fields: dict[str, str], place: int) -> Moment | None:
        column = self._columns.get(name)
        if column is None or _is_blank(cells[column]):
            return None
        try:
            moment, assumed = self._dates.read(cells[column])
        except ValueError as error:
            fields[name] = self._refuse(error, name, place)
            return None
        if assumed:
            self._findings.add("assumed", assumed, place, name, "date_order")
        fields[name] = moment.day.isoformat()
        return moment

    def _entry(self, cells: Cells, fields: dict[str, str], source: Source, place: int) -> dict[str, str]:
        if source.column is not None and not _is_blank(text := cells[source.column]):
            fields["quantity"], unit, _ = self._amount(self._quantities, text, "quantity", place)
            if unit:
                self._take_cells_unit(cells, fields, unit, place)
        return self._completed(fields, source, place)

    def _completed(self, fields: dict[str, str], source: Source, place: int) -> dict[str, str]:
        for name, text in source.implied.items():
            if name != "unit" or "quantity" in fields:
                fields.setdefault(name, text)
        self.namer.complete(fields, source, place)
        return fields

    def _take_cells_unit(self, cells: Cells, fields: dict[str, str], unit: str, place: int) -> None:
        other = fields.get("unit", "")
        if other and may_mean(unit, other):
            return
        column = self._columns.get("unit")
        if column is not None and not _is_blank(cells[column]) and not may_mean(other, unit):
            error = ValueError(f"This is in {unit}, but the row's unit is {quoted(other)}. Make them agree.")
            fields["quantity"] = self._refuse(error, "quantity", place)
        fields["unit"] = unit

    def _summed(self, cells: Cells, fields: dict[str, str], place: int) -> Iterator[FileEntry]:
        columns = self._layout.quantities
        numbers = [
            self._amount(self._quantities, cells[column], "quantity", place + column + 1).number
            for column in columns
            if not _is_blank(cells[column])
        ]
        if not numbers:
            self._findings.add("left-out", "Left out: all its intervals are blank.", place)
            return
        if any(number.startswith("-") for number in numbers):
            self._findings.add("problem", "An interval is negative. Correct it, or leave it blank.", place)
        fields["quantity"] = UNREAD if UNREAD in numbers else plain(sum(map(Decimal, numbers), Decimal(0)))
        # Some files keep two spare columns for the day that the clocks go back.
        is_whole = len(numbers) >= len(columns) - len(columns) % 24
        yield FileEntry(
            place, self._completed(fields, self._sources[0], place), None, "day" if is_whole else "part"
        )

    def _amount(self, amounts: Amounts, text: str, name: str, place: int) -> Amount:
        try:
            amount = amounts.read(text)
        except ValueError as error:
            return Amount(self._refuse(error, name, place))
        if amount.assumed:
            self._findings.add("assumed", amount.assumed, place, name, "decimal")
        return amount

    def _refuse(self, error: ValueError, name: str, place: int) -> str:
        self._findings.add(
            "problem", str(error), place, name, error.remedy if isinstance(error, DoubtError) else ""
        )
        return UNREAD


def time_in(text: str) -> int | None:
    """The minute of the day in a column of times, or of half hours counted from 1."""
    if re.fullmatch(r"[1-9]\d?", text, re.ASCII):
        return (int(text) - 1) * 30
    return minute_of(text)


def _is_blank(text: str) -> bool:
    return not text or text in _NOTHING
