"""Removing asbestos cement slate roofs, and trucking the slate to landfill."""

import math
from decimal import Decimal
from typing import NamedTuple

from ledger.calc.book import GRID, NoFactorError
from ledger.calc.estimates.declaring import Estimator, Given, Rows, Section, Setting, Value
from ledger.calc.estimates.results import Estimate, Figure, Table, mass
from ledger.calc.numbers import ONE, ZERO, brief, shown
from ledger.calc.problems import InputError, Problem
from ledger.calc.units import convert

SLATE_PER_BUILDING_AREA = Decimal("1.428")
KG_PER_M2 = Decimal("10.5")
ASBESTOS_SHARE = Decimal("0.1")
M2_A_DAY = 75
REMOVAL_LOW, REMOVAL_MEAN, REMOVAL_HIGH = Decimal("0.0124"), Decimal("0.0249"), Decimal("0.0373")
FIT_SCALE, FIT_POWER = Decimal("0.0038"), Decimal("-0.608")
TRUCK_TONNES = (1, 3, 5, 8, 10, 12, 15, 18)

_SMALLEST_TRUCK = Decimal("0.01")
# Each machine's name, the mean of six makers' watts, and the minutes that it runs a day.
_EQUIPMENT = {
    "shower_watts": ("Shower", Decimal("4833.3"), Decimal("21.4")),
    "filter_watts": ("Drain filter", Decimal(833), Decimal("21.4")),
    "cleaner_watts": ("HEPA cleaner", Decimal("2033.3"), Decimal(60)),
}


class Site(NamedTuple):
    name: str
    slate_m2: Decimal
    km: Decimal

    def loads(self, tonnes: Decimal) -> int:
        return math.ceil(self.slate_m2 * KG_PER_M2 / 1000 / tonnes)


class Truck(NamedTuple):
    tonnes: Decimal
    fitted: Decimal  # kg for each m2 of slate and km
    priced_as: int
    kg_per_km: Decimal

    def haul(self, sites: list[Site]) -> "Haul":
        return Haul(
            self.fitted * sum(site.slate_m2 * site.km for site in sites),
            self.kg_per_km * sum(site.loads(self.tonnes) * site.km * 2 for site in sites),
            sum(site.loads(self.tonnes) for site in sites),
        )


class Haul(NamedTuple):
    transport_kg: Decimal
    transport_whole_loads_kg: Decimal
    loads: int

    @property
    def cells(self) -> list[str]:
        return [shown(self.transport_kg), f"{self.loads:,}", shown(self.transport_whole_loads_kg)]


