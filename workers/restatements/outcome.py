"""What a restatement changes, summed a batch at a time and kept as JSON. Amounts are kg, as decimal text."""

from copy import deepcopy
from decimal import Decimal
from typing import Any

from ledger.calc.lines import Line
from ledger.calc.months import month_key
from ledger.calc.numbers import plain
from ledger.restating import Repricing

MOST_UNPRICED_LISTED = 50

_TOTALS = {"change_kg": "co2e_kg", "scope2_market_kg": "market_kg", "biogenic_co2_kg": "co2_biogenic_kg"}
NOTHING: dict[str, Any] = {
    "entries": 0,
    **dict.fromkeys(_TOTALS, "0"),
    "by_scope": {},
    "by_month": {},  # then by scope
    "by_factor": {},
    "stand_ins_before": 0,
    "stand_ins_after": 0,
    "unpriced_entries": 0,
    "unpriced": [],
}


def with_batch(so_far: dict[str, Any], batch: Repricing) -> dict[str, Any]:
    outcome = deepcopy(so_far or NOTHING)
    outcome["entries"] += len(batch.changed)
    outcome["stand_ins_before"] += batch.stand_ins_before
    outcome["stand_ins_after"] += batch.stand_ins_after
    outcome["unpriced_entries"] += len(batch.unpriced)
    listed = [{"position": entry.position, "why": why} for entry, why in batch.unpriced]
    outcome["unpriced"] = (outcome["unpriced"] + listed)[:MOST_UNPRICED_LISTED]
    for change in batch.changed:
        for line in change.old:
            _count(outcome, line, "before", -1)
        for line in change.new:
            _count(outcome, line, "after", 1)
    return outcome


def _count(outcome: dict[str, Any], line: Line, side: str, sign: int) -> None:
    for name, amount in _TOTALS.items():
        if amount in line.amounts:
            _add(outcome, name, sign * line.amounts[amount])
    kg, factor = sign * line.co2e_kg, line.rate.factor
    _add(outcome["by_scope"], str(line.scope), kg)
    _add(outcome["by_month"].setdefault(month_key(line.month), {}), str(line.scope), kg)
    # A change of grid region is one change, though the item's key differs.
    key = "grid" if factor.item.startswith("grid-") else factor.item
    about = outcome["by_factor"].setdefault(key, {"before": [], "after": [], "change_kg": "0"})
    _add(about, "change_kg", kg)
    if factor.part == "direct":
        about["name"] = factor.name
        if (source := _source(line)) not in about[side]:
            about[side] = sorted([*about[side], source])


def _source(line: Line) -> str:
    rate, factor = line.rate, line.rate.factor
    edition = factor.edition if str(factor.year or "") in factor.edition else f"{factor.year}"
    marks = [
        factor.item if factor.item.startswith("grid-") else "",
        rate.gwp.upper() if rate.gwp != factor.gwp else "",
        "stand-in" if rate.stand_in else "",
        "not convertible" if rate.unconverted else "",
        *(cover.name for cover in rate.market),
    ]
    return f"{factor.set} {edition}" + (f" ({', '.join(filter(None, marks))})" if any(marks) else "")


def _add(sums: dict[str, Any], key: str, kg: Decimal) -> None:
    sums[key] = plain(Decimal(sums.get(key, 0)) + kg)
