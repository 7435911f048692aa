"""Every figure of a report, and whether a stored report still has the figures that its ledgers give."""

from collections.abc import Iterator
from decimal import Decimal

from ledger.calc.months import month_key, months_between
from ledger.calc.numbers import ZERO, plain, stored
from ledger.calc.scopes import SCOPES
from ledger.calc.totals import SUMMED, Bucket, Tally, Totals
from workers.reports.figures.breakdowns import breakdowns
from workers.reports.figures.changes import reconciles, reconciliation, summary
from workers.reports.figures.facts import Facts, Json, Manifest
from workers.reports.figures.period import CLOSE_OUT, PORTFOLIO, Period

FORMAT = 1

# Those of the totals' keys that format 1 answers for. Warnings are wording, which a release may improve.
_TOTALS = (
    *("entries", "total_kg", "by_scope", "by_category", "by_source", "by_zone", "by_month"),
    *("scope2_market_kg", "biogenic_co2_kg", "pollutants_kg"),
)


def compute_figures(basis: Json, facts: Facts) -> Json:
    """`basis` says what is reported: the period, the view, the subject and the reports before."""
    period, view = Period.of(basis), basis["view"]
    tally = tally_of(facts)
    to_date = tally.totals(view=view)
    within = to_date if period.kind == CLOSE_OUT else tally.totals(view=view, first=period.first)
    manifests = [] if period.kind == PORTFOLIO else sorted(facts.manifests)
    return {
        "totals": within.as_json(),
        "totals_to_date": to_date.as_json(),
        "trend": _trend(to_date, period),
        "intensity": _intensity(to_date.total_kg, basis["subject"]),
        "reconciliation": reconciliation(facts, period, basis["previous"]),
        "revision_changes": summary(facts.since_replaced, period),
        "manifests": [_manifest(manifest, facts) for manifest in manifests],
        **breakdowns(facts, period, view),
    }


def wrong_figures(report: Json, facts: Facts) -> Iterator[str]:
    """A sentence for each part of the report that its ledgers do not bear out."""
    for name, fresh in compute_figures(report, facts).items():
        held = report.get(name)
        if name.startswith("totals") and isinstance(held, dict):
            held, fresh = ({key: totals.get(key) for key in _TOTALS} for totals in (held, fresh))
        if held != fresh:
            yield f"its figures under {name!r} are not those of the postings"
    if not reconciles(report):
        yield "it does not reconcile with the report before it"


def tally_of(facts: Facts) -> Tally:
    tally = Tally()
    tally.entries.update({(month, ""): count for month, count in facts.entries.items()})
    for cell, sums in facts.cells.items():
        into = tally.buckets[Bucket(cell.month, cell.scope, cell.category, cell.source, cell.zone)]
        for name in (*SUMMED, "lines"):
            into[name] += sums[name]
        for mark in ("stand_in", "unconverted"):
            into[f"{mark}_lines"] += sums["lines"] * facts.rates[cell.rate][mark]
    return tally


def _trend(to_date: Totals, period: Period) -> list[Json]:
    rows, running = [], ZERO
    for month in months_between(min([period.first, *to_date.by_month]), period.last):
        kg = to_date.by_month.get(month, ZERO)
        running += kg
        rows.append(
            {
                "month": month_key(month),
                "by_scope": {str(scope): plain(to_date.by_month_and_scope[month, scope]) for scope in SCOPES},
                "total_kg": plain(kg),
                "cumulative_kg": plain(running),
            }
        )
    return rows


def _intensity(kg: Decimal, subject: Json) -> Json:
    area, value = subject["floor_area_m2"], subject["contract_value"]
    return {
        "kg_per_m2": area and plain(stored(kg / Decimal(area))),
        "kg_per_1000_of_value": value and plain(stored(kg * 1000 / Decimal(value))),
    }


def _manifest(manifest: Manifest, facts: Facts) -> Json:
    factor = facts.rates[manifest.rate]["factor"]
    names = ("position", "reference", "carrier", "facility", "quality")
    return {name: getattr(manifest, name) for name in names} | {
        "date": manifest.day.isoformat(),
        "stream": factor["name"],
        "route": factor["route"],
        "quantity": plain(manifest.quantity),
        "unit": factor["per"],
        "waste_kg": None if manifest.waste_kg is None else plain(manifest.waste_kg),
        "co2e_kg": plain(manifest.co2e_kg),
    }
