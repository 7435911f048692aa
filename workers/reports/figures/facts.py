"""What a report needs from its ledgers. `querying` gets it from the database, `replaying` from records."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from ledger.calc.totals import Sums

Json = dict[str, Any]


class Cell(NamedTuple):
    project: str
    month: date
    source: str
    scope: int
    category: int | None
    module: str
    zone: str
    quality: str
    rate: str  # its digest


class Change(NamedTuple):
    """What one entry posted to one month. An entry that posted nothing has a zero in its own month."""

    project: str
    position: int
    action: str
    day: date
    kind: str
    item: str
    reference: str
    reason: str
    month: date
    co2e_kg: Decimal


class Manifest(NamedTuple):
    day: date
    position: int
    reference: str
    carrier: str
    facility: str
    quality: str
    rate: str  # of its disposal
    quantity: Decimal  # in that rate's unit
    waste_kg: Decimal | None
    co2e_kg: Decimal  # with its haul


@dataclass
class Facts:
    """All up to the report's positions, and for no month after its last."""

    # Each amount of the postings, and `lines`, the count of those that stand.
    cells: defaultdict[Cell, Sums] = field(default_factory=lambda: defaultdict(lambda: defaultdict(Decimal)))
    rates: dict[str, Json] = field(default_factory=dict)  # as stored, by digest
    entries: Counter[date] = field(default_factory=Counter)  # that stand, by month
    manifests: list[Manifest] = field(default_factory=list)  # that stand, in the period
    since_previous: list[Change] = field(default_factory=list)  # to the months of the previous report
    since_replaced: list[Change] = field(default_factory=list)  # since the revision before
