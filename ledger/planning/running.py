"""Running an estimator on input from any door. It needs no database."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from textwrap import shorten
from typing import Any

from ledger.calc.book import FactorBook
from ledger.calc.estimates.declaring import Estimator, Given, Input, Pairs, Rows, Section, Setting, Value
from ledger.calc.estimates.results import Estimate
from ledger.calc.fields import as_text
from ledger.calc.numbers import brief
from ledger.calc.problems import InputError, Problem, quoted
from ledger.calc.units import label
from ledger.factors.shipped import shipped_book
from ledger.files.limits import MEGABYTE
from ledger.files.options import DECIMAL_MARKS
from ledger.planning.entries import entries_in_file, entries_in_list
from ledger.planning.tables import TableReader
from ledger.planning.values import read_pairs, read_value
from projects.places import countries, country_code

LARGEST_SENT_BYTES = 5 * MEGABYTE
TOO_LARGE = "This table is over 5 MB or 50,000 listed rows. The estimate command takes larger ones."

_MOST = {str: LARGEST_SENT_BYTES, list: 50_000}
_LONGEST_BASIS = 1000
_DECIMAL = Value(
    "decimal",
    "Decimal mark in tables",
    "choice",
    choices={name: name.title() for name in DECIMAL_MARKS},
    help="Needed only if a table cannot show what 1,250 means.",
)
_COUNTRY = Value("country", "Country", "text", help="A code such as GB. It settles dates, numbers and tons.")
_FACTORS = Value("factors", "Factor sets", "text", help="Such as uk-desnz,rcp. The method's own come last.")
_FACTOR_YEAR = Value("factor_year", "Factor year", "whole", above_zero=True, limit=2200)


def sections_of(estimator: Estimator, *, in_project: bool) -> tuple[Section, ...]:
    """Its own, and one for what a project would otherwise settle."""
    inputs = [_FACTORS, _FACTOR_YEAR] if estimator.factor_sets and not in_project else []
    inputs += [] if in_project else [_COUNTRY]
    inputs += [_DECIMAL] if any(isinstance(each, Rows) for each in estimator.inputs.values()) else []
    title = "Factors and number format" if _FACTORS in inputs else "Number format"
    return (*estimator.sections, Section(title, tuple(inputs), folded=True)) if inputs else estimator.sections


def inputs_of(estimator: Estimator, *, in_project: bool) -> list[Input]:
    return [each for section in sections_of(estimator, in_project=in_project) for each in section.inputs]


def run_estimator(
    estimator: Estimator, raw: Mapping[str, object], *, today: date, book: FactorBook | None = None
) -> Estimate:
    """`book` is a project's. A table is a file's bytes, its text, or a list of objects. Raises InputError."""
    known = inputs_of(estimator, in_project=book is not None)
    setting = setting_for(estimator, raw, today=today, book=book)
    decimal = InputReader(setting.book, today).read([_DECIMAL], raw).text(_DECIMAL.name)
    reader = InputReader(setting.book, today, decimal)
    refuse_unknown(raw, known)
    given = reader.read(estimator.inputs.values(), raw)
    estimate = estimator.compute(given, setting)
    estimate.budget_basis = _budget_basis(estimator, estimate, given)
    estimate.warnings = list(dict.fromkeys([*estimate.warnings, *reader.remarks]))
    estimate.tables = [table for table in estimate.tables if table.rows]
    return estimate


def full_json(estimator: Estimator, estimate: Estimate) -> dict[str, Any]:
    return estimate.as_json(in_full=True) | {"source": estimator.source, "limits": list(estimator.limits)}


def refuse_unknown(raw: Mapping[str, object], known: Iterable[Input]) -> None:
    """A misspelt input would otherwise be lost silently."""
    names = [each.name for each in known]
    if unknown := [ascii(name)[1:-1][:60] for name in raw if name not in names]:
        raise InputError(
            Problem(name, f"There is no such input. Use {', '.join(names)}.") for name in unknown
        )


@dataclass
class InputReader:
    book: FactorBook
    today: date
    decimal: str = ""
    remarks: dict[str, None] = field(default_factory=dict)

    def read(self, inputs: Iterable[Input], raw: Mapping[str, object]) -> Given:
        """Raises InputError, with every problem found."""
        given = Given({})
        problems: list[Problem] = []
        for each in inputs:
            try:
                if (value := self._read(each, raw.get(each.name))) is not None:
                    given.values[each.name] = value
                elif not isinstance(each, Pairs) and each.required:
                    raise ValueError("This cannot be blank.")
            except InputError as error:
                problems += error.problems
            except ValueError as error:
                problems.append(Problem(each.name, str(error)))
        if problems:
            raise InputError(problems)
        return given

    def _read(self, each: Input, value: object) -> object:
        country = self.book.country
        if isinstance(each, Value):
            if not (text := as_text(value) or each.default):
                return None
            read, assumed = read_value(each, text, country=country)
            self.remarks |= {assumed: None} if assumed else {}
            return read
        if value in (None, "", [], {}):
            return None
        return (
            read_pairs(each, value, country=country) if isinstance(each, Pairs) else self._table(each, value)
        )

    def _table(self, table: Rows, value: object) -> object:
        mark = DECIMAL_MARKS.get(self.decimal, "")
        reader = TableReader(table, self.remarks, country=self.book.country, mark=mark)
        # These come in a request, which should not run for minutes.
        if isinstance(value, list | str) and len(value) > _MOST[type(value)]:
            raise ValueError(TOO_LARGE)
        if isinstance(value, list):
            return (
                reader.read_list(value) if table.columns else entries_in_list(table, value, today=self.today)
            )
        if not isinstance(value, bytes | str):
            raise ValueError("Give a list of rows, or the text of a CSV file.")
        content = value if isinstance(value, bytes) else as_text(value).encode()
        if table.columns:
            return reader.read_file(content)
        return entries_in_file(
            table, content, self.remarks, book=self.book, today=self.today, decimal=self.decimal
        )


def setting_for(
    estimator: Estimator, raw: Mapping[str, object], *, today: date, book: FactorBook | None = None
) -> Setting:
    """The project's sets, or those that were named, come first; the method's own fill their gaps."""
    if book is None:
        chosen = InputReader(FactorBook([]), today).read([_FACTORS, _FACTOR_YEAR, _COUNTRY], raw)
        keys = list(dict.fromkeys(chosen.text("factors").lower().replace(",", " ").split()))
        year = chosen.maybe("factor_year") or (None if keys else estimator.factor_year)
        country = country_code(chosen.text("country"))
        if country and country not in countries():
            raise InputError.at("country", f"{quoted(country)} is not a country's code, such as GB or US.")
        try:
            book = shipped_book(
                keys or estimator.factor_sets, year=int(year) if year else None, country=country
            )
        except InputError as error:
            raise InputError.at("factors", error.problems[0].message) from None
    fallback = tuple(key for key in estimator.factor_sets if all(each.key != key for each in book.sets))
    whole = FactorBook(
        [*book.sets, *shipped_book(fallback).sets],
        year=book.year,
        gwp=book.gwp,
        country=book.country,
        grid=book.grid,
        instruments=book.instruments,
    )
    return Setting(whole, today, fallback)


def _budget_basis(estimator: Estimator, estimate: Estimate, given: Given) -> str:
    """Enough for a budget's revision to say where its figure came from."""
    said = []
    for name, value in given.values.items():
        each = estimator.inputs[name]
        if isinstance(each, Rows):
            said.append(f"{each.label}: {len(value):,} rows")
        elif isinstance(each, Value) and as_text(value) != each.default:
            text = brief(value) if isinstance(value, Decimal) else as_text(value)
            said.append(f"{each.label}: {text} {label(each.unit) if each.unit else ''}".strip())
    basis = f"{estimator.title} estimate ({estimate.budget_basis}). {'; '.join(said)}."
    return shorten(basis, _LONGEST_BASIS, placeholder=" …")
