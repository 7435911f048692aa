"""Ember's carbon intensity of electricity, as Our World in Data issues it, as the set `world-grid`."""

from collections.abc import Mapping
from decimal import Decimal

from babel import Locale
from babel.core import get_global

from ledger.calc.book import GRID, WORLD_GRID, spelling
from ledger.calc.factors import Factor
from ledger.calc.problems import quoted
from ledger.factors.publishers.cells import FactorFile, Rows, cell, figure, other_names, refusal

SET = "world-grid"
_FIRST_YEAR = 2020
_VALUE_HEADINGS = ("carbon intensity of electricity", "co2 intensity gco2 kwh")
_OWN_CODES = {"OWID_WRL": "world", "OWID_KOS": "XK"}
# The world's average in grams per kWh. Outside this, the file is in some other unit.
_LIKELY_AVERAGE = (Decimal(20), Decimal(1500))


def read(sheets: Mapping[str, Rows]) -> FactorFile | None:
    """None if the sheets are not Ember's. Raises InputError if they are, and cannot be used."""
    for rows in sheets.values():
        headings = [spelling(text) for text in rows[0][1]] if rows else []
        if headings[:3] == ["entity", "code", "year"]:
            if not cell(headings, 3).startswith(_VALUE_HEADINGS):
                raise refusal(
                    f"This table gives {quoted(cell(rows[0][1], 3))}, not electricity's carbon intensity."
                )
            return _factors(rows[1:])
    return None


def _factors(rows: Rows) -> FactorFile:
    found: dict[str, dict[int, tuple[int, str, Decimal]]] = {}
    remarks = []
    for number, cells in rows:
        if not (place := _place(cell(cells, 1))):
            continue
        if not (len(cells) > 3 and cells[2].isdecimal() and len(cells[2]) == 4):
            raise refusal(f"Row {number} needs a year and a figure. Download the file again.")
        year, grams = int(cells[2]), figure(cells[3], f"Row {number}")
        if year in found.setdefault(place, {}):
            raise refusal(f"Row {number} repeats {quoted(cells[0])} for {year}. Download the file again.")
        if grams:
            found[place][year] = (number, cells[0][:80], grams)
        elif year >= _FIRST_YEAR:
            what = "blank" if grams is None else "zero, which no life-cycle figure can be"
            remarks.append(f"Row {number} ({cells[0][:80]}, {year}) is {what}, so it gives no factor.")
    if not (world := found.get("world")):
        raise refusal("This Ember table has no rows for the world, so it is not whole. Download all of it.")
    if not _LIKELY_AVERAGE[0] <= world[max(world)][2] <= _LIKELY_AVERAGE[1]:
        raise refusal("This table's figures are not in grams per kWh. Download the file again.")
    latest = max(year for years in found.values() for year in years)
    factors = [
        _factor(place, year, *years[year], edition=f"data to {latest}")
        for place, years in found.items()
        for year in sorted(years)
        if year >= _FIRST_YEAR or year == max(years)
    ]
    return FactorFile(f"Ember's carbon intensity of electricity, to {latest}", factors, remarks)


def _place(code: str) -> str:
    """A country's two letters, or "world". Regions and other groups of countries have none."""
    successors = get_global("territory_aliases").get(code, ())
    return _OWN_CODES.get(code) or (successors[0] if len(successors) == 1 else "")


def _factor(place: str, year: int, number: int, entity: str, grams: Decimal, *, edition: str) -> Factor:
    country = "world average" if place == "world" else Locale("en").territories.get(place, entity)
    key, name = WORLD_GRID if place == "world" else f"{GRID}-{place.lower()}", f"Grid electricity, {country}"
    return Factor(
        set=SET,
        edition=edition,
        year=year,
        item=key,
        name=name,
        group="electricity",
        per="kWh",
        kg={"co2e": grams / 1000},
        traits=("life-cycle",),
        aliases=other_names((f"grid {entity}", f"grid {country}"), than=(key, name)),
        publisher="Ember, via Our World in Data",
        row=f"Row {number} ({entity}, {year})",
        licence="CC BY 4.0",
    )
