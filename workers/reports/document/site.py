"""Where the emissions came from, and what the site used and threw away."""

from collections.abc import Iterator
from decimal import Decimal

from ledger.calc.gases import LABELS, POLLUTANTS
from ledger.calc.months import read_month
from ledger.calc.numbers import ZERO, shown
from ledger.calc.scopes import MODULES, SCOPES, SOURCES
from ledger.calc.units import convert, label
from workers.reports.document.front import charted
from workers.reports.document.parts import Block, Cell, Paragraph, Table, counted, number, row, share
from workers.reports.document.reading import Reading, short_day, summed
from workers.reports.figures.facts import Json

_US_UNITS = {"L": "us_gal", "t": "short_ton"}
_GROUPS = ("fuel", "electricity", "water", "sewage")


def projects(reading: Reading) -> Iterator[Block]:
    if not reading.is_portfolio:
        return
    rows, scopes = [], [3] if reading.is_client else list(SCOPES)
    for ledger in sorted(reading.report["ledgers"], key=lambda each: (each["name"], each["project"])):
        own = [each for each in reading.report["by_project"] if each["project"] == ledger["project"]]
        by_scope = (summed([e for e in own if e["scope"] == scope], "period", "co2e_kg") for scope in scopes)
        totals = (summed(own, span, "co2e_kg") for span in reading.spans)
        rows.append(row(Cell(ledger["name"], ledger["project"]), *map(reading.cell, (*by_scope, *totals))))
    whole = (reading.of_totals("by_scope", scope)[0] for scope in scopes)
    rows.append(row("Total", *whole, *reading.of_totals("total_kg"), look="total"))
    yield Table(reading.head("Project", *(f"Scope {scope}" for scope in scopes)), rows)


def sources(reading: Reading) -> Iterator[Block]:
    total = row("Total", *reading.of_totals("total_kg"), look="total")
    if used := _keys(reading, "by_source"):
        rows = [
            row(name, *reading.of_totals("by_source", key)) for key, name in SOURCES.items() if key in used
        ]
        yield Table(reading.head("Source"), [*rows, total])
    if not reading.is_portfolio and (zones := sorted(_keys(reading, "by_zone"))):
        rows = [row(zone, *reading.of_totals("by_zone", zone)) for zone in zones]
        rest = [
            reading.total(span) - sum(map(Decimal, reading.totals[span]["by_zone"].values()), ZERO)
            for span in reading.spans
        ]
        rows += [row("No zone", *map(reading.cell, rest))] if any(rest) else []
        yield Table(reading.head("Zone"), [*rows, total])


def _keys(reading: Reading, name: str) -> set[str]:
    return {key for totals in reading.totals.values() for key in totals[name]}


def months(reading: Reading) -> Iterator[Block]:
    if not reading.report["factors"]:
        return
    scopes = [] if reading.is_client else [str(scope) for scope in SCOPES]
    rows = [
        row(
            f"{read_month(each['month']):%B %Y}",
            *(reading.cell(each["by_scope"][scope]) for scope in scopes),
            reading.cell(each["total_kg"]),
            reading.cell(each["cumulative_kg"]),
        )
        for each in reading.report["trend"][-len(charted(reading.report).by_month) :]
    ]
    head = [
        "Month",
        *(f"Scope {scope}" for scope in scopes),
        f"Total, {reading.unit}",
        f"To date, {reading.unit}",
    ]
    yield Table(head, rows)


def modules(reading: Reading) -> Iterator[Block]:
    found = {each["module"]: each for each in reading.report["modules"]}
    if rows := [
        row(f"{key}: {name.lower()}", *reading.of_row(found[key]))
        for key, name in MODULES.items()
        if key in found
    ]:
        yield Table(
            reading.head("Module"), [*rows, row("Total", *reading.of_totals("total_kg"), look="total")]
        )


def _local(reading: Reading, unit: str) -> str:
    return _US_UNITS.get(unit, unit) if reading.subject["units"] == "us" else unit


