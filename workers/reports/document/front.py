"""The first page: the result, by scope, its trend, its largest sources and the budget."""

from decimal import Decimal
from itertools import dropwhile

from ledger.calc.months import read_month
from ledger.calc.numbers import shown
from ledger.calc.scopes import CATEGORIES, SCOPES, SOURCES
from ledger.calc.totals import Totals
from workers.charts import monthly_chart
from workers.reports.document.parts import Bars, Table, Tile, bars, counted, number, row, share
from workers.reports.document.reading import Reading, day_said
from workers.reports.figures.facts import Json
from workers.reports.figures.period import CLOSE_OUT, MONTH, PORTFOLIO

TITLES = {CLOSE_OUT: "Close-out greenhouse gas statement", PORTFOLIO: "Annual greenhouse gas report"}
CLIENT_CATEGORIES = (1, 4, 5, 12)
_CLOSE_OUT_TILES = {1: "Goods and services", 4: "Transport", 5: "Waste"}
_CHARTED_MONTHS = 24
_MOST_SOURCES = 5


def details(reading: Reading) -> list[str]:
    report, client = reading.report, reading.subject["client_name"]
    issue = f"Revision {report['revision']}, issued" if report["revision"] else "Preview of"
    return [
        *([f"For {client}"] if client else []),
        *([counted(len(report["ledgers"]), "project", "projects")] if reading.is_portfolio else []),
        "Client view" if reading.is_client else "Contractor view",
        f"{issue} {day_said(report['issued_on'])}",
    ]


def notices(reading: Reading) -> list[str]:
    report = reading.report
    changes = report["reconciliation"]["changes"]
    said = {
        "This is a preview. It has not been issued, and its figures can still change.": not report[
            "revision"
        ],
        "This holds generated example data, not that of a real site.": reading.subject["is_generated"],
        f"{reading.period.last:%B %Y} had not ended when this was made.": report["is_open"],
    }
    found = [notice for notice, applies in said.items() if applies]
    if report["revision"] and report["replaces"]:
        found.append(f"This replaces revision {report['replaces']['revision']}, and says what changed.")
    if changes["entries"]:
        moved = reading.said(changes["co2e_kg"], signed=True)
        found.append(f"The total to date includes changes to earlier months of {moved}.")
    return found


def tiles(reading: Reading) -> list[Tile]:
    report, period = reading.report, reading.period
    entries = counted(reading.totals["to_date"]["entries"], "entry", "entries")
    to_date = reading.cell(reading.total("to_date")).text
    if period.kind == CLOSE_OUT:
        parts = [
            Tile(f"Category {key}", reading.of_totals("by_category", key)[0].text, reading.unit, name)
            for key, name in _CLOSE_OUT_TILES.items()
        ]
        return [Tile("Whole job", to_date, reading.unit, f"From {entries}"), *parts]
    since = f"Since {read_month(report['trend'][0]['month']):%B %Y}, from {entries}"
    found = [
        Tile(period.label, reading.cell(reading.total("period")).text, reading.unit, _movement(reading)),
        Tile("Total to date", to_date, reading.unit, since),
    ]
    if per_m2 := report["intensity"]["kg_per_m2"]:
        area = f"Of {shown(Decimal(reading.subject['floor_area_m2']), 0)} m²"
        found.append(Tile("Per m² of floor", number(per_m2).text, "kg CO₂e", area))
    return found


def _movement(reading: Reading) -> str:
    trend, total = reading.report["trend"], reading.total("period")
    if not (total or reading.totals["period"]["entries"]):
        return "Nothing was logged"
    before = Decimal(trend[-2]["total_kg"]) if len(trend) > 1 else 0
    if reading.period.kind != MONTH or reading.report["is_open"] or before <= 0 or total < 0:
        return f"From {counted(reading.totals['period']['entries'], 'entry', 'entries')}"
    month, percent = f"{read_month(trend[-2]['month']):%B}", round((total - before) * 100 / before)
    if total >= 3 * before:
        return f"{shown(total / before, 1)} times {month}"
    if not percent:
        return f"About the same as {month}"
    return f"{abs(percent)}% {'more' if percent > 0 else 'less'} than {month}"


