"""The UK government's conversion factors, as the set `uk-desnz`."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from ledger.calc.factors import Factor
from ledger.calc.gases import GASES, POTENTIALS
from ledger.factors.publishers import desnz_selection as selection
from ledger.factors.publishers.cells import FactorFile, Rows, other_names, refusal, worked_out
from ledger.factors.publishers.desnz_layouts import LOSSES_WTT_ROW, Cell, FlatFile, FullSet
from ledger.factors.publishers.desnz_selection import Choice, Measure, Row, Table
from ledger.factors.publishers.routes import waste_aliases, waste_name

SET = "uk-desnz"
_LICENCE = "Contains public sector information licensed under the Open Government Licence v3.0."
_GWP = "ar5"
_FIRST_YEAR_ON_AR5 = 2023
# Gases are rounded one by one, so they need not sum to the total exactly.
_ROUNDING_SHARE, _ROUNDING_KG = Decimal("0.005"), Decimal("0.00005")
# An edition may drop a few rows. One that lacks more than this, or any of the grid's, is not whole.
_MOST_ROWS_ABSENT = 30
_GRID_NOTES = {2026: "26% below 2025, reportedly in part by a change of method: not a site's saving"}
_CALORIFIC = {selection.GROSS_KWH: "Gross calorific value, as on bills", selection.GJ: "Net calorific value"}


def read(sheets: Mapping[str, Rows]) -> FactorFile | None:
    """None if the sheets are not DESNZ's. Raises InputError if they are, and cannot be used."""
    source = FlatFile.found_in(sheets) or FullSet.found_in(sheets)
    if source is None:
        return None
    if source.year < _FIRST_YEAR_ON_AR5:
        raise refusal(
            f"This is DESNZ's {source.year} edition. Those before {_FIRST_YEAR_ON_AR5} use other rows and "
            "warming potentials, and cannot be read. Put the factors that you need in a table of your own."
        )
    return _Edition(source).read()