def quantities(reading: Reading) -> Iterator[Block]:
    rows = []
    for each in sorted(reading.report["quantities"], key=lambda each: _GROUPS.index(each["group"])):
        is_water = each["group"] in ("water", "sewage") and each["unit"] == "m3"
        unit = "us_gal" if is_water and reading.subject["units"] == "us" else _local(reading, each["unit"])
        amounts = (convert(Decimal(each[span]["quantity"]), each["unit"], unit) for span in reading.spans)
        rows.append(row(f"{each['name']}, {label(unit)}", *map(number, amounts)))
    if rows:
        yield Table(reading.head("Supply", unit=""), rows)


def waste(reading: Reading) -> Iterator[Block]:
    routes, unit = reading.report["waste"], _local(reading, "t")
    if not routes:
        return

    def weights(found: list[Json]) -> list[Cell]:
        return [number(convert(summed(found, span, "waste_kg"), "kg", unit)) for span in reading.spans]

    rows = [row(_route(each["route"]), *weights([each])) for each in routes]
    diverted = (share(summed(routes, s, "diverted_kg"), summed(routes, s, "waste_kg")) for s in reading.spans)
    rows += [row("Total", *weights(routes), look="total"), row("Diverted from landfill", *diverted)]
    yield Table(reading.head("Route", unit=label(unit)), rows)


def _route(route: str) -> str:
    return route.replace("-", " ").capitalize() or "Route not stated"


def manifests(reading: Reading, most: int | None) -> Iterator[Block]:
    register, unit = reading.report["manifests"], _local(reading, "t")
    rows = []
    for each in register[:most]:
        weight = (
            Cell(f"{number(each['quantity']).text} {label(each['unit'])}")
            if each["waste_kg"] is None
            else number(convert(Decimal(each["waste_kg"]), "kg", unit))
        )
        ends = [
            f"by {each['carrier']}" * bool(each["carrier"]),
            f"to {each['facility']}" * bool(each["facility"]),
        ]
        route = _route(each["route"])
        marks = [
            route * (route.lower() not in each["stream"].lower()),
            *ends,
            "estimated" * (each["quality"] == "estimated"),
        ]
        stream = Cell(each["stream"], ", ".join(filter(None, marks)))
        figures = (weight, number(each["co2e_kg"]))
        rows.append(
            row(str(each["position"]), short_day(each["date"]), each["reference"] or "–", stream, *figures)
        )
    if rows:
        head = ["Entry", "Date", "Manifest", "Waste", f"Weight, {label(unit)}", "With haul, kg CO₂e"]
        yield Table(head, rows, words=4, wide=3)
    if more := len(register) - len(rows):
        yield Paragraph(
            f"The workbook lists {counted(more, 'more manifest', 'more manifests')}.", is_small=True
        )


def intensity(reading: Reading) -> Iterator[Block]:
    figures, subject, rows = reading.report["intensity"], reading.subject, []
    if figures["kg_per_m2"]:
        area, per_m2 = Decimal(subject["floor_area_m2"]), Decimal(figures["kg_per_m2"])
        rows.append(row(f"Per m² of floor area ({shown(area, 0)} m²)", number(per_m2)))
        if subject["units"] == "us":
            per_ft2 = per_m2 * convert(Decimal(1), "ft2", "m2")
            rows.append(
                row(f"Per ft² of floor area ({shown(convert(area, 'm2', 'ft2'), 0)} ft²)", number(per_ft2))
            )
    if figures["kg_per_1000_of_value"]:
        thousand, value = (
            f"{subject['currency']} {shown(Decimal(sum_), 0)}".strip()
            for sum_ in (1000, subject["contract_value"])
        )
        rows.append(
            row(f"Per {thousand} of contract value ({value})", number(figures["kg_per_1000_of_value"]))
        )
    if rows:
        yield Table(["Total to date", "kg CO₂e"], rows)


def pollutants(reading: Reading) -> Iterator[Block]:
    found = _keys(reading, "pollutants_kg")
    rows = [
        row(
            LABELS[key],
            *(number(reading.totals[span]["pollutants_kg"].get(key, "0")) for span in reading.spans),
        )
        for key in POLLUTANTS
        if key in found
    ]
    if rows:
        yield Table(reading.head("Pollutant", unit="kg"), rows)
        yield Paragraph(
            "These are no part of the greenhouse gas total. PM2.5 is part of PM10.", is_small=True
        )