def categories(reading: Reading) -> list[int]:
    """Those with emissions. A client is always shown the ones that it will be asked for."""
    posted = {int(key) for totals in reading.totals.values() for key in totals["by_category"]}
    return sorted(posted.union(CLIENT_CATEGORIES if reading.is_client else ()))


def scopes(reading: Reading) -> Table:
    # One month can be lopsided, so its report shares out the total to date.
    span, share_name = ("to_date", "Share to date") if reading.period.kind == MONTH else ("period", "Share")
    if len(reading.spans) > 1 and span == "period":
        share_name = f"Share of {reading.spans[span].lower()}"
    shared, whole = reading.totals[span], reading.total(span)
    rows = [
        row(
            f"Scope {scope}: {name.lower()}",
            *reading.of_totals("by_scope", scope),
            share(shared["by_scope"].get(str(scope), "0"), whole),
            scope=scope,
        )
        for scope, name in SCOPES.items()
    ]
    rows += [
        row(
            f"Category {category}: {CATEGORIES[category].lower()}",
            *reading.of_totals("by_category", category),
            share(shared["by_category"].get(str(category), "0"), whole),
            look="part",
        )
        for category in categories(reading)
    ]
    rows.append(row("Total", *reading.of_totals("total_kg"), share(whole, whole), look="total"))
    return Table([*reading.head("Scope"), share_name], rows)


def sources(reading: Reading) -> Bars | None:
    span = "period" if reading.totals["period"]["by_source"] else "to_date"
    amounts = {key: Decimal(kg) for key, kg in reading.totals[span]["by_source"].items()}
    if not amounts:
        return None
    largest = sorted(amounts, key=lambda key: (-amounts[key], key))[:_MOST_SOURCES]
    own = {MONTH: f"in {reading.period.last:%B}", CLOSE_OUT: "of the job"}.get(
        reading.period.kind, "in the period"
    )
    return Bars(
        f"Largest sources {own if span == 'period' else 'to date'}",
        bars(
            [
                (
                    SOURCES[key],
                    amounts[key],
                    f"{reading.cell(amounts[key]).text} {reading.mass}",
                    share(amounts[key], reading.total(span)).text,
                )
                for key in largest
            ]
        ),
    )


def budget(reading: Reading) -> Bars | None:
    outlook = reading.report["budget"]
    if not outlook:
        return None
    amounts = {
        "Budget": outlook["budget_kg"],
        "Planned to date": outlook["planned_to_date_kg"],
        "Actual to date": reading.totals["to_date"]["total_kg"],
        "Forecast": outlook["forecast_kg"],
    }
    return Bars(
        "Budget against actual",
        bars(
            [
                (
                    label,
                    Decimal(kg),
                    f"{reading.cell(kg).text} {reading.mass}",
                    share(kg, amounts["Budget"]).text,
                )
                for label, kg in amounts.items()
                if kg is not None
            ]
        ),
        f"Budget revision {outlook['revision']}. {outlook['method']}",
    )


def charted(report: Json) -> Totals:
    """The trend as the chart takes it: a period's months, or up to two years that lead to a month."""
    own = sum(each["month"] >= report["first"] for each in report["trend"])
    shown_months = report["trend"][-(_CHARTED_MONTHS if report["kind"] == MONTH else own) :]
    totals = Totals()
    for each in dropwhile(
        lambda each: each["total_kg"] == "0" and each["month"] < report["first"], shown_months
    ):
        month = read_month(each["month"])
        totals.by_month[month] = Decimal(each["total_kg"])
        totals.cumulative[month] = Decimal(each["cumulative_kg"])
        for scope in SCOPES:
            totals.by_month_and_scope[month, scope] = Decimal(each["by_scope"][str(scope)])
    return totals


def chart(report: Json, **size: int) -> str:
    """The trend as SVG, with the budget's line where there is one."""
    planned = report["budget"]["planned"] if report["budget"] else {}
    budgeted = {read_month(month): Decimal(kg) for month, kg in planned.items()}
    return monthly_chart(charted(report), planned=budgeted, link=None, **size)
