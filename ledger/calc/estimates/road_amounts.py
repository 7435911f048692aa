"""A road's unit amounts: the published ones, the user's own, and those from their finished projects."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

from ledger.calc.estimates.declaring import Given, Rows, Value, published_rows
from ledger.calc.numbers import ONE
from ledger.calc.problems import InputError

FOUR_LANES_M = {"freeway": Decimal("20.4"), "highway": Decimal("17.5")}
STRUCTURES = ("earthwork", "bridge", "tunnel")
STAGES = ("construction", "maintenance", "operation")
# Each measure with its column in the published table, and the size of that column's unit.
MEASURES = {
    "co2e_kg": ("tco2e", Decimal(1000)),
    "energy_toe": ("toe", ONE),
    "cost_krw": ("cost_100m_krw", Decimal(100_000_000)),
}

Key = tuple[str, str, str, str]  # road, structure, stage and measure

ROAD = Value(
    "road",
    "Road",
    "choice",
    required=True,
    choices={road: road.title() for road in FOUR_LANES_M},
    synonyms=dict.fromkeys(("national-freeway", "expressway", "motorway", "고속도로", "고속국도"), "freeway")
    | dict.fromkeys(("national-highway", "국도", "일반국도"), "highway"),
    headings=("road type", "road class", "type of road", "class", "type", "도로", "도로종류"),
)
STRUCTURE = Value(
    "structure",
    "Structure",
    "choice",
    required=True,
    choices={structure: structure.title() for structure in STRUCTURES},
    synonyms=dict.fromkeys(("earthworks", "earth-work", "basic-earthwork", "토공"), "earthwork")
    | dict.fromkeys(("bridges", "viaduct", "교량"), "bridge")
    | dict.fromkeys(("tunnels", "터널"), "tunnel"),
    headings=("structure type", "road structure", "work type", "구조", "구조물"),
)
LENGTH = Value("length_km", "Length", unit="km", required=True, limit=1_000_000, headings=("연장", "길이"))
WIDTH = Value(
    "width_m",
    "Width",
    unit="m",
    required=True,
    above_zero=True,
    limit=1000,
    help="Four lanes are 20.4 m on a freeway and 17.5 m on a highway.",
    headings=("폭", "폭원"),
)
_STAGE = Value("stage", "Stage", "choice", default="construction", choices={s: s.title() for s in STAGES})

OWN_AMOUNTS = Rows(
    "unit_amounts",
    "Unit amounts",
    (ROAD, STRUCTURE, _STAGE, *(Value(f"{name}_per_km", f"{name} per km") for name, _ in MEASURES.values())),
    "Per km of four lanes, and per year after construction. A blank keeps the published amount.",
)
SAMPLES = Rows(
    "samples",
    "Finished projects",
    (
        *(ROAD, STRUCTURE, _STAGE, replace(LENGTH, above_zero=True), replace(WIDTH, required=False)),
        *(Value(name, name) for name, _ in MEASURES.values()),
    ),
    "Their total over their total length becomes the unit amount. A blank width is four lanes.",
)


def scaled_km(segment: Given, stage: str) -> Decimal:
    """The length of four-lane road that it equals. Width makes no difference to operation."""
    length, width = segment.number("length_km"), segment.maybe("width_m")
    if width is None or stage == "operation":
        return length
    return length * width / FOUR_LANES_M[segment.text("road")]


def published_amounts() -> dict[Key, Decimal]:
    return {
        (row["road"], row["structure"], row["stage"], measure): Decimal(row[f"{name}_per_km"]) * size
        for row in published_rows("road-unit-amounts.csv")
        for measure, (name, size) in MEASURES.items()
    }


def own_amounts(given: Given) -> dict[Key, Decimal]:
    """An amount that is stated wins over one from samples."""
    totals: defaultdict[Key, Decimal] = defaultdict(Decimal)
    lengths: defaultdict[Key, Decimal] = defaultdict(Decimal)
    for row in given.rows(SAMPLES.name):
        for key, amount in _amounts_in(row, SAMPLES, suffix="").items():
            totals[key] += amount
            lengths[key] += scaled_km(row, row.text("stage"))
    stated: dict[Key, Decimal] = {}
    for row in given.rows(OWN_AMOUNTS.name):
        for key, amount in _amounts_in(row, OWN_AMOUNTS, suffix="_per_km").items():
            if stated.setdefault(key, amount) != amount:
                message = f"An earlier row gives another amount for {' '.join(key[:3])}. Keep one."
                raise InputError.at(OWN_AMOUNTS.name, message, row.row)
    return {key: totals[key] / lengths[key] for key in totals} | stated


def _amounts_in(row: Given, table: Rows, *, suffix: str) -> dict[Key, Decimal]:
    amounts = {
        (row.text("road"), row.text("structure"), row.text("stage"), measure): row.number(name + suffix)
        * size
        for measure, (name, size) in MEASURES.items()
        if name + suffix in row
    }
    if not amounts:
        names = ", ".join(name + suffix for name, _ in MEASURES.values())
        raise InputError.at(table.name, f"Give at least one of {names}.", row.row)
    return amounts
