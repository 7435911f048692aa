"""Reading a table of factors that a person made, with every problem found at once.

It is either the product's own table, or a long one with a row for each substance.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from ledger.calc.book import spelling
from ledger.calc.factors import GROUPS, OWN_SET, PARTS, TRAITS, WASTE_ROUTES, Factor
from ledger.calc.gases import POTENTIALS, SUBSTANCES
from ledger.calc.problems import InputError, Problem, quoted
from ledger.calc.units import dimension, label, read_unit
from ledger.factors.plausible import mass_problems
from ledger.factors.publishers.cells import FactorFile, Rows, figure, refusal
from ledger.factors.shipped import shipped_factors, shipped_keys
from ledger.factors.table import COLUMNS, factor_from_row

MOST_FACTORS = 20_000
_LONG_COLUMNS = ("substance", "kg")
_KEY = re.compile(r"[a-z0-9]+([-.][a-z0-9]+)*")
_LONGEST = {"set": 40, "edition": 60, "item": 60, "name": 120, "aliases": 2000}
_CHOICES: dict[str, Collection[str]] = {
    "group": GROUPS,
    "part": PARTS,
    "gwp": POTENTIALS,
    "route": WASTE_ROUTES,
}
_DIMENSIONS = {
    "electricity": ("energy",),
    "water": ("volume",),
    "sewage": ("volume",),
    "vehicle": ("distance", "freight"),
    "ppe": ("count",),
}


def read(sheets: Mapping[str, Rows]) -> FactorFile | None:
    """None if no sheet has the headings. Raises InputError with each row's problem."""
    for rows in sheets.values():
        headings = [spelling(text).replace(" ", "_") for text in rows[0][1]] if rows else []
        if {"set", "item"} <= set(headings):
            _check_headings(headings)
            if not 1 < len(rows) <= MOST_FACTORS + 1:
                raise refusal(f"A table of factors needs from 1 to {MOST_FACTORS:,} rows under its headings.")
            return _Table(headings).read(rows[1:])
    return None


def unit_problem(group: str, per: str) -> str:
    """Why no activity could use a factor of this group per this unit, if none could."""
    if group in _DIMENSIONS and dimension(per) not in _DIMENSIONS[group]:
        measures = " or ".join(_DIMENSIONS[group])
        return f"A factor for {GROUPS[group]} is per unit of {measures}, not per {label(per)}."
    return ""


def _check_headings(headings: list[str]) -> None:
    for heading in filter(None, headings):
        if heading not in (*COLUMNS, *_LONG_COLUMNS):
            raise refusal(f"The column {quoted(heading)} is not known. Use {', '.join(COLUMNS)}.")
        if headings.count(heading) > 1:
            raise refusal(f"There are two columns headed {quoted(heading)}. Keep one.")
    for heading in ("per", *(_LONG_COLUMNS if set(_LONG_COLUMNS) & set(headings) else ())):
        if heading not in headings:
            raise refusal(f"This table of factors needs a column headed {quoted(heading)}.")


