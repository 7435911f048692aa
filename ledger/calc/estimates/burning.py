"""Greenhouse gases and air pollutants from burning, for a place or its districts."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from ledger.calc.estimates import planned
from ledger.calc.estimates.changes import WHAT_IF
from ledger.calc.estimates.declaring import Estimator, Given, Rows, Section, Setting, Value
from ledger.calc.estimates.results import Estimate, Figure, Table, mass
from ledger.calc.gases import POLLUTANTS
from ledger.calc.log import Priced
from ledger.calc.numbers import ZERO, brief, shown
from ledger.calc.problems import InputError, quoted
from ledger.calc.reading import name_key

# PM2.5 is part of PM10.
_IN_POLLUTANT_TOTAL = tuple(f"{name}_kg" for name in POLLUTANTS if name != "pm25")
_REPORTED = ("co2e_kg", "co2_biogenic_kg", *(f"{name}_kg" for name in POLLUTANTS))

Sums = defaultdict[str, Decimal]

_POPULATION = Value("population", "People who burn their waste", help="Such as those who live on farms.")
_CROP_AREA = Value("crop_area", "Area of crops", unit="ha", headings=("cultivated area", "cultivation area"))
# Each is named as the item that prices it.
_DIRECT = (
    Value("open_waste", "Waste burned in the open", unit="t", help="If known, in place of the people."),
    Value("wood_fireplace", "Wood in fireplaces", unit="t"),
    Value("wood_stove", "Wood in stoves", unit="t"),
    Value("beef_underfired", "Beef on underfired grills", unit="t"),
    Value("pork_underfired", "Pork on underfired grills", unit="t"),
    Value("poultry_underfired", "Poultry on underfired grills", unit="t"),
    Value("meat_griddle", "Meat on griddles", unit="t"),
    Value("forest_fire", "Forest burned", unit="ha"),
    Value("building_fire", "Building fires", "whole", headings=("building fires", "fires")),
    Value("cremation", "Cremations", "whole", headings=("cremations",)),
)
_DISTRICTS = Rows(
    "districts",
    "Districts",
    (
        Value("name", "District", "text", required=True, limit=100, headings=("district", "zone")),
        Value("area_km2", "Area", unit="km2", above_zero=True, headings=("land area",)),
        Value("weight", "Weight", limit=10**12, headings=("population", "residents", "households", "share")),
        replace(_POPULATION, name="burning_population", headings=("farm population", "rural population")),
        _CROP_AREA,
        *_DIRECT,
    ),
    "What is given for the whole place is shared among them by weight, such as population.",
)


def compute(given: Given, setting: Setting) -> Estimate:
    workings: list[str] = []
    districts = given.rows("districts")
    plan = [*_activity(given, given, setting, workings), *planned.from_table("file", given.entries("file"))]
    plan += [each for district in districts for each in _activity(district, given, setting, [])]
    if not plan:
        raise InputError.at("", "Say what is burned: give people, an area of crops, or an amount.")
    log = planned.price_plan(plan, setting)
    estimate = planned.plan_estimate(log, given, setting, basis="from burning")
    estimate.workings[:0] = workings
    whole = _summed(log)
    pollutants, biogenic = _pollutant_total(whole), whole["co2_biogenic_kg"]
    estimate.amounts["pollutant_total_kg"] = pollutants
    estimate.figures += [
        Figure("Biogenic CO₂", mass(biogenic), "beside the total"),
        Figure("Air pollutants", mass(pollutants), "with PM2.5 counted in PM10"),
    ]
    area = given.maybe("area")
    if area is None and districts and all("area_km2" in each for each in districts):
        area = sum((each.number("area_km2") for each in districts), ZERO)
    if area:
        estimate.amounts["per_km2"] = {name: kg / area for name, kg in _reported(whole).items()}
        remark = f"and {mass(pollutants / area)} of air pollutants"
        estimate.figures.append(Figure("CO₂e per km²", mass(whole["co2e_kg"] / area), remark))
    by_item: defaultdict[str, list[Priced]] = defaultdict(list)
    for priced in log:
        by_item[priced.lines[0].rate.factor.name if priced.lines else priced.activity.item].append(priced)
    rows = [[name, *_cells(_summed(entries))] for name, entries in by_item.items()]
    estimate.tables = [table for table in estimate.tables if table.title != "By source"]
    estimate.tables.append(Table("By what is burned", ["Burned", *_HEADINGS], rows))
    if districts or any(priced.activity.zone for priced in log):
        _add_districts(estimate, log, districts)
    return estimate


def _activity(place: Given, given: Given, setting: Setting, workings: list[str]) -> Iterator[planned.Planned]:
    """Of the whole place, whose inputs are `given`, or of one district."""

    def burn(name: str, item: str, quantity: Decimal, unit: str) -> planned.Planned:
        fields = {"kind": "burn", "date": setting.today, "item": item, "quantity": quantity, "unit": unit}
        blamed = name if place is given else _DISTRICTS.name
        return planned.Planned(
            blamed, {**fields, "zone": place.text("name"), "quality": "estimated"}, place.row
        )

    if (people := place.maybe("population" if place is given else "burning_population")) is not None:
        if "open_waste" in place:
            blamed = "open_waste" if place is given else _DISTRICTS.name
            raise InputError.at(blamed, "Give the waste or the people who burn it, and not both.", place.row)
        each, share = given.number("waste_per_person"), given.number("share_burned")
        tonnes = people * each * share
        workings.append(
            f"Waste burned = {brief(people)} people × {brief(each)} t a year × {brief(share * 100)}% = "
            f"{brief(tonnes, 1)} t."
        )
        yield burn("population", "open-waste", tonnes, "t")
    if (hectares := place.maybe("crop_area")) is not None:
        if (loading := given.maybe("fuel_loading")) is None:
            raise InputError.at("fuel_loading", "Give the residue burned on each hectare: none is published.")
        workings.append(
            f"Residue = {brief(hectares)} ha × {brief(loading)} t/ha = {brief(hectares * loading)} t."
        )
        yield burn("crop_area", given.text("crop"), hectares * loading, "t")
    for each_input in _DIRECT:
        if (amount := place.maybe(each_input.name)) is not None:
            yield burn(each_input.name, each_input.name.replace("_", "-"), amount, each_input.unit or "each")


def _add_districts(estimate: Estimate, log: list[Priced], districts: list[Given]) -> None:
    by_zone: defaultdict[str, list[Priced]] = defaultdict(list)
    for priced in log:
        by_zone[name_key(priced.activity.zone)].append(priced)
    shared = by_zone.pop("", [])
    named: dict[str, Given] = {}
    for district in districts:
        if named.setdefault(name_key(district.text("name")), district) is not district:
            raise InputError.at(
                "districts", f"{quoted(district.text('name'))} is listed twice.", district.row
            )
        if shared and "weight" not in district:
            message = "Give it a weight, such as its population, to share the whole place's activity by."
            raise InputError.at("districts", message, district.row)
    weights = sum((each.maybe("weight") or ZERO for each in districts), ZERO)
    if shared and districts and not weights:
        raise InputError.at("districts", "The weights add up to zero, so nothing can be shared by them.")
    for key, (first, *_) in by_zone.items():
        named.setdefault(key, Given({"name": first.activity.zone}))
    if shared and not districts:
        by_zone[""], named[""] = shared, Given({"name": "No district"})
    elif shared:
        estimate.workings.append(f"The whole place's activity is shared by weight, out of {brief(weights)}.")
    to_share, results, rows = _summed(shared), {}, []
    for key, district in named.items():
        sums, area = _summed(by_zone[key]), district.maybe("area_km2")
        for name in _REPORTED if weights else ():
            sums[name] += to_share[name] * (district.maybe("weight") or ZERO) / weights
        per_km2 = {name: kg / area for name, kg in _reported(sums).items()} if area else None
        results[district.text("name")] = {**_reported(sums), "per_km2": per_km2}
        densities = [shown(per_km2[name]) if per_km2 else "" for name in ("co2e_kg", "pollutant_total_kg")]
        rows.append([district.text("name"), *_cells(sums), *densities])
    estimate.amounts["by_district"] = results
    headings = ["District", *_HEADINGS, "CO₂e per km², kg", "Pollutants per km², kg"]
    estimate.tables.append(Table("By district", headings, rows))


def _summed(log: list[Priced]) -> Sums:
    sums: Sums = defaultdict(Decimal)
    for line in (line for priced in log for line in priced.lines):
        for name in _REPORTED:
            sums[name] += line.amounts.get(name, ZERO)
    return sums


def _pollutant_total(sums: Sums) -> Decimal:
    return sum((sums[name] for name in _IN_POLLUTANT_TOTAL), ZERO)


def _reported(sums: Sums) -> dict[str, Decimal]:
    return {name: sums[name] for name in _REPORTED} | {"pollutant_total_kg": _pollutant_total(sums)}


_HEADINGS = ("CO₂e, kg", "Biogenic CO₂, kg", "Pollutants, kg")


def _cells(sums: Sums) -> list[str]:
    return [shown(kg) for kg in (sums["co2e_kg"], sums["co2_biogenic_kg"], _pollutant_total(sums))]


_CROPS = {
    "prunings": "Orchard prunings",
    "cereal-residue": "Cereals",
    "bean-residue": "Beans",
    "other-crop-residue": "Other crops",
}

ESTIMATOR = Estimator(
    key="burning",
    title="Burning and air pollutants",
    summary="Open burning, stoves, cooking, fires and cremation, for a place or by its districts.",
    sections=(
        Section(
            "Open burning",
            (
                _POPULATION,
                Value("waste_per_person", "Waste a person a year", unit="t", default="0.36", limit=100),
                Value("share_burned", "Share of it burned", "share", default="24%"),
                _CROP_AREA,
                Value("fuel_loading", "Residue burned, t/ha", limit=1000),
                Value("crop", "Crop", "choice", default="other-crop-residue", choices=_CROPS),
                Value("area", "Area of the whole place", unit="km2", above_zero=True),
            ),
        ),
        Section("Stoves, cooking, fires and cremation", _DIRECT, folded=True),
        Section("Districts", (_DISTRICTS,), folded=True),
        Section(
            "A list of burn entries", (Rows("file", "Entries", help="A zone is a district."),), folded=True
        ),
        WHAT_IF._replace(inputs=WHAT_IF.inputs[:1]),
    ),
    compute=compute,
    outputs=planned.OUTPUTS
    | {
        "pollutant_total_kg": "Every pollutant but PM2.5, which is part of PM10.",
        "per_km2": "With an area: each gas and pollutant.",
        "by_district": "With districts: each gas and pollutant, and the same `per_km2`.",
    },
    source="An integrated greenhouse-gas and air-pollutant inventory of biomass burning in Seoul, 2010.",
    limits=(
        "Crop residue, cooking, building fires and cremation have factors for air pollutants only.",
        "Open waste counts all its CO₂ as biogenic, so burning plastics is understated.",
        "A district's share by weight says where people live, and not where the smoke was measured.",
    ),
    example={
        "population": "13602",
        "wood_fireplace": "67.648",
        "wood_stove": "397.563",
        "forest_fire": "0.4318",
        "building_fire": "5321",
        "cremation": "40130",
    },
    factor_sets=("burning-2015",),
)
