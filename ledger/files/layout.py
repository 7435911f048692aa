"""Which column of a table gives which field, and what shape the table has."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from ledger.calc.problems import quoted
from ledger.calc.units import dimension
from ledger.files.amounts import CURRENCY_SIGNS, split_amount, unit_key
from ledger.files.dates import is_written_date, meanings, minute_of
from ledger.files.headings import BY_KEYWORD, NOT_ACTIVITY, OWN_NAME, Heading, read_heading, words_of
from ledger.files.items import NATURAL_GAS, kind_named, supply_mentioned
from ledger.files.options import Options
from ledger.files.table import Table

# A day of hourly values, on the day that the clocks go forward.
_FEWEST_INTERVALS = 23
_INTERVAL_WORDS = re.compile(r"(hh|p|sp|v|to|kw|ai)$|period|interval|slot|time|val|read|usage|cons|import")
_LABELS = re.compile(r"\b(id|no|number|ref|code|card|account|week|year|days?|row|flags?|status)\b")
_TARIFF = re.compile(r"\b(day|night|peak|offpeak|shoulder|weekend|evening)\b")
_EARLIER_READING = re.compile(r"\b(previous|prev|last|opening|start) (meter )?read(ing)?\b")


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

    def find_columns(self, options: Options) -> None:
        """Raises LayoutError. Whatever was found by then is kept, to show beside the question."""
        self.ignored = {
            column for name in options.ignore if (column := self.table.column_named(name)) is not None
        }
        self._take_mapped(options)
        series = self._interval_series()
        if self.quantities and set(self.quantities) <= set(series):
            self.quantities, self.summed = series if len(self.quantities) == 1 else self.quantities, True
        elif series and not self.quantities:
            self.quantities, self.summed = series, True
        self._take_named()
        self._take_dates_by_content(options)
        if not self.quantities and "quantity" not in options.set:
            self._take_quantities(options)
        self._drop_a_fleets_units(options)
        if "date" not in self.columns and "date" not in options.set:
            raise LayoutError(f"No column holds the date. {self.listing()}", "date")
        if not (self.quantities or {"quantity", "distance"} & {*self.columns, *options.set}):
            raise LayoutError(
                f"It is not clear which column holds the quantity. {self.listing()}", "quantity"
            )

    def listing(self) -> str:
        headings = self.table.headings
        more = f" and {len(headings) - 15} more" if len(headings) > 15 else ""
        return f"The columns are {', '.join(map(quoted, headings[:15]))}{more}."

    def _take_mapped(self, options: Options) -> None:
        for name, headings in options.map.items():
            found = [column for heading in headings for column in self.columns_named(heading)]
            if name == "quantity":
                self.quantities = list(dict.fromkeys(found))
            elif found:
                self.columns[name] = found[0]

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
            or _stem(heading) == words_of(pattern) != ""
        ]

    def _interval_series(self) -> list[int]:
        """A run of headings that differ only in a number or a time, as half-hourly data has."""
        runs: defaultdict[str, list[int]] = defaultdict(list)
        for column, heading in enumerate(self.table.headings):
            is_repeat = re.search(r" \(\d+\)$", heading)
            if re.search(r"\d", heading) and not is_repeat and column not in self.ignored:
                runs[_stem(heading)].append(column)
        fitting = [
            (not unit_key(stem), columns)
            for stem, columns in runs.items()
            if len(columns) >= _FEWEST_INTERVALS
            and (
                len(columns) in (48, 50, 96)
                or all(_INTERVAL_WORDS.match(w) or unit_key(w) for w in stem.split())
            )
            and not NOT_ACTIVITY.search(stem)
            and not re.search(r"meter|flag|status|type|quality", stem)
            and not is_written_date(self.table.headings[columns[0]])
            and any(self.mostly(column, split_amount) for column in columns)
        ]
        return min(fitting)[1] if fitting else []

    def _take_named(self) -> None:
        claims = []
        for column in self.free():
            if name := self._field_of(column):
                claims.append((self._rank(column, name), column, name))
        # With no column of kinds, this is a supplier's file, where a vehicle is one of ours by its plate.
        has_kinds = "kind" in {*self.columns, *(name for _, _, name in claims)}
        for rank, column, name in sorted(claims):
            if name not in self.columns and name != "quantity":
                self.columns[name] = column
                if rank != OWN_NAME or (name == "vehicle" and not has_kinds):
                    self.guessed.add(name)

    def _rank(self, column: int, name: str) -> int:
        heading = self.heading(column)
        if name != heading.field:
            return BY_KEYWORD
        if name == "date" and heading.ends_a_period:
            has_start = any(self._field_of(each) == "date_from" for each in range(len(self.table.headings)))
            return -1 if has_start else BY_KEYWORD
        return heading.rank

    def _field_of(self, column: int) -> str:
        """The field that a heading suggests, if what stands under it agrees."""
        heading = self.heading(column)
        name, values = heading.field, self.table.values(column)
        if self.summed and (
            name == "id" or self.table.heading_cells.count(heading.stem) >= _FEWEST_INTERVALS
        ):
            return ""  # a meter's id, or one of the flags that go with each interval
        if name == "unit" and self.mostly(column, split_amount):
            return "quantity" if heading.rank != OWN_NAME else ""
        if name == "time" and self.mostly(column, is_written_date):
            return "date_from" if "start" in heading.words else "date"
        if heading.rank == OWN_NAME or not values:
            return name if heading.rank == OWN_NAME else ""
        if name == "kind":
            return (
                name
                if self.mostly(column, kind_named)
                else "unit"
                if self.mostly(column, _is_energy)
                else "item"
            )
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
        if heading.words in ("plant", "equipment") and self._only_rises(column):
            is_wide = all(self.heading(each).field != "quantity" for each in self.free())
            return "" if is_wide else name
        return name

    def _only_rises(self, column: int) -> bool:
        """From row to row, in a file that may have its newest first."""
        try:
            numbers = [float(text.replace(",", "")) for text in self.table.values(column)]
        except ValueError:
            return False
        return len(numbers) > 1 and sorted(set(numbers)) in (numbers, numbers[::-1])

    def _take_dates_by_content(self, options: Options) -> None:
        if "date" in self.columns or "date" in options.set:
            return
        dated = [column for column in self.free() if self.mostly(column, is_written_date)]
        if len(dated) == 1:
            self.columns["date"] = dated[0]
        elif not dated and "date_from" in self.guessed:
            self.columns["date"] = self.columns.pop("date_from")

    def _take_quantities(self, options: Options) -> None:
        """One column by its heading; or where rows name no item or meter, every column of amounts."""
        free = self._without_run_hours(self.free(), options)
        named = self._readings_or_use([each for each in free if self._field_of(each) == "quantity"], options)
        rank = min((self.heading(each).rank for each in named), default=0)
        best = self._in_one_unit([each for each in named if self.heading(each).rank == rank], options)
        amounts = [column for column in free if self._holds_amounts(column)]
        one_thing_a_row = bool({"item", "asset", "kind"} & self.columns.keys())
        if rank >= BY_KEYWORD and one_thing_a_row and self._are_tariffs(named):
            self.quantities = named
            return
        heading = self.heading(best[0]) if best else Heading("")
        is_sure = heading.rank < BY_KEYWORD
        if heading.is_vague:
            # On a statement these are money, and beside other amounts they are a sum.
            has_unit = "unit" in {*self.columns, *options.set} or self.mostly(best[0], _has_a_unit)
            is_sure = (has_unit or "item" not in self.columns) and (
                one_thing_a_row or set(amounts) <= set(best)
            )
            best = best if is_sure else []
        if len(best) == 1 and (is_sure or one_thing_a_row):
            self.quantities = best
        elif not one_thing_a_row and not is_sure and "distance" not in self.columns:
            gas = [each for each in amounts if supply_mentioned(self.heading(each).words, "") == NATURAL_GAS]
            twice = set(gas) - set(self._in_one_unit(gas, options))
            self.quantities = [each for each in amounts if each not in twice]
        elif best:
            choices = " or ".join(quoted(self.table.headings[column]) for column in best[:6])
            raise LayoutError(f"The quantity could be in {choices}. Say which.", "quantity")

    def _without_run_hours(self, columns: list[int], options: Options) -> list[int]:
        """A fuel log notes each machine's hours. They are the quantity only of equipment entries."""
        kind = kind_named(options.set.get("kind", ""))
        if (
            {"kind", "power_kw"} & self.columns.keys()
            or "power_kw" in options.set
            or (kind and "power_kw" in kind.uses)
        ):
            return columns
        rest = [each for each in columns if unit_key(self.heading(each).unit) != "h"]
        return (
            rest
            if any(self._holds_amounts(each) and self.heading(each).field != "power_kw" for each in rest)
            else columns
        )

    def _readings_or_use(self, columns: list[int], options: Options) -> list[int]:
        """A bill gives its meter's readings beside the use, and only one of them suits the kind of entry."""
        kind = kind_named(options.set.get("kind", ""))
        registers = [each for each in columns if self.heading(each).is_a_register]
        if kind and kind.cumulative:
            return registers or columns
        is_bill = any(_EARLIER_READING.search(words_of(text)) for text in self.table.headings)
        if not registers or not (kind or is_bill):
            return columns
        if used := [each for each in columns if each not in registers and not self.heading(each).is_vague]:
            return used
        if kind and (is_bill or self._only_rises(registers[0])):
            raise LayoutError(
                f"{quoted(self.table.headings[registers[-1]])} holds a meter's readings, but {kind.key} "
                "entries take amounts used. Set the kind to meter, or say which column has the amounts.",
                "quantity",
            )
        return columns

    def _are_tariffs(self, columns: list[int]) -> bool:
        """Day and night units are parts of one bill, and both count."""
        headings = [self.heading(each) for each in columns]
        return len(headings) > 1 and all(
            _TARIFF.search(each.words) and _is_energy(each.unit) and not each.is_a_register
            for each in headings
        )

    def _in_one_unit(self, columns: list[int], options: Options) -> list[int]:
        """A gas bill gives its usage twice, by volume and as the energy that was billed."""
        units = {unit_key(self.heading(column).unit): column for column in columns}
        if (
            len(units) == len(columns)
            and all(units)
            and len({self.heading(each).words for each in columns}) == 1
        ):
            wanted = unit_key(options.set.get("unit", ""))
            fitting = [
                units[unit] for unit in units if (unit == wanted if wanted else dimension(unit) == "energy")
            ]
            return fitting or columns
        return columns

    def _holds_amounts(self, column: int) -> bool:
        text = self.table.headings[column]
        words = words_of(text)
        is_measured = self.heading(column).unit or re.search(r"\bmeter\b.*\d", words)
        is_other = (
            NOT_ACTIVITY.search(f"{words} {text}")
            or "total" in words.split()
            or self.heading(column).may_be_money
        )
        return (
            self.mostly(column, split_amount)
            and not is_other
            and bool(is_measured or not _LABELS.search(words))
        )

    def _drop_a_fleets_units(self, options: Options) -> None:
        """Beside "Gallons", a column called "Unit" numbers the vehicles."""
        column = self.columns.get("unit")
        if column is None or "unit" in options.map or not self.table.values(column):
            return
        if (
            len(self.quantities) == 1
            and self.heading(self.quantities[0]).unit
            and not self.mostly(column, unit_key)
        ):
            self.columns.setdefault("asset", self.columns.pop("unit"))


def _is_energy(unit: str) -> bool:
    return unit.lower() in ("kvarh", "kvah") or (bool(key := unit_key(unit)) and dimension(key) == "energy")


def _has_a_unit(text: str) -> bool:
    return all(split_amount(text) or [""])


def _stem(heading: str) -> str:
    return " ".join(
        word for word in words_of(re.sub(r"\d+", " ", heading)).split() if word not in ("am", "pm")
    )