class _Table:
    def __init__(self, headings: list[str]) -> None:
        self.headings = headings
        self.file = FactorFile("Table of factors")
        self.problems: list[Problem] = []
        self.found: dict[tuple[object, ...], tuple[int, Factor]] = {}
        self.shipped = {
            (key, factor.item): factor
            for key in shipped_keys()
            for factor in shipped_factors(key)
            if factor.part == "direct"
        }
        self.groups = {item: factor.group for (_, item), factor in self.shipped.items()}

    def read(self, rows: Rows) -> FactorFile:
        for number, cells in rows:
            try:
                self._take(number, cells)
            except InputError as error:
                self.problems += error.in_row(number)
        self.problems += self._problems_between_rows()
        if self.problems:
            raise InputError(sorted(self.problems, key=lambda problem: problem.row or 0))
        if not self.found:
            raise refusal("Every figure in this table is blank. A blank is no factor, never zero.")
        self.file.factors = _with_editions([factor for _, factor in self.found.values()])
        return self.file

    def _take(self, number: int, cells: list[str]) -> None:
        row = dict.fromkeys(COLUMNS, "") | dict(zip(self.headings, cells, strict=False))
        if any(cells[len(self.headings) :]) or row.get(""):
            raise InputError.at(
                "", "This row has a cell with no heading. Write numbers with a decimal point."
            )
        if is_long := "substance" in self.headings:
            substance = row.get("substance", "").lower()
            if substance not in SUBSTANCES:
                raise InputError.at("substance", f"Use one of {', '.join(SUBSTANCES)}.")
            row[substance] = row.get("kg", "")
        kg = _masses(row)
        if not kg:
            self.file.remarks.append(f"Row {number} is blank, so it gives no factor.")
            return
        factor = replace(factor_from_row(self._settled(row, number)), kg=kg)
        place = (factor.set, factor.edition, factor.item, factor.year, factor.part, factor.per)
        if place in self.found:
            first, earlier = self.found[place]
            if not is_long or earlier.kg.keys() & kg.keys():
                raise InputError.at("item", f"Row {first} already gives this factor. Keep one.")
            number, factor = first, replace(earlier, kg={**earlier.kg, **kg})
        self.found[place] = (number, factor)

    def _settled(self, row: dict[str, str], number: int) -> dict[str, str]:
        """The row checked, with what it leaves blank taken from the shipped item of the same key."""
        row = (
            row
            | {name: row[name].lower() for name in ("set", "item", *_CHOICES)}
            | dict.fromkeys(SUBSTANCES, "")
        )
        if like := self.shipped.get((row["set"], row["item"])):
            given = {"name": like.name, "group": like.group, "route": like.route, "gwp": like.gwp}
            given |= {"traits": "|".join(like.traits)}
            row |= {name: text for name, text in given.items() if not row[name]}
        defaults = {"name": row["item"], "group": self.groups.get(row["item"], ""), "row": f"Row {number}"}
        row |= {name: text for name, text in defaults.items() if not row[name]}
        problems = list(_problems(row))
        try:
            row["per"] = read_unit(row["per"])[0]
            if message := unit_problem(row["group"], row["per"]):
                problems.append(Problem("per", message))
        except ValueError as error:
            problems.append(Problem("per", str(error)))
        if like and like.group != row["group"]:
            problems.append(Problem("group", f"In this set, {like.item} is {GROUPS[like.group]}."))
        if problems:
            raise InputError(problems)
        return row

    def _problems_between_rows(self) -> Iterator[Problem]:
        groups: dict[tuple[str, str], str] = {}
        for number, factor in self.found.values():
            direct = (factor.set, factor.edition, factor.item, factor.year, "direct", factor.per)
            if direct not in self.found:
                yield Problem(
                    "part", "An upstream part needs a direct row of the same year and unit.", number
                )
            if factor.kg.keys() & {"ch4", "n2o"} and not factor.gwp:
                message = f"CH4 and N2O are masses, so say which potentials apply: {', '.join(POTENTIALS)}."
                yield Problem("gwp", message, number)
            for problem in mass_problems(factor.group, factor.kg, factor.gwp):
                yield problem._replace(row=number)
            if groups.setdefault((factor.set, factor.item), factor.group) != factor.group:
                yield Problem("group", f"An earlier row gives {factor.item} another group.", number)


def _masses(row: Mapping[str, str]) -> dict[str, Decimal]:
    kg = {}
    for substance in SUBSTANCES:
        try:
            if (mass := figure(row[substance], "This cell", signed=substance.startswith("co2"))) is not None:
                kg[substance] = mass
        except InputError as error:
            raise InputError.at(substance, error.problems[0].message) from None
    return kg


def _problems(row: Mapping[str, str]) -> Iterator[Problem]:
    for name in COLUMNS:
        if len(row[name]) > (longest := _LONGEST.get(name, 500)):
            yield Problem(name, f"Use at most {longest} characters.")
    for name in ("set", "item"):
        if not _KEY.fullmatch(row[name]):
            yield Problem(name, f"{quoted(row[name])} is not a key. Use letters, digits and hyphens.")
    if row["set"] == OWN_SET:
        yield Problem("set", "This name is kept for a project's own factors. Choose another.")
    if row["year"] and not re.fullmatch(r"(19[5-9]|2[01]\d)\d", row["year"], re.ASCII):
        yield Problem("year", f"{quoted(row['year'])} is not a year. Leave it blank for any year.")
    for name, choices in _CHOICES.items():
        if row[name] not in choices and (row[name] or name == "group"):
            yield Problem(name, f"Use one of {', '.join(choices)}.")
    if set(filter(None, row["traits"].split("|"))) - TRAITS.keys():
        yield Problem("traits", f"Use any of {', '.join(TRAITS)}, parted by |.")


def _with_editions(factors: list[Factor]) -> list[Factor]:
    """Rows that name no edition make one, named for their set's latest year."""
    latest: dict[str, int] = {}
    for factor in factors:
        latest[factor.set] = max(latest.get(factor.set, 0), factor.year or 0)
    return [replace(each, edition=each.edition or str(latest[each.set] or "undated")) for each in factors]
