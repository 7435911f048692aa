"""What the GHG Protocol asks a report to state."""

from collections.abc import Iterator
from decimal import Decimal

from ledger.calc.gases import GASES, LABELS, POTENTIALS
from ledger.calc.market import BASES
from ledger.calc.months import last_day
from ledger.calc.numbers import brief
from ledger.calc.scopes import CATEGORIES
from ledger.calc.units import label
from workers.reports.document.front import categories
from workers.reports.document.parts import Block, Cell, Paragraph, Table, Terms, listed, number, row, share
from workers.reports.document.reading import Reading, day_said, summed

_APPROACHES = {
    "operational": "Operational control. Sources that the contractor operates are its own",
    "financial": "Financial control. Sources that the contractor controls financially are its own",
    "": "Operational or financial control, as each project sets it. What the contractor controls is its own",
}
_RECORDABLE = (1, 3, 4, 5, 6, 7)
_ASSESSMENTS = {"sar": "IPCC Second Assessment Report", "": "Not stated by the publisher"}
_GAS_NAMES = {"co2": "Carbon dioxide", "ch4": "Methane", "n2o": "Nitrous oxide"}
_MARKS = {
    "measured": "Measured: from a meter, docket or count",
    "estimated": "Estimated",
    "supplier-specific": "Priced with a supplier-specific factor",
    "stand-in": "Priced with a stand-in year's factor",
    "unconverted": "Left at the publisher's warming potentials",
}


def boundary(reading: Reading) -> Iterator[Block]:
    subject, period = reading.subject, reading.period
    where = "the projects listed above" if reading.is_portfolio else subject["name"]
    clock = "each site's own time" if reading.is_portfolio else f"{subject['timezone']} time"
    days = f"{day_said(period.first.isoformat())} to {day_said(last_day(period.last).isoformat())}"
    view = (
        "The client's: the whole job is its scope 3. The contractor's own deliveries and waste haul are "
        "category 4, and the rest of the contractor's scopes 1 and 2 is category 1."
        if reading.is_client
        else "The contractor's own scopes 1, 2 and 3."
    )
    yield Terms(
        [
            ("Boundary", f"The activity logged for {where}. What was not logged is not counted."),
            ("Approach", f"{_APPROACHES[subject['control_approach']]}; those of others are scope 3."),
            ("View", view),
            ("Period", f"{days}, in {clock}. Bills and meter readings are spread evenly over their days."),
            (
                "Method",
                "Activity times emission factor. Totals run from the first activity, with no base year, and "
                "no offsets are taken from them. Figures are rounded only to print, so a sum can differ "
                "from its parts in the last digit.",
            ),
        ]
    )


def scope_3(reading: Reading) -> Iterator[Block]:
    shown = categories(reading)
    rows = [row(f"{key}. {CATEGORIES[key]}", *reading.of_totals("by_category", key)) for key in shown]
    if rows:
        total = row("Scope 3", *reading.of_totals("by_scope", 3), look="total")
        yield Table(reading.head("Category"), [*rows, total])
    others = [key for key in CATEGORIES if key not in shown]
    groups = {
        "Nothing logged": [key for key in others if key in _RECORDABLE],
        "Not covered": [key for key in others if key not in _RECORDABLE],
    }
    terms = [
        (
            name,
            listed(f"{CATEGORIES[key].lower()}\N{NO-BREAK SPACE}({key})" for key in keys).capitalize() + ".",
        )
        for name, keys in groups.items()
        if keys
    ]
    if 12 in shown:
        why = (
            "Zero. It is for products that the client has sold, when their life ends. Waste from this job, "
            "regulated waste included, is counted once, in category 5."
        )
        terms.insert(0, ("Category 12", why))
    yield Terms(terms)


def scope_2(reading: Reading) -> Iterator[Block]:
    instruments = sorted(
        reading.report["scope2_instruments"], key=lambda each: list(BASES).index(each["basis"])
    )
    if not instruments:
        return
    rows = [
        row("Location-based, which the total uses", *reading.of_totals("by_scope", 2)),
        row("Market-based", *reading.of_totals("scope2_market_kg")),
    ]
    for each in instruments:
        note = f"{number(each['to_date']['kwh'], 0).text} kWh to date"
        if each["per"]:
            note += f", at {brief(Decimal(each['kg']), 6)} kg per {label(each['per'])}"
        name = Cell(f"{BASES[each['basis']]}: {each['name']}", note)
        rows.append(row(name, *reading.of_row(each), look="part"))
    yield Table(reading.head("Method"), rows)
    if any(each["basis"] == "grid" for each in instruments):
        yield Paragraph(
            "Power with no certificate or supplier's factor takes the grid factor where no residual mix was "
            "given. The grid factor includes low-carbon power that others have claimed.",
            is_small=True,
        )