class _Edition:
    def __init__(self, source: FlatFile | FullSet) -> None:
        self.source = source
        self.file = FactorFile(f"DESNZ conversion factors {source.year}, {source.layout}")
        self.absent: list[str] = []

    def read(self) -> FactorFile:
        for fuel in selection.FUELS:
            self._fuel(fuel, selection.FUEL, selection.FUEL_WTT, is_biogenic=fuel.key in selection.BLENDS)
        for fuel in selection.BIOFUELS:
            self._fuel(fuel, selection.BIOFUEL, selection.BIOFUEL_WTT, is_biogenic=True)
        absent_before = len(self.absent)
        self._grid()
        lacks_grid = self.absent[absent_before:]
        self._plain(selection.WATER, "water", selection.SUPPLY)
        self._plain(selection.SEWAGE, "sewage", selection.TREATMENT)
        self._plain(selection.FREIGHT, "vehicle", *selection.FREIGHT_VEHICLES)
        self._plain(selection.TRAVEL, "vehicle", *selection.PASSENGER_VEHICLES)
        for material in selection.MATERIALS:
            self._material(material)
        for stream in selection.STREAMS:
            self._waste(stream)
        if lacks_grid or len(self.absent) > _MOST_ROWS_ABSENT:
            raise refusal(
                f"This DESNZ {self.source.layout} is not whole: it lacks {len(self.absent)} of the rows that "
                f"are needed, such as {(lacks_grid or self.absent)[0]}. Download it again."
            )
        if not self.file.factors:
            raise refusal(f"Every factor in this DESNZ {self.source.layout} is blank. Download it again.")
        self.file.remarks += [f"The file has no row for {name}." for name in self.absent]
        return self.file

    def _fuel(self, fuel: Choice, table: Table, upstream: Table, *, is_biogenic: bool) -> None:
        for measure in fuel.measures:
            if burned := self._factor(table, fuel, measure, "fuel"):
                burned = replace(burned, note=_CALORIFIC.get(measure, ""))
                self.file.factors.append(
                    self._with_biogenic(burned, fuel.row, measure) if is_biogenic else burned
                )
                self._upstream(burned, "wtt", upstream, fuel, measure)

    def _grid(self) -> None:
        grid, kwh = selection.GRID, selection.KWH
        if generated := self._factor(selection.POWER, grid, kwh, "electricity"):
            generated = replace(generated, note=_GRID_NOTES.get(self.source.year, ""))
            self.file.factors.append(self._with_biogenic(generated, selection.GRID_BIOGENIC, kwh))
            self._upstream(generated, "wtt", selection.POWER_WTT, grid, kwh)
            self._upstream(generated, "losses", selection.LOSSES, grid, kwh)
            self._upstream(
                generated, "losses-wtt", selection.POWER_WTT, grid._replace(row=LOSSES_WTT_ROW), kwh
            )

    def _upstream(self, direct: Factor, part: str, table: Table, choice: Choice, measure: Measure) -> None:
        if found := self._factor(table, choice, measure, direct.group):
            self.file.factors.append(replace(found, part=part, note=_CALORIFIC.get(measure, ""), aliases=()))

    def _with_biogenic(self, factor: Factor, row: Row, measure: Measure) -> Factor:
        # That table has one row for kWh, neither gross nor net.
        measure = selection.KWH if measure == selection.GROSS_KWH else measure
        found = self._cell(selection.BIOGENIC, row, measure, "co2")
        if found is None or found.value is None:
            return factor
        kg = {**factor.kg, "co2_biogenic": found.value}
        return replace(factor, kg=kg, row=f"{factor.row}; biogenic CO2: {found.place}")

    def _plain(self, table: Table, group: str, *choices: Choice) -> None:
        for choice in choices:
            found = (self._factor(table, choice, measure, group) for measure in choice.measures)
            self.file.factors += filter(None, found)

    def _material(self, material: Choice) -> None:
        for origin, factor in self._by_column(selection.MATERIAL, material, selection.ORIGINS, "material"):
            if origin:
                key, words = f"{origin}-{material.key}", (*material.row.labels, *material.aliases)
                name = f"{origin.capitalize()} {material.name.lower().replace('pvc', 'PVC')}"
                aliases = other_names((f"{origin} {word}" for word in words), than=(key, name))
                factor = replace(factor, item=key, name=name, aliases=aliases)
            self.file.factors.append(factor)

    def _waste(self, stream: Choice) -> None:
        routes = self._by_column(selection.WASTE, stream, selection.DISPOSALS, "waste")
        for route, factor in routes:
            key, name = f"{stream.key}-{route}", waste_name(stream.name, route)
            words = (stream.key, *stream.aliases, *stream.row.labels)
            loop = ["closed-loop" if "Closed" in factor.row else "open-loop"] if route == "recycled" else []
            aliases = waste_aliases(words, route, *loop) + (["asbestos"] if stream.key == "asbestos" else [])
            self.file.factors.append(
                replace(
                    factor,
                    item=key,
                    name=name,
                    route=route,
                    traits=("includes-haul",),
                    aliases=other_names(aliases, than=(key, name)),
                )
            )

    def _by_column(
        self, table: Table, choice: Choice, columns: Mapping[str, str], group: str
    ) -> list[tuple[str, Factor]]:
        """Most of these cells are blank, since not every route or origin exists."""
        found = {}
        for offset, (column, word) in enumerate(columns.items()):
            row = Row(choice.row.number + offset, choice.row.labels, column)
            if factor := self._factor(
                table, choice._replace(row=row), selection.TONNES, group, optional=True
            ):
                found[word] = factor
        return list(found.items())

    def _factor(
        self, table: Table, choice: Choice, measure: Measure, group: str, *, optional: bool = False
    ) -> Factor | None:
        total = self._cell(table, choice.row, measure, "co2e")
        if total is None:
            return None
        if not total.value:
            if total.value is not None or not optional:
                what = "blank" if total.value is None else "zero, which is not credible"
                self.file.remarks.append(f"{total.place} ({total.label}) is {what}, so it gives no factor.")
            return None
        labels = [f"{label} {choice.row.column}" for label in choice.row.labels]
        if choice.row.column in ("Average laden", "Primary material production"):
            labels += choice.row.labels
        return Factor(
            set=SET,
            edition=str(self.source.year),
            year=self.source.year,
            item=choice.key,
            name=choice.name,
            group=group,
            per=measure.per,
            kg={"co2e": total.value, **self._gases(table, choice.row, measure, total)},
            gwp=_GWP,
            aliases=other_names((*choice.aliases, *map(str.strip, labels)), than=(choice.key, choice.name)),
            publisher=f"DESNZ, UK Government GHG Conversion Factors, {self.source.layout}",
            row=f"{total.place} ({total.label})",
            licence=_LICENCE,
            note=choice.note,
        )

    def _gases(self, table: Table, row: Row, measure: Measure, total: Cell) -> dict[str, Decimal]:
        """Masses of gas, from the publisher's parts in CO2e."""
        cells = {gas: self.source.cell(table, row, measure, gas) for gas in GASES}
        parts = {gas: found.value for gas, found in cells.items() if found and found.value is not None}
        assert total.value is not None
        if parts and abs(sum(parts.values()) - total.value) > total.value * _ROUNDING_SHARE + _ROUNDING_KG:
            self.file.remarks.append(
                f"The gases of {total.place} ({total.label}) do not sum to its total, so only that is kept."
            )
            return {}
        return {
            gas: kg if gas == "co2" else worked_out(kg / POTENTIALS[_GWP][gas]) for gas, kg in parts.items()
        }

    def _cell(self, table: Table, row: Row, measure: Measure, substance: str) -> Cell | None:
        found = self.source.cell(table, row, measure, substance)
        if found is None:
            words = ", ".join(filter(None, (row.labels[0], row.column, measure.label)))
            self.absent.append(f"“{words}” under “{table.sheet}”")
        return found