def compute(given: Given, setting: Setting) -> Estimate:
    sites, truck = _sites(given), _truck(given.number("truck"), setting)
    area = sum((site.slate_m2 for site in sites), ZERO)
    days = sum(math.ceil(site.slate_m2 / M2_A_DAY) for site in sites)
    per_m2, equipment_working = _removal_rate(given, setting)
    removal, haul, slate_kg = area * per_m2, truck.haul(sites), area * KG_PER_M2
    low, high, total = area * REMOVAL_LOW, area * REMOVAL_HIGH, removal + haul.transport_kg
    by_truck = {size: _truck(Decimal(size), setting).haul(sites) for size in TRUCK_TONNES}
    by_site = [(site, truck.haul([site])) for site in sites] if "file" in given else []
    tonnes, slate = brief(truck.tonnes), f"{brief(area, 2)} m²"
    km = "each district's km" if by_site else f"{brief(sites[0].km)} km"
    headings = ["Fitted transport, kg", "Loads", "Whole loads, kg"]
    return Estimate(
        amounts={
            "removal_kg": removal,
            "removal_low_kg": low,
            "removal_high_kg": high,
            **haul._asdict(),
            "total_kg": total,
        },
        figures=[
            Figure("Total CO₂e", mass(total), "removal and fitted transport"),
            Figure("Removal", mass(removal), f"published range {mass(low)} to {mass(high)}"),
            Figure("Transport, fitted", mass(haul.transport_kg), "one way, fully loaded"),
            Figure("Transport, whole loads", mass(haul.transport_whole_loads_kg), "there and back"),
            Figure("Slate", f"{shown(area, 0)} m²", f"weighing {mass(slate_kg)}"),
            Figure("Asbestos in it", mass(slate_kg * ASBESTOS_SHARE), "chrysotile"),
            Figure("Work days", f"{days:,}", f"for one crew, at {M2_A_DAY} m² a day"),
            Figure("Loads", f"{haul.loads:,}", f"of a {tonnes} t truck"),
        ],
        budget_kg=removal + haul.transport_whole_loads_kg,
        budget_basis="removal, and whole loads there and back",
        tables=[
            Table(
                "Truck sizes side by side",
                ["Truck", *headings],
                [[f"{size} t", *each.cells] for size, each in by_truck.items()],
            ),
            Table(
                "By district",
                ["District", "Slate, m²", "Removal, kg", *headings],
                [
                    [site.name, shown(site.slate_m2, 0), shown(site.slate_m2 * per_m2), *each.cells]
                    for site, each in by_site
                ],
            ),
        ],
        workings=[
            f"Slate = {SLATE_PER_BUILDING_AREA} × {brief(area / SLATE_PER_BUILDING_AREA, 2)} m² of building "
            f"= {slate}, at {KG_PER_M2} kg/m² = {mass(slate_kg)}.",
            *equipment_working,
            f"Removal = {slate} × {brief(per_m2, 6)} kg/m² = {mass(removal)}.",
            f"Fitted transport = {FIT_SCALE} × {tonnes}^{FIT_POWER} × {km} × "
            f"{'its slate area' if by_site else slate} = {mass(haul.transport_kg)}.",
            f"Whole loads = {haul.loads:,} × {km} × 2 × {brief(truck.kg_per_km)} kg/km "
            f"= {mass(haul.transport_whole_loads_kg)}.",
        ],
        warnings=_warnings(truck),
        details={
            "slate_area_m2": area,
            "slate_kg": slate_kg,
            "asbestos_kg": slate_kg * ASBESTOS_SHARE,
            "work_days": days,
            "by_truck": {size: each._asdict() for size, each in by_truck.items()},
            "by_district": [
                {"name": site.name, "removal_kg": site.slate_m2 * per_m2, **each._asdict()}
                for site, each in by_site
            ],
        },
    )


def _sites(given: Given) -> list[Site]:
    one = ("building_area", "distance")
    if "file" in given:
        if any(name in given for name in one):
            raise InputError.at("file", "Give either one building or a table of districts, and not both.")
        sizes = [
            (row.text("name") or f"Row {row.row}", row.number("building_area_m2"), row.number("distance_km"))
            for row in given.rows("file")
        ]
    elif missing := [name for name in one if name not in given]:
        raise InputError(Problem(name, "Give this, or a table of districts.") for name in missing)
    else:
        sizes = [("", given.number("building_area"), given.number("distance"))]
    return [Site(name, area * SLATE_PER_BUILDING_AREA, km) for name, area, km in sizes]


def _truck(tonnes: Decimal, setting: Setting) -> Truck:
    if tonnes < _SMALLEST_TRUCK:
        raise InputError.at("truck", "This could not carry one sheet of slate. Give its load in tonnes.")
    size = next((size for size in TRUCK_TONNES if size >= tonnes), TRUCK_TONNES[-1])
    return Truck(tonnes, FIT_SCALE * tonnes**FIT_POWER, size, _rate(f"truck-{size}t", "km", setting))


