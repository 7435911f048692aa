"""Market-based scope 2: which instruments cover a meter's power on a day."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ledger.calc.numbers import ONE

# The order in which the GHG Protocol's scope 2 guidance ranks them. What is left takes the grid factor.
BASES = {
    "certificates": "Energy certificates",
    "supplier": "Supplier's factor",
    "residual": "Residual mix",
    "grid": "Grid factor",
}


class Instrument(NamedTuple):
    basis: str
    name: str
    kg: Decimal
    per: str
    first_day: date
    last_day: date
    meter: str = ""  # blank covers all of the project's power
    share: Decimal = ONE
    evidence: str = ""  # the SHA-256 of each file behind it


class Cover(NamedTuple):
    """A share of some power, and the factor that it takes."""

    basis: str
    name: str
    kg: Decimal
    per: str
    share: Decimal
    evidence: str = ""


def covers(instruments: Iterable[Instrument], *, meter: str, day: date) -> tuple[Cover, ...]:
    """Shares that sum to at most one. Within a rank, an instrument for this very meter goes first."""
    ranks = list(BASES)
    applicable = [
        instrument
        for instrument in instruments
        if instrument.first_day <= day <= instrument.last_day
        and instrument.meter.casefold() in ("", meter.casefold())
    ]
    left, found = ONE, []
    for instrument in sorted(applicable, key=lambda each: (ranks.index(each.basis), not each.meter)):
        if share := min(instrument.share, left):
            basis, name, kg, per, *_ = instrument
            found.append(Cover(basis, name, kg, per, share, instrument.evidence))
            left -= share
    return tuple(found)
