"""The entries that an abatement job can be expected to log."""

import math
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from ledger.calc.book import FactorBook
from ledger.calc.estimates import streams
from ledger.calc.estimates.declaring import Given
from ledger.calc.estimates.planned import Planned
from ledger.calc.numbers import ZERO, brief
from ledger.calc.problems import InputError
from ledger.calc.units import convert

SHOWER_US_GAL = Decimal(10)  # the middle of the guide's 7.5 to 12.5
WETTING_L_PER_FT2 = Decimal("0.003")
FILTERS_A_DAY = 2

_FULL_LOAD_TONS = 25
_WORKING_DAYS_A_WEEK = 5
_TO_LANDFILL = ("hazmat-hauler", "landfill_distance")
_TO_PLANT = ("high-hazard-hauler", "incinerator_distance")
_HAULS = {
    **dict.fromkeys(("friable", "non_friable", "lead_hazardous", "pcb_landfill"), _TO_LANDFILL),
    **dict.fromkeys(("pcb_incinerated", "mercury_lamps", "mercury_switches"), _TO_PLANT),
}


class Job:
    """`workings` and `warnings` fill as its entries are drawn up."""

    def __init__(self, given: Given, book: FactorBook, today: date) -> None:
        self.given, self.book = given, book
        self.days, self.crew = given.number("days"), given.number("crew")
        self.first: date = given.values.get("start", today)
        self.workings: list[str] = []
        self.warnings: list[str] = []

    def entries(self) -> list[Planned]:
        shared = {"date_from": self.first, "date": self._last_day(), "quality": "estimated"}
        plan = [*self._journeys(), *self._exits(), *self._consumables(), *self._manifests()]
        return [each._replace(fields=shared | each.fields) for each in plan]

    def _last_day(self) -> date:
        day, left = self.first, self.days - 1
        while left:
            day += timedelta(1)
            left -= day.weekday() < _WORKING_DAYS_A_WEEK
        return day

    def _journeys(self) -> Iterator[Planned]:
        given = self.given
        if (miles := given.maybe("base_distance")) is None:
            self.warnings.append("No distance from your base was given, so no crew travel is counted.")
            return
        trucks = given.number("crew_trucks")
        self.workings.append(
            f"Crew trips = {brief(trucks)} × ({brief(self.days)} days + 1 to collect equipment). "
            f"Each trailer makes 2 trips. Each trip is {brief(miles)} mi, there and back."
        )
        for name, item, trips in (
            ("crew_trucks", "crew-truck", trucks * (self.days + 1)),
            ("decon_trailers", "decon-trailer", given.number("decon_trailers") * 2),
            ("equipment_trailers", "equipment-trailer", given.number("equipment_trailers") * 2),
        ):
            if trips:
                route = {"distance": miles, "distance_unit": "mi", "round_trip": True, "trips": trips}
                yield Planned(name, {"kind": "trip", "item": item, "operator": "own", **route})

    def _exits(self) -> Iterator[Planned]:
        each_day = self.given.number("exits")
        exits = self.crew * self.days * each_day
        self.workings.append(
            f"Exits = {brief(self.crew)} workers × {brief(self.days)} days × {brief(each_day)} = "
            f"{brief(exits)}, each with one PPE kit."
        )
        if (litres := self.given.maybe("shower_water")) is None:
            litres = convert(exits * SHOWER_US_GAL, "us_gal", "L")
            self.workings.append(f"Shower water = {brief(exits)} × {SHOWER_US_GAL} US gal.")
        item = f"ppe-{self.given.text('ppe')}"
        yield Planned("exits", {"kind": "decon", "item": item, "quantity": exits, "water_litres": litres})

    def _consumables(self) -> Iterator[Planned]:
        given = self.given
        filters = (given.maybe("air_machines") or ZERO) * FILTERS_A_DAY * self.days
        wetting = (given.maybe("floor_tile") or ZERO) * WETTING_L_PER_FT2
        cartridges = ZERO if given.text("respirator") == "none" else self.crew * self.days
        for name, item, quantity, unit, rule in (
            (
                "respirator",
                f"{given.text('respirator')}-cartridges",
                cartridges,
                "pair",
                "a pair a worker a day",
            ),
            ("air_machines", "hepa-filter", filters, "each", f"{FILTERS_A_DAY} for each machine a day"),
            ("floor_tile", "wetting-agent", wetting, "L", f"{WETTING_L_PER_FT2} L a ft² of floor tile"),
            ("sheeting", "poly-sheeting", given.maybe("sheeting"), "m2", ""),
            ("bags", "disposal-bag", given.maybe("bags"), "each", ""),
            ("glove_bags", "glove-bag", given.maybe("glove_bags"), "each", ""),
        ):
            if quantity:
                if rule:
                    self.workings.append(f"The quantity of {item} is {brief(quantity)}: {rule}.")
                yield Planned(name, {"kind": "material", "item": item, "quantity": quantity, "unit": unit})

    def _manifests(self) -> Iterator[Planned]:
        items = streams.priced_streams(self.book)
        for name, stream, tons in self._waste():
            if stream not in items:
                raise InputError.at(name, f"There is no factor for {streams.STREAMS[stream][0]}.")
            fields = {"kind": "waste", "item": items[stream].key, "quantity": tons, "unit": "short_ton"}
            yield Planned(name, fields | self._haul(stream, tons))

    def _haul(self, stream: str, tons: Decimal) -> dict[str, object]:
        if stream == "spent_ppe":
            return {"distance": 0}  # it goes with the rest
        if stream not in _HAULS:
            return {}
        (hauler, distance), size = _HAULS[stream], self.given.maybe("load_size")
        if size is None and tons > _FULL_LOAD_TONS:
            self.warnings.append(f"{brief(tons, 1)} short tons are hauled as one load. Give a load size.")
        loads: dict[str, object] = {"trips": math.ceil(tons / size) if size else 1}
        if (miles := self.given.maybe(distance)) is None:
            return loads  # and pricing gives it the guide's default haul, if there is one
        return loads | {"vehicle": hauler, "distance": miles, "distance_unit": "mi", "round_trip": True}

    def _waste(self) -> Iterator[tuple[str, str, Decimal]]:
        """Each input that gives some, with its stream and its short tons."""
        given = self.given
        for name, pounds in streams.LB_PER_FT2.items():
            if area := given.maybe(name):
                tons = convert(area * pounds, "lb", "short_ton")
                self.workings.append(
                    f"{name.replace('_', ' ').capitalize()} = {brief(area)} ft² × {pounds} lb/ft² = "
                    f"{brief(tons)} short tons, as non-friable asbestos."
                )
                yield name, "non_friable", tons
        for name in ("friable", "non_friable", "mercury_lamps", "mercury_switches", "spent_ppe", "ordinary"):
            if given.maybe(name):
                yield name, name, given.number(name)
        for name in ("lead", "pcb", "untested"):
            if given.maybe(name):
                yield name, self._classified(name), given.number(name)

    def _classified(self, name: str) -> str:
        given = self.given
        if name == "lead":
            stream = streams.lead_stream(
                is_residential=given.is_yes("residential"), tclp_mg_l=given.maybe("tclp")
            )
            if stream == "lead_hazardous" and "tclp" not in given:
                self.warnings.append("With no TCLP result, non-residential lead debris counts as hazardous.")
            return stream
        needed = "pcb_ppm" if name == "pcb" else "year_built"
        if needed not in given:
            raise InputError.at(needed, "Give this: it decides how that waste is disposed of.")
        if name == "pcb":
            return streams.pcb_stream(given.number(needed))
        stream = streams.untested_stream(given.number(needed))
        if stream != "ordinary":
            year = streams.ASBESTOS_PRESUMED_BEFORE
            self.warnings.append(f"Untested material from before {year} counts as asbestos.")
        return stream
