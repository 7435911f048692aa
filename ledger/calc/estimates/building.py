"""Constructing a building, from a bill of quantities or roughly from its floor area."""

from decimal import Decimal

from ledger.calc.estimates import planned
from ledger.calc.estimates.changes import WHAT_IF
from ledger.calc.estimates.declaring import Estimator, Given, Rows, Section, Setting, Value, published_rows
from ledger.calc.estimates.results import Estimate, Figure
from ledger.calc.numbers import brief, shown
from ledger.calc.problems import InputError

REFERENCE_M2 = 43_210


def compute(given: Given, setting: Setting) -> Estimate:
    area = given.maybe("floor_area")
    if "file" in given:
        plan, basis = planned.from_table("file", given.entries("file")), "from a bill of quantities"
    elif area:
        plan, basis = _scaled(area, setting), f"roughly, from {brief(area)} m² of floor"
    else:
        raise InputError.at("floor_area", "Give the floor area, or a bill of quantities.")
    estimate = planned.plan_estimate(planned.price_plan(plan, setting), given, setting, basis=basis)
    total = Decimal(estimate.amounts["total_kg"])
    if area:
        estimate.amounts["kg_per_m2"] = total / area
        estimate.figures.append(Figure("Per m² of floor", f"{shown(total / area)} kg"))
    if value := given.maybe("contract_value"):
        estimate.amounts["kg_per_1000"] = total / value * 1000
        estimate.figures.append(Figure("Per 1,000 of contract value", f"{shown(total / value * 1000)} kg"))
    if area and "file" not in given:
        estimate.workings.insert(
            0, f"Each quantity is One Peking's × {brief(area)} m² / {REFERENCE_M2:,} m²."
        )
        estimate.warnings.insert(
            0,
            "This scales one 30-storey concrete tower in Hong Kong, built with recycled metals. The other "
            "buildings in its paper range from 266 to 1,100 kg/m². A bill of quantities is far better.",
        )
    return estimate


def _scaled(area: Decimal, setting: Setting) -> list[planned.Planned]:
    shared = {"date": setting.today, "quality": "estimated"}
    return [
        planned.Planned(
            "floor_area", {**row, **shared, "quantity": Decimal(row["quantity"]) * area / REFERENCE_M2}
        )
        for row in published_rows("one-peking-quantities.csv")
    ]


ESTIMATOR = Estimator(
    key="building",
    title="Building construction",
    summary="Materials, deliveries, site energy, water and waste, from a bill of quantities or floor area.",
    sections=(
        Section(
            "The building",
            (
                Value("floor_area", "Floor area", unit="m2", above_zero=True, limit=10**7),
                Value(
                    "contract_value",
                    "Contract value",
                    above_zero=True,
                    limit=10**15,
                    help="For an intensity.",
                ),
                planned.VIEW,
                Rows("file", "Bill of quantities", help="Without one, the floor area gives a rough figure."),
            ),
        ),
        WHAT_IF,
    ),
    compute=compute,
    outputs=planned.OUTPUTS
    | {"kg_per_m2": "With a floor area.", "kg_per_1000": "With a contract value: per 1,000 of it."},
    source="Yan, Shen, Fan, Wang and Zhang: Greenhouse gas emissions in building construction, "
    "a case study of One Peking in Hong Kong.",
    limits=(
        "It covers making and delivering the materials, and work on site (modules A1 to A5). "
        "The building's use and demolition are left out.",
        "The method's own factors are for Hong Kong in 2002. Elsewhere, use a project's or name other sets.",
    ),
    example={"floor_area": "43210", "contract_value": "550000000"},
    factor_sets=("hk-2008",),
    factor_year=2002,
)
