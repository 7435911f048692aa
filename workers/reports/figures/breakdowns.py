"""The tables of a report. A row has its names, and its amounts under `period` and `to_date`."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

import orjson

from ledger.calc.gases import GASES, POTENTIALS
from ledger.calc.numbers import ONE, ZERO, plain, stored
from ledger.calc.scopes import in_view
from ledger.calc.totals import Sums
from ledger.calc.units import convert, dimension
from ledger.chain import canonical
from workers.reports.figures.facts import Cell, Facts, Json
from workers.reports.figures.period import Period


class Part(NamedTuple):
    """Postings that no table tells apart, placed as the report's view places them."""

    cell: Cell
    sums: Sums
    rate: Json

    @property
    def factor(self) -> Json:
        return dict(self.rate["factor"])

    @property
    def kg(self) -> Decimal:
        return self.sums["co2e_kg"]


Rows = Iterator[tuple[Json, Mapping[str, Decimal]]]

_GAS_VOLUMES = ("m3", "ft3", "ccf", "mcf")
_USUAL_UNITS = {"volume": "L", "mass": "t", "energy": "kWh", "distance": "km", "freight": "t*km"}


def breakdowns(facts: Facts, period: Period, view: str) -> Json:
    spans = {
        "period": _parts(facts, view, period.holds),
        "to_date": _parts(facts, view, lambda month: True),
    }
    return {name: _table(spans, measure) for name, measure in _MEASURES.items()}


def _parts(facts: Facts, view: str, wanted: Callable[..., bool]) -> list[Part]:
    merged: defaultdict[Cell, Sums] = defaultdict(lambda: defaultdict(Decimal))
    for cell, sums in facts.cells.items():
        if sums["lines"] and wanted(cell.month):
            scope, category = in_view(view, cell.source, cell.scope, cell.category)
            into = merged[cell._replace(month=cell.month.min, zone="", scope=scope, category=category)]
            for name, amount in sums.items():
                into[name] += amount
    return [Part(cell, sums, facts.rates[cell.rate]) for cell, sums in merged.items()]


def _table(spans: Mapping[str, list[Part]], measure: Callable[[Part], Rows]) -> list[Json]:
    rows: defaultdict[bytes, dict[str, Sums]] = defaultdict(
        lambda: {span: defaultdict(Decimal) for span in spans}
    )
    for span, parts in spans.items():
        for part in parts:
            for names, amounts in measure(part):
                row = rows[canonical(names)]
                for name, amount in amounts.items():
                    # Every span gets every name, so that a reader need not guess at a missing one.
                    for each, sums in row.items():
                        sums[name] += stored(amount) if each == span else 0
    return [
        orjson.loads(names)
        | {span: {name: plain(amount) for name, amount in sums.items()} for span, sums in row.items()}
        for names, row in sorted(rows.items())
    ]


def _projects(part: Part) -> Rows:
    yield {"project": part.cell.project, "scope": part.cell.scope}, {"co2e_kg": part.kg}


def _modules(part: Part) -> Rows:
    yield {"module": part.cell.module}, {"co2e_kg": part.kg}


def _gases(part: Part) -> Rows:
    rest = part.kg
    for gas in GASES:
        if mass := part.sums[f"{gas}_kg"]:
            potential = ONE if gas == "co2" else POTENTIALS.get(part.rate["gwp"], {}).get(gas, ZERO)
            rest -= stored(mass * potential)
            yield {"gas": gas}, {"mass_kg": mass, "co2e_kg": mass * potential}
    yield {"gas": "unsplit"}, {"co2e_kg": rest}


def _potentials(part: Part) -> Rows:
    yield {"gwp": part.rate["gwp"]}, {"co2e_kg": part.kg}


def _quality(part: Part) -> Rows:
    """Without signs, so that a negative factor cannot take a share past the whole."""
    marks = {
        part.cell.quality: True,
        "supplier-specific": "supplier-specific" in part.factor["traits"],
        "stand-in": part.rate["stand_in"],
        "unconverted": part.rate["unconverted"],
    }
    yield from (({"mark": mark}, {"gross_kg": abs(part.kg)}) for mark, applies in marks.items() if applies)


def _instruments(part: Part) -> Rows:
    if part.cell.scope != 2:
        return
    quantity, per = part.sums["quantity"], part.factor["per"]
    kwh = convert(quantity, per, "kWh")
    share_left, kg_left = ONE, part.sums["market_kg"]
    covers = part.rate["market"]
    for index, cover in enumerate(covers, 1):
        share = Decimal(cover["share"])
        share_left -= share
        # The last cover takes what rounding has left, so that the rows sum to the market-based total.
        is_last = index == len(covers) and not share_left
        kg = (
            kg_left
            if is_last
            else stored(convert(quantity, per, cover["per"]) * share * Decimal(cover["kg"]))
        )
        kg_left -= kg
        names = {name: cover[name] for name in ("basis", "name", "kg", "per")}
        yield names, {"kwh": kwh * share, "co2e_kg": kg}
    if share_left:
        names = {"basis": "grid", "name": part.factor["name"], "kg": None, "per": None}
        yield names, {"kwh": kwh * share_left, "co2e_kg": kg_left}


def _quantities(part: Part) -> Rows:
    factor = part.factor
    if factor["part"] == "direct" and factor["group"] in ("fuel", "electricity", "water", "sewage"):
        per: str = factor["per"]
        unit = _USUAL_UNITS.get(dimension(per), per)
        if unit == "L" and (factor["group"] != "fuel" or per in _GAS_VOLUMES):
            unit = "m3"
        names = {"group": factor["group"], "name": factor["name"], "unit": unit}
        yield names, {"quantity": convert(part.sums["quantity"], per, unit)}


def _waste(part: Part) -> Rows:
    if part.sums["waste_kg"]:
        yield {"route": part.factor["route"]}, {name: part.sums[name] for name in ("waste_kg", "diverted_kg")}


def _factors(part: Part) -> Rows:
    names = {name: part.rate[name] for name in ("factor", "co2e", "gwp", "unconverted")}
    stand_in_lines = part.sums["lines"] * part.rate["stand_in"]
    yield names, {"quantity": part.sums["quantity"], "co2e_kg": part.kg, "stand_in_lines": stand_in_lines}


_MEASURES: dict[str, Callable[[Part], Rows]] = {
    "by_project": _projects,
    "modules": _modules,
    "gases": _gases,
    "potentials": _potentials,
    "quality": _quality,
    "scope2_instruments": _instruments,
    "quantities": _quantities,
    "waste": _waste,
    "factors": _factors,
}
