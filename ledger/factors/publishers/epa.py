"""The US EPA's GHG Emission Factors Hub, as the set `us-epa`. It is one sheet of stacked tables."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from ledger.calc.book import GRID, spelling
from ledger.calc.factors import Factor
from ledger.calc.gases import GASES, POTENTIALS
from ledger.calc.problems import quoted
from ledger.calc.units import UNITS
from ledger.factors.publishers import epa_selection as selection
from ledger.factors.publishers.cells import FactorFile, Rows, cell, figure, other_names, refusal
from ledger.factors.publishers.epa_selection import Choice
from ledger.factors.publishers.routes import waste_aliases, waste_name

SET = "us-epa"
_TITLE = "Emission Factors for Greenhouse Gas Inventories"
_TABLE, _LABEL = 1, 2  # columns B and C
_FOOTNOTE = re.compile(r"(?<=[a-z)]) ?[A-F]\Z")
_MASS_HEADING = re.compile(r"\b(kg|g|lb) (?:co2 |ch4 |n2o )?(?:per )?(unit|gallon|scf|mmbtu|mwh|short ton)\Z")
_PERS = {
    "gallon": "us_gal",
    "scf": "ft3",
    "mmbtu": "mmBtu",
    "mwh": "MWh",
    "short ton": "short_ton",
    "vehicle mile": "mi",
    "passenger mile": "mi",
    "ton mile": "short_ton*mi",
    "short ton mile": "short_ton*mi",
}
_FEWEST_SUBREGIONS = 20

Line = tuple[int, list[str]]


def read(sheets: Mapping[str, Rows]) -> FactorFile | None:
    """None if the sheets are not the Hub. Raises InputError if they are, and cannot be used."""
    for rows in sheets.values():
        if any(_TITLE in cells for _, cells in rows[:5]):
            return _Hub(rows).read()
    return None


def _label(text: str) -> str:
    return spelling(_FOOTNOTE.sub("", text))


class _Table:
    def __init__(self, number: int, rows: Rows) -> None:
        self.name, self.rows = f"Table {number}", rows

    def lines(self, label: str, *, optional: bool = False) -> list[Line]:
        """The rows with this label, apart from headings that repeat it."""
        found = [(n, c) for n, c in self.rows if _label(cell(c, _LABEL)) == _label(label) and any(c[3:])]
        if not (found or optional):
            raise refusal(f"{self.name} of this EPA workbook lacks {quoted(label)}. Download it again.")
        return found

    def place(self, line: Line, *more: str) -> str:
        words = (" ".join(_FOOTNOTE.sub("", text).split()) for text in (line[1][_LABEL], *more))
        return f"{self.name}, row {line[0]} ({', '.join(words)[:200]})"

    def figure(self, line: Line, column: int) -> Decimal | None:
        return figure(cell(line[1], column), f"{self.name}, row {line[0]},")

    def gases(self, line: Line, first: int, gases: Sequence[str] = GASES) -> tuple[dict[str, Decimal], str]:
        """Kilograms of each gas in the columns from `first`, and the unit that their headings give."""
        found, pers = {}, set()
        for column, gas in enumerate(gases, first):
            above = [spelling(cell(cells, column)) for number, cells in self.rows if number < line[0]]
            unit = next(filter(None, map(_MASS_HEADING.search, reversed(above))), None)
            names_gas = len(gases) == 1 or any(text.startswith(f"{gas} factor") for text in above)
            if not (unit and names_gas):
                raise self.unknown_layout(f"the heading of its {gas.upper()} column")
            pers.add(unit[2])
            if (mass := self.figure(line, column)) is not None:
                found[gas] = mass * UNITS[unit[1]].size
        if len(pers) > 1:
            raise self.unknown_layout("the units in its headings")
        return found, pers.pop()

    def per(self, text: str) -> str:
        if spelling(text) not in _PERS:
            raise self.unknown_layout(f"the unit {quoted(text)}")
        return _PERS[spelling(text)]

    def heading(self, start: str) -> tuple[list[str], int]:
        """The row of the first cell that starts so, and its column."""
        for _, cells in self.rows:
            for column, text in enumerate(cells):
                if spelling(text).startswith(spelling(start)):
                    return cells, column
        raise self.unknown_layout(f"where its heading {quoted(start)} is")

    def unknown_layout(self, what: str) -> Exception:
        return refusal(
            f"{self.name} of this EPA workbook is damaged or has a new layout: {what} is not known."
        )


class _Hub:
    def __init__(self, rows: Rows) -> None:
        self.tables: dict[int, Rows] = {0: []}
        current = self.tables[0]
        for number, cells in rows:
            if found := re.fullmatch(r"Table (\d{1,2})", cell(cells, _TABLE), re.ASCII):
                current = self.tables.setdefault(int(found[1]), [])
            else:
                current.append((number, cells))
        self.year, self.gwp = _year_and_gwp(self.tables[0])
        self.file = FactorFile(f"EPA GHG Emission Factors Hub {self.year}")

    def read(self) -> FactorFile:
        self._plant_fuels()
        self._stationary_fuels()
        self._grids()
        self._vehicles(self._table(8), selection.FREIGHT_VEHICLES)
        self._vehicles(self._table(10), selection.PASSENGER_VEHICLES)
        self._waste()
        return self.file

    def _table(self, number: int) -> _Table:
        if number not in self.tables:
            raise refusal(f"This EPA workbook has no Table {number}, so it is not whole. Download it again.")
        return _Table(number, self.tables[number])

    def _plant_fuels(self) -> None:
        carbon, table = self._table(2), self._table(5)
        engines, vehicle = {}, ""
        for number, cells in table.rows:
            vehicle = _label(cell(cells, _LABEL)) or vehicle
            if vehicle == "construction mining equipment":
                engines[spelling(cell(cells, 3))] = (number, cells)
        for fuel in selection.PLANT_FUELS:
            line, engine = carbon.lines(fuel.label)[0], engines.get(spelling(fuel.engine))
            if engine is None:
                raise table.unknown_layout(f"where construction's {quoted(fuel.engine)} is")
            others, unit = table.gases(engine, 4, ("ch4", "n2o"))
            per = carbon.per(cell(line[1], 4))
            if per != table.per(unit):
                raise carbon.unknown_layout(f"the unit of {quoted(fuel.label)}")
            row = f"{carbon.place(line)}; Table 5, row {engine[0]} (Construction/Mining, {fuel.engine})"
            # The publisher's name for a fuel means its usual engine.
            named = fuel if "-" not in fuel.key else fuel._replace(label=fuel.name)
            self._add(named, "fuel", per, carbon.gases(line, 3, ("co2",))[0] | others, row)

    def _stationary_fuels(self) -> None:
        table = self._table(1)
        for fuel in selection.STATIONARY_FUELS:
            line = table.lines(fuel.label)[0]
            for first in (7, 4):
                kg, unit = table.gases(line, first)
                if fuel.key in selection.BIOGENIC and "co2" in kg:
                    kg["co2_biogenic"] = kg.pop("co2")
                note = "Higher heating value, as on bills" if unit == "mmbtu" else ""
                self._add(fuel, "fuel", table.per(unit), kg, table.place(line), note=note)

    def _grids(self) -> None:
        table = self._table(6)
        # Beside these stand the non-baseload rates, which are not for inventories.
        _, first = table.heading("Total Output Emission Factors")
        regions = [line for line in table.rows if re.fullmatch("[A-Z]{4}", cell(line[1], _LABEL))]
        if len(regions) < _FEWEST_SUBREGIONS:
            raise refusal(f"Table 6 of this EPA workbook has only {len(regions)} grids. Download it again.")
        average = table.lines("US Average")[0]
        choices = [
            (average, Choice(GRID, "Grid electricity, US average", "", "grid electricity|mains")),
            (average, Choice(f"{GRID}-us", "US average", "")),
        ]
        for line in regions:
            code = line[1][_LABEL]
            name = re.sub(rf"\A{code} \((.*)\)\Z", r"\1", cell(line[1], 3))[:80]
            choices.append(
                (line, Choice(f"{GRID}-{code.lower()}", f"{code}: {name}", code, f"{name}|egrid {code}"))
            )
        for line, choice in choices:
            kg, unit = table.gases(line, first)
            self._add(choice, "electricity", table.per(unit), kg, table.place(line, "total output"))

    def _vehicles(self, table: _Table, vehicles: Sequence[Choice]) -> None:
        for vehicle in vehicles:
            for line in table.lines(vehicle.label):
                unit = cell(line[1], 6)
                note = "Per passenger: give the number of people as trips" if "passenger" in unit else ""
                kg, _ = table.gases(line, 3)
                self._add(vehicle, "vehicle", table.per(unit), kg, table.place(line, unit), note=note)

    def _waste(self) -> None:
        table = self._table(9)
        table.heading("Metric Tons CO2e / Short Ton")
        headings = [_label(text) for text in table.heading("Recycled")[0]]
        # This table has kept to older warming potentials than the rest.
        stated = re.search(r"\b(AR[456]) GWP", " ".join(text for _, cells in table.rows for text in cells))
        for stream in selection.STREAMS:
            if not (lines := table.lines(stream.label, optional=stream.key in selection.NEWER_STREAMS)):
                self.file.remarks.append(f"Table 9 has no row for {quoted(stream.label)}.")
                continue
            line = lines[0]
            for heading, route in selection.ROUTES.items():
                if _label(heading) not in headings:
                    raise table.unknown_layout(f"where its column {quoted(heading)} is")
                if (tonnes := table.figure(line, headings.index(_label(heading)))) is not None:
                    words = filter(None, (stream.key, stream.label, *stream.aliases.split("|")))
                    aliases = "|".join(waste_aliases(list(words), route))
                    choice = Choice(f"{stream.key}-{route}", waste_name(stream.name, route), "", aliases)
                    factor = self._factor(choice, "waste", "short_ton", {"co2e": tonnes * 1000})
                    self.file.factors.append(
                        replace(
                            factor,
                            row=table.place(line, heading),
                            gwp=stated[1].lower() if stated else self.gwp,
                            route=route,
                            traits=("includes-haul",),
                            note="" if tonnes else "The publisher rounds this to zero",
                        )
                    )

    def _add(
        self, choice: Choice, group: str, per: str, kg: dict[str, Decimal], row: str, *, note: str = ""
    ) -> None:
        # With one gas blank, the others would pass for the whole.
        if len(kg) < len(GASES):
            self.file.remarks.append(f"{row} has a blank, so it gives no factor for {choice.key}.")
        else:
            self.file.factors.append(replace(self._factor(choice, group, per, kg), row=row, note=note))

    def _factor(self, choice: Choice, group: str, per: str, kg: dict[str, Decimal]) -> Factor:
        aliases = filter(None, (choice.label, *choice.aliases.split("|")))
        return Factor(
            set=SET,
            edition=str(self.year),
            year=self.year,
            item=choice.key,
            name=choice.name,
            group=group,
            per=per,
            kg=kg,
            gwp=self.gwp,
            aliases=other_names(aliases, than=(choice.key, choice.name)),
            publisher="US EPA, GHG Emission Factors Hub",
            licence="Public domain (a work of the US government)",
        )


def _year_and_gwp(preamble: Rows) -> tuple[int, str]:
    text = "|".join(text for _, cells in preamble for text in cells if text)
    if not (modified := re.search(r"Last Modified:[^|]*(20\d\d)", text, re.ASCII)):
        raise refusal("This EPA workbook does not say which year it is: it has no “Last Modified” line.")
    if stated := re.search(r"\|CH4\|(\d+(?:\.\d+)?)\|N2O\|(\d+)", text, re.ASCII):
        for basis, known in POTENTIALS.items():
            if (known["ch4"], known["n2o"]) == (Decimal(stated[1]), Decimal(stated[2])):
                return int(modified[1]), basis
    raise refusal("This EPA workbook does not give known warming potentials for CH4 and N2O at its top.")
