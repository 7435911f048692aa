"""A line is a posting before it is stored: some days of an activity, times one rate."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ledger.calc.gases import SUBSTANCES
from ledger.calc.rates import Rate

AMOUNTS = (
    "quantity",  # in the factor's unit
    *(f"{substance}_kg" for substance in SUBSTANCES),
    "market_kg",
    "waste_kg",
    "diverted_kg",
)


class Line(NamedTuple):
    first_day: date
    last_day: date  # in the same month
    source: str
    scope: int
    category: int | None
    module: str
    zone: str
    quality: str
    rate: Rate
    working: str  # how the quantity follows from what was typed
    amounts: dict[str, Decimal]  # those of AMOUNTS that apply

    @property
    def month(self) -> date:
        return self.first_day.replace(day=1)

    @property
    def co2e_kg(self) -> Decimal:
        return self.amounts["co2e_kg"]

    def reversed(self) -> "Line":
        return self._replace(amounts={name: -amount for name, amount in self.amounts.items()})