def gases(reading: Reading) -> Iterator[Block]:
    by_gas = {each["gas"]: each for each in reading.report["gases"]}
    if not by_gas:
        return
    rows = []
    for gas in (gas for gas in GASES if gas in by_gas):
        masses = [number(by_gas[gas][span]["mass_kg"], 3) for span in reading.spans]
        rows.append(row(f"{_GAS_NAMES[gas]}, {LABELS[gas]}", *masses, *reading.of_row(by_gas[gas])))
    masses_head = reading.head(unit="kg of gas") if rows else []
    blanks = [""] * len(masses_head)
    if any(abs(Decimal(by_gas["unsplit"][span]["co2e_kg"])) >= Decimal("0.005") for span in reading.spans):
        rows.append(row("Not split by its publisher", *blanks, *reading.of_row(by_gas["unsplit"])))
    rows.append(row("Total", *blanks, *reading.of_totals("total_kg"), look="total"))
    yield Table(reading.head("Gas", *masses_head), rows)
    yield Paragraph(
        "HFCs, PFCs, SF₆ and NF₃ are not recorded apart from what a factor includes.", is_small=True
    )
    potentials = [
        row(_potentials(each["gwp"]), *reading.of_row(each)) for each in reading.report["potentials"]
    ]
    yield Table(reading.head("100-year warming potentials"), potentials)


def _potentials(basis: str) -> Cell:
    weights = ", ".join(f"{LABELS[gas]} {brief(POTENTIALS[basis][gas])}" for gas in GASES[1:] if basis)
    return Cell(_ASSESSMENTS.get(basis, f"IPCC {basis.upper()}") + (f": {weights}" if weights else ""))


def biogenic(reading: Reading) -> Iterator[Block]:
    if Decimal(reading.totals["to_date"]["biogenic_co2_kg"]):
        name = Cell("CO₂ from burning biomass and biofuel", "Outside the scopes, and in no total")
        yield Table(
            reading.head("", unit=f"{reading.mass} CO₂"), [row(name, *reading.of_totals("biogenic_co2_kg"))]
        )


def quality(reading: Reading) -> Iterator[Block]:
    by_mark = {each["mark"]: each for each in reading.report["quality"]}
    if not by_mark:
        return
    whole = [each for mark, each in by_mark.items() if mark in ("measured", "estimated")]
    rows = [
        row(
            name,
            *(
                share(
                    by_mark[mark][span]["gross_kg"] if mark in by_mark else "0",
                    summed(whole, span, "gross_kg"),
                )
                for span in reading.spans
            ),
        )
        for mark, name in _MARKS.items()
        if mark in by_mark or mark in ("measured", "estimated", "supplier-specific")
    ]
    yield Table(reading.head("Share of emissions", unit=""), rows)
    yield from map(Paragraph, _cautions(reading))


def _cautions(reading: Reading) -> Iterator[str]:
    factors = reading.report["factors"]

    def names(found: list[dict[str, str]]) -> str:
        return listed(sorted({f"“{factor['name']}”" for factor in found}))

    def having(trait: str) -> list[dict[str, str]]:
        return [each["factor"] for each in factors if trait in each["factor"]["traits"]]

    if negative := [each for each in factors if Decimal(each["co2e"]) < 0]:
        lowered = reading.said(-summed(negative, "to_date", "co2e_kg"))
        yield (
            f"The factor for {names([each['factor'] for each in negative])} is negative as published, and "
            f"lowers the total to date by {lowered}. The shares above ignore its sign."
        )
    if (hauled := having("includes-haul")) and "waste-haul" in reading.totals["to_date"]["by_source"]:
        yield (
            f"The factor for {names(hauled)} already includes a typical haul. Hauls are logged as well, so "
            "the two overlap and the total errs high."
        )
    if fallback := having("life-cycle"):
        yield f"The factor for {names(fallback)} is a life-cycle figure, used for want of a direct one."
    if unconverted := [each["factor"] for each in factors if each["unconverted"]]:
        yield (
            f"The factor for {names(unconverted)} could not be converted to the project's warming "
            "potentials, because its publisher does not split it by gas."
        )
