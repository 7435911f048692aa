"""Summing lines into buckets, and buckets into the totals that every door returns."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from ledger.calc.gases import POLLUTANTS
from ledger.calc.lines import Line
from ledger.calc.log import Priced
from ledger.calc.months import month_key, months_between
from ledger.calc.numbers import ZERO, plain
from ledger.calc.scopes import in_view

SUMMED = (
    *("co2e_kg", "market_kg", "co2_biogenic_kg", "waste_kg", "diverted_kg"),
    *(f"{pollutant}_kg" for pollutant in POLLUTANTS),
)
# Counts of lines that still stand. They tell a month that was voided from one that came to zero.
COUNTED = ("lines", "stand_in_lines", "unconverted_lines")


class Bucket(NamedTuple):
    month: date
    scope: int
    category: int | None
    source: str
    zone: str


Sums = defaultdict[Any, Decimal]


def _sums() -> Sums:
    return defaultdict(Decimal)


@dataclass
class Totals:
    entries: int = 0
    total_kg: Decimal = ZERO
    by_scope: Sums = field(default_factory=_sums)
    by_category: Sums = field(default_factory=_sums)
    by_source: Sums = field(default_factory=_sums)
    by_zone: Sums = field(default_factory=_sums)
    by_month: dict[date, Decimal] = field(default_factory=dict)  # every month from first to last
    by_month_and_scope: Sums = field(default_factory=_sums)
    cumulative: dict[date, Decimal] = field(default_factory=dict)  # since the project began
    beside: Sums = field(default_factory=_sums)  # each of SUMMED and COUNTED
    warnings: list[str] = field(default_factory=list)

    @property
    def pollutants_kg(self) -> dict[str, Decimal]:
        return {pollutant: kg for pollutant in POLLUTANTS if (kg := self.beside[f"{pollutant}_kg"])}

    def as_json(self) -> dict[str, Any]:
        return {
            "entries": self.entries,
            "total_kg": plain(self.total_kg),
            "by_scope": _nonzero(self.by_scope),
            "by_category": _nonzero(self.by_category),
            "by_source": _nonzero(self.by_source),
            "by_zone": _nonzero(self.by_zone),
            "by_month": {
                month_key(month): {"total_kg": plain(kg), "cumulative_kg": plain(self.cumulative[month])}
                for month, kg in self.by_month.items()
            },
            "scope2_market_kg": plain(self.beside["market_kg"]),
            "biogenic_co2_kg": plain(self.beside["co2_biogenic_kg"]),
            "pollutants_kg": _nonzero(self.pollutants_kg),
            "warnings": self.warnings,
        }


def _nonzero(sums: Mapping[Any, Decimal]) -> dict[str, str]:
    return {str(key): plain(kg) for key, kg in sorted(sums.items()) if kg}


@dataclass
class Tally:
    """Sums by bucket and entry counts by month: enough to give totals for any months, zone and view."""

    buckets: defaultdict[Bucket, Sums] = field(default_factory=lambda: defaultdict(_sums))
    entries: Counter[tuple[date, str]] = field(default_factory=Counter)  # by month and zone

    def add_line(self, line: Line, *, reversal: bool = False) -> None:
        sums = self.buckets[Bucket(line.month, line.scope, line.category, line.source, line.zone)]
        for name, amount in line.amounts.items():
            if name in SUMMED:
                sums[name] += amount
        count = -1 if reversal else 1
        sums["lines"] += count
        sums["stand_in_lines"] += count * line.rate.stand_in
        sums["unconverted_lines"] += count * line.rate.unconverted

    def totals(
        self,
        *,
        view: str = "contractor",
        first: date | None = None,
        last: date | None = None,
        zone: str | None = None,
    ) -> Totals:
        """`first` and `last` are months, both included."""
        first, last = first or date.min, last or date.max
        totals = Totals()
        totals.entries = sum(
            count
            for (month, at), count in self.entries.items()
            if first <= month <= last and zone in (None, at)
        )
        monthly = _sums()
        for bucket, sums in self.buckets.items():
            if sums["lines"] and zone in (None, bucket.zone):
                monthly[bucket.month] += sums["co2e_kg"]
                if first <= bucket.month <= last:
                    _add_bucket(totals, bucket, sums, view)
        running = ZERO
        for month in months_between(min(monthly), max(monthly)) if monthly else ():
            running += monthly[month]
            if first <= month <= last:
                totals.by_month[month], totals.cumulative[month] = monthly[month], running
        totals.warnings = _warnings(totals.beside)
        return totals


def _add_bucket(totals: Totals, bucket: Bucket, sums: Sums, view: str) -> None:
    scope, category = in_view(view, bucket.source, bucket.scope, bucket.category)
    kg = sums["co2e_kg"]
    totals.total_kg += kg
    totals.by_scope[scope] += kg
    totals.by_source[bucket.source] += kg
    totals.by_month_and_scope[bucket.month, scope] += kg
    if category:
        totals.by_category[category] += kg
    if bucket.zone:
        totals.by_zone[bucket.zone] += kg
    for name, amount in sums.items():
        # A client has no scope 2 of its own here, by either method.
        if name != "market_kg" or scope == 2:
            totals.beside[name] += amount


def _warnings(beside: Sums) -> list[str]:
    wordings = {
        "stand_in_lines": "priced with a stand-in year's factor",
        "unconverted_lines": "left at published warming potentials, as the source does not split its gases",
    }
    return [
        f"{count:,} {'line is' if count == 1 else 'lines are'} {wording}."
        for name, wording in wordings.items()
        if (count := int(beside[name]))
    ]


def total_log(log: Iterable[Priced], *, view: str = "contractor") -> Totals:
    """The totals of a priced log. Each distinct note becomes one warning that names its rows."""
    tally = Tally()
    rows_by_note: defaultdict[str, list[int]] = defaultdict(list)
    for row, activity, lines in log:
        tally.entries[activity.date.replace(day=1), activity.zone] += 1
        for line in lines:
            tally.add_line(line)
        for note in activity.notes:
            rows_by_note[note.message].append(row)
    totals = tally.totals(view=view)
    totals.warnings = [f"{_rows(sorted(rows))}: {message}" for message, rows in rows_by_note.items()]
    return totals


def _rows(rows: list[int]) -> str:
    listed = ", ".join(map(str, rows[:3])) + (f" and {len(rows) - 3:,} more" if len(rows) > 3 else "")
    return f"Rows {listed}" if len(rows) > 1 else f"Row {listed}"
