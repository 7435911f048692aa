"""A road's carbon, energy and cost over its life, from amounts per km."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from ledger.calc.estimates import road_amounts as unit
from ledger.calc.estimates.declaring import Estimator, Given, Rows, Section, Setting, Value
from ledger.calc.estimates.results import Estimate, Figure, Table, mass
from ledger.calc.numbers import ZERO, brief, shown

PERIODS = {
    "construction": "Construction",
    "maintenance_per_year": "Maintenance, a year",
    "operation_per_year": "Operation, a year",
    "life_cycle": "Life cycle",
}
_PLAUSIBLE_WIDTH_M = (5, 60)
_PLAUSIBLE_YEARS = 100
_MOST_ROWS_NAMED = 5

Life = dict[str, dict[str, Decimal]]  # by period, then measure


def compute(given: Given, setting: Setting) -> Estimate:
    years, segments, own = given.number("years"), given.rows("file"), unit.own_amounts(given)
    per_km = unit.published_amounts() | own
    km: defaultdict[tuple[str, str, str], Decimal] = defaultdict(Decimal)
    for segment in segments:
        for stage in unit.STAGES:
            km[segment.text("road"), segment.text("structure"), stage] += unit.scaled_km(segment, stage)
    amounts = {(*part, each): km[part] * per_km[*part, each] for part in km for each in unit.MEASURES}
    whole = _life(amounts.items(), years)
    by_structure = {
        structure: _life(((key, amount) for key, amount in amounts.items() if key[1] == structure), years)
        for structure in unit.STRUCTURES
        if any(part[1] == structure for part in km)
    }
    kg = {period: measures["co2e_kg"] for period, measures in whole.items()}
    return Estimate(
        amounts=dict(whole),
        figures=[
            Figure("Life-cycle CO₂e", mass(kg["life_cycle"]), f"over {brief(years)} years"),
            *(Figure(label, mass(kg[period])) for period, label in list(PERIODS.items())[:-1]),
        ],
        budget_kg=kg["construction"],
        budget_basis="construction only",
        tables=[
            _table("The whole road", whole),
            *(_table(name.title(), life) for name, life in by_structure.items() if len(by_structure) > 1),
        ],
        workings=[
            "Construction and maintenance scale each length by its width over that of four lanes.",
            *(
                f"{' '.join(part[:2]).capitalize()}, {part[2]} = {brief(length)} km × "
                f"{brief(per_km[*part, 'co2e_kg'] / 1000)} t/km{' (yours)' * ((*part, 'co2e_kg') in own)} = "
                f"{mass(amounts[*part, 'co2e_kg'])}{' a year' * (part[2] != 'construction')}."
                for part, length in km.items()
            ),
            f"Life cycle = construction + {brief(years)} × (maintenance + operation). Energy and cost "
            "follow in the same way.",
        ],
        warnings=_warnings(segments, years),
        details={"by_structure": by_structure},
    )


def _life(amounts: Iterable[tuple[unit.Key, Decimal]], years: Decimal) -> Life:
    life = {period: dict.fromkeys(unit.MEASURES, ZERO) for period in PERIODS}
    for (_, _, stage, measure), amount in amounts:
        is_once = stage == "construction"
        life[stage if is_once else f"{stage}_per_year"][measure] += amount
        life["life_cycle"][measure] += amount if is_once else amount * years
    return life


def _table(title: str, life: Life) -> Table:
    rows = [
        [label, *(shown(life[period][measure] / size) for measure, (_, size) in unit.MEASURES.items())]
        for period, label in PERIODS.items()
    ]
    return Table(title, ["Stage", "t CO₂e", "Energy, TOE", "Cost, 100 million won"], rows)


def _warnings(segments: list[Given], years: Decimal) -> list[str]:
    warnings, (least, most) = [], _PLAUSIBLE_WIDTH_M
    if odd := [str(each.row) for each in segments if not least <= each.number("width_m") <= most]:
        more = f" and {len(odd) - _MOST_ROWS_NAMED:,} more" * (len(odd) > _MOST_ROWS_NAMED)
        warnings.append(
            f"Row {', '.join(odd[:_MOST_ROWS_NAMED])}{more}: a width outside {least} to {most} m is far "
            "from the four-lane roads that were sampled. Check that it is the whole road's, in metres."
        )
    if years > _PLAUSIBLE_YEARS:
        warnings.append(f"Over more than {_PLAUSIBLE_YEARS} years a road is rebuilt, which is not counted.")
    return warnings


ESTIMATOR = Estimator(
    key="road",
    title="Road life cycle",
    summary="Carbon, energy and cost of building, maintaining and operating a road, from its segments.",
    sections=(
        Section(
            "The road",
            (
                Rows(
                    "file",
                    "Segments",
                    (unit.ROAD, unit.STRUCTURE, unit.LENGTH, unit.WIDTH),
                    "A freeway or a highway; on earthwork, a bridge or in a tunnel.",
                    required=True,
                    positional=True,
                ),
                Value("years", "Service life, years", required=True, limit=1000),
            ),
        ),
        Section("Your own amounts", (unit.OWN_AMOUNTS, unit.SAMPLES), folded=True),
    ),
    compute=compute,
    outputs={
        period: f"{label}: `co2e_kg`, `energy_toe` and `cost_krw`." for period, label in PERIODS.items()
    },
    source="Hu and Baek, International Journal of Highway Engineering, 2015 (Korea).",
    limits=(
        "The published amounts are means of ten Korean four-lane projects, which differ severalfold. "
        "They suit a network or an early comparison, and not a tender.",
        "Traffic and demolition are left out. Costs are in won of 2013, and are not discounted.",
    ),
    example={
        "file": "road,structure,length_km,width_m\n"
        "freeway,earthwork,10,30.6\nfreeway,bridge,1.2,20.4\nfreeway,tunnel,0.8,20.4\n",
        "years": "30",
    },
)
