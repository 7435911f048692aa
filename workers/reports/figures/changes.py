"""How a report follows from the one before it, and from the revision that it replaces."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from ledger.calc.months import month_key, read_month
from ledger.calc.numbers import ZERO, plain
from workers.reports.figures.facts import Change, Facts, Json
from workers.reports.figures.period import Period

CAUSES = ("log", "correction", "void", "restatement", "evidence")
MOST_LISTED = 20


def reconciliation(facts: Facts, period: Period, previous: Json | None) -> Json:
    """The previous report's total to date, the changes, what no report has had, and the period."""
    reported = read_month(previous["last"]) if previous else date.min
    unreported = within = ZERO
    for cell, sums in facts.cells.items():
        if period.holds(cell.month):
            within += sums["co2e_kg"]
        elif cell.month > reported:
            unreported += sums["co2e_kg"]
    return {
        "previous_kg": previous["to_date_kg"] if previous else "0",
        "changes": summary([change for change in facts.since_previous if change.co2e_kg], period),
        "unreported_kg": plain(unreported),
        "period_kg": plain(within),
        "to_date_kg": plain(sum((sums["co2e_kg"] for sums in facts.cells.values()), ZERO)),
    }


def reconciles(report: Json) -> bool:
    """Whether the totals printed in earlier reports still lead to this one's, to the last digit."""
    steps, to_date = report["reconciliation"], Decimal(report["totals_to_date"]["total_kg"])
    parts = [steps["previous_kg"], steps["changes"]["co2e_kg"], steps["unreported_kg"], steps["period_kg"]]
    replaced, since = report["replaces"], Decimal(report["revision_changes"]["co2e_kg"])
    if replaced and Decimal(replaced["to_date_kg"]) + since != to_date:
        return False
    return sum(map(Decimal, parts)) == to_date


def summary(changes: Sequence[Change], period: Period) -> Json:
    """Some changes by cause and by month, with the entries that moved the total most."""
    by_cause: defaultdict[str, list[Change]] = defaultdict(list)
    by_month: defaultdict[date, Decimal] = defaultdict(Decimal)
    by_entry: defaultdict[Change, Decimal] = defaultdict(Decimal)
    for change in changes:
        by_cause[change.action].append(change)
        by_month[change.month] += change.co2e_kg
        by_entry[change._replace(month=date.min, co2e_kg=ZERO)] += change.co2e_kg
    largest = sorted(by_entry, key=lambda entry: (-abs(by_entry[entry]), entry))[:MOST_LISTED]
    return {
        "co2e_kg": _sum(changes),
        "entries": len(by_entry),
        "by_cause": [
            {
                "cause": cause,
                "entries": len({(change.project, change.position) for change in own}),
                "co2e_kg": _sum(own),
                "period_kg": _sum(change for change in own if period.holds(change.month)),
            }
            for cause in CAUSES
            if (own := by_cause[cause])
        ],
        "by_month": {month_key(month): plain(kg) for month, kg in by_month.items() if kg},
        "largest": [_listed(entry, by_entry[entry]) for entry in sorted(largest)],
    }


def _sum(changes: Iterable[Change]) -> str:
    return plain(sum((change.co2e_kg for change in changes), ZERO))


def _listed(entry: Change, kg: Decimal) -> Json:
    names = ("project", "position", "action", "kind", "item", "reference", "reason")
    return {name: getattr(entry, name) for name in names} | {
        "date": entry.day.isoformat(),
        "co2e_kg": plain(kg),
    }