def _removal_rate(given: Given, setting: Setting) -> tuple[Decimal, list[str]]:
    """In kg per m2, with its working if it is not the published one."""
    if not any(name in given for name in _EQUIPMENT):
        return REMOVAL_MEAN, []
    runs = [
        (given.number(name) if name in given else mean, minutes)
        for name, (_, mean, minutes) in _EQUIPMENT.items()
    ]
    grid = _rate(GRID, "kWh", setting)
    daily = sum(watts * minutes for watts, minutes in runs) * grid / 60_000
    terms = " + ".join(f"{brief(watts)} W × {minutes} min" for watts, minutes in runs)
    working = f"Equipment = ({terms}) × {brief(grid)} kg/kWh = {shown(daily, 4)} kg a day, for {M2_A_DAY} m²."
    return daily / M2_A_DAY, [working]


def _rate(item: str, unit: str, setting: Setting) -> Decimal:
    try:
        rates = setting.book.rates(item, unit, setting.today)
    except NoFactorError as error:
        raise InputError.at("", str(error)) from None
    return sum((rate.co2e * convert(ONE, unit, rate.factor.per) for rate in rates), ZERO)


def _warnings(truck: Truck) -> list[str]:
    warnings, tonnes, least, most = [], brief(truck.tonnes), TRUCK_TONNES[0], TRUCK_TONNES[-1]
    if not least <= truck.tonnes <= most:
        warnings.append(
            f"A {tonnes} t truck is outside the range of the fit, {least} to {most} t, "
            "so its transport is extrapolated."
        )
    if truck.priced_as != truck.tonnes:
        warnings.append(
            f"No fuel use is published for a {tonnes} t truck, "
            f"so its whole loads are priced per km as the {truck.priced_as} t one."
        )
    return warnings


_DISTRICT = (
    Value("name", "District", "text", headings=("district", "district name", "city", "region", "site")),
    Value(
        "building_area_m2",
        "Building area",
        unit="m2",
        required=True,
        limit=10**12,
        headings=("area", "footprint", "건축면적", "면적"),
    ),
    Value(
        "distance_km", "Distance", unit="km", required=True, limit=20_000, headings=("haul", "dist", "거리")
    ),
)

ESTIMATOR = Estimator(
    key="slate",
    title="Asbestos slate removal",
    summary="Taking off asbestos cement roofs and trucking them to landfill, for one building or many.",
    sections=(
        Section(
            "The job",
            (
                Value("building_area", "Building area", unit="m2", limit=10**12, help="Its footprint."),
                Value("distance", "Distance to landfill", unit="km", limit=20_000, help="One way."),
                Value("truck", "Truck's load", unit="t", required=True, above_zero=True, limit=1000),
            ),
        ),
        Section(
            "Or many districts",
            (Rows("file", "Districts", _DISTRICT, "Each with its area of slate-roofed buildings."),),
            folded=True,
        ),
        Section(
            "Your own equipment",
            tuple(
                Value(name, f"{label}, watts", limit=1_000_000, help=f"The makers' mean is {brief(mean)}.")
                for name, (label, mean, _) in _EQUIPMENT.items()
            ),
            folded=True,
        ),
    ),
    compute=compute,
    outputs={
        "removal_kg": "By the published mean, or from the wattages given.",
        "removal_low_kg": "The low end of the published range.",
        "removal_high_kg": "The high end of the published range.",
        "transport_kg": "By the fitted model: one way, fully loaded.",
        "transport_whole_loads_kg": "By whole loads, there and back.",
        "loads": "Rounded up for each building or district.",
        "total_kg": "Removal and fitted transport.",
    },
    source="International Journal of Environmental Research and Public Health 2016, 13, 902 (Korea).",
    limits=(
        "It counts the power of the shower, drain filter and HEPA cleaner, and the truck's diesel. "
        "PPE, sheeting, scaffolding and the landfill itself are left out.",
        "The fitted transport suits a district. It understates one roof, whose part-loaded truck drives "
        "all the same: use whole loads for that.",
        "The published removal figures are for Korea's 2011 grid. Give wattages to use another grid.",
    ),
    example={"building_area": "120", "distance": "85", "truck": "5"},
    factor_sets=("kr-2013",),
)
