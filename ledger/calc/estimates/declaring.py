"""How an estimator is declared. Its page, API route, schema and command all follow from that."""

import csv
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal, NamedTuple

from ledger.calc.book import FactorBook
from ledger.calc.estimates.results import Estimate
from ledger.calc.log import Row

LARGEST_NUMBER = 999_999_999


@dataclass(frozen=True)
class Value:
    """A single input, or a table's column."""

    name: str
    label: str
    type: Literal["number", "whole", "share", "choice", "yes-no", "day", "text"] = "number"
    unit: str = ""  # a number may be given in another unit of the same kind, and is converted to this
    help: str = ""
    default: str = ""
    required: bool = False
    above_zero: bool = False
    limit: int = LARGEST_NUMBER  # the largest number, or the longest text
    choices: Mapping[str, str] = field(default_factory=dict)
    synonyms: Mapping[str, str] = field(default_factory=dict)  # of its choices
    headings: tuple[str, ...] = ()  # what else a file may call this column


@dataclass(frozen=True)
class Rows:
    """A table, from a file or a list. With no columns, its rows are entries."""

    name: str
    label: str
    columns: tuple[Value, ...] = ()
    help: str = ""
    required: bool = False
    positional: bool = False  # on the command line

    @property
    def layout(self) -> str:
        if not self.columns:
            return "Its columns are an entry's fields, such as item, quantity and unit. It needs no dates."
        needed = [column.name for column in self.columns if column.required]
        others = [column.name for column in self.columns if not column.required]
        return f"Columns: {', '.join(needed)}" + (f"; optionally {', '.join(others)}." if others else ".")


@dataclass(frozen=True)
class Pairs:
    """Items, each with what it changes to."""

    name: str
    label: str
    to: Literal["item", "vehicle", "distance"]
    help: str = ""


Input = Value | Rows | Pairs


class Section(NamedTuple):
    title: str
    inputs: tuple[Input, ...]
    folded: bool = False


@dataclass
class Given:
    """Inputs that have been read, or one row of a table. A blank one is absent."""

    values: dict[str, Any]
    row: int | None = None

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def number(self, name: str) -> Decimal:
        """One that is required, has a default, or is known to be there."""
        value: Decimal = self.values[name]
        return value

    def maybe(self, name: str) -> Decimal | None:
        return self.values.get(name)

    def text(self, name: str) -> str:
        return str(self.values.get(name, ""))

    def is_yes(self, name: str) -> bool:
        return bool(self.values.get(name))

    def rows(self, name: str) -> list["Given"]:
        return list(self.values.get(name, ()))

    def entries(self, name: str) -> list[Row]:
        return list(self.values.get(name, ()))

    def pairs(self, name: str) -> dict[str, Any]:
        return dict(self.values.get(name, {}))


class Setting(NamedTuple):
    """What an estimate is priced with."""

    book: FactorBook
    today: date
    fallback_sets: tuple[str, ...] = ()  # the method's own, which stand behind those that were chosen


@dataclass(frozen=True)
class Estimator:
    key: str
    title: str
    summary: str
    sections: tuple[Section, ...]
    compute: Callable[[Given, Setting], Estimate]  # raises InputError
    outputs: Mapping[str, str]  # the keys of its JSON, each with what it is
    source: str
    limits: tuple[str, ...]
    example: Mapping[str, object]  # as the API takes it
    factor_sets: tuple[str, ...] = ()
    factor_year: int | None = None  # with its own sets

    @property
    def inputs(self) -> dict[str, Input]:
        return {each.name: each for section in self.sections for each in section.inputs}


def published_rows(name: str) -> list[dict[str, str]]:
    with (Path(__file__).parent / "data" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
