"""The whole months that a report covers."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, Self

from ledger.calc.months import month_key, read_month

MONTH, SPAN, CLOSE_OUT, PORTFOLIO = "month", "span", "close-out", "portfolio"


@dataclass(frozen=True)
class Period:
    kind: str
    first: date
    last: date  # a month, and included

    @classmethod
    def between(cls, first: date, last: date) -> Self:
        return cls(MONTH if first == last else SPAN, first, last)

    @classmethod
    def of(cls, report: Mapping[str, Any]) -> Self:
        return cls(report["kind"], read_month(report["first"]), read_month(report["last"]))

    @property
    def key(self) -> str:
        """Names it in addresses. Reports with the same key are revisions of each other."""
        if self.kind == CLOSE_OUT:
            return CLOSE_OUT
        return month_key(self.first) + ("" if self.kind == MONTH else f"_{month_key(self.last)}")

    @property
    def label(self) -> str:
        if self.first == self.last:
            return f"{self.first:%B %Y}"
        if self.first.year != self.last.year:
            return f"{self.first:%B %Y} to {self.last:%B %Y}"
        return f"{self.first:%B} to {self.last:%B %Y}"

    @property
    def title(self) -> str:
        return f"Close-out, {self.label}" if self.kind == CLOSE_OUT else self.label

    @property
    def reach(self) -> date:
        """The last month that counts. A close-out also answers for what was voided beyond its months."""
        return date.max if self.kind == CLOSE_OUT else self.last

    def holds(self, month: date) -> bool:
        return self.kind == CLOSE_OUT or self.first <= month <= self.last
