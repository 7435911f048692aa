"""A report's JSON as its sections read it: in one unit, for the period and to date."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from ledger.calc.numbers import ZERO
from workers.reports.document.parts import Cell, number
from workers.reports.figures.facts import Json
from workers.reports.figures.period import CLOSE_OUT, MONTH, PORTFOLIO, Period

_IN_TONNES_FROM_KG = 10_000


class Reading:
    def __init__(self, report: Json) -> None:
        self.report, self.subject, self.period = report, report["subject"], Period.of(report)
        self.is_client = report["view"] == "client"
        self.is_portfolio = self.period.kind == PORTFOLIO
        self.totals = {"period": report["totals"], "to_date": report["totals_to_date"]}
        # Each span that tables have a column for, with its heading. A whole job needs only one.
        own = {MONTH: f"{self.period.last:%b %Y}", PORTFOLIO: "Year"}.get(self.period.kind, "Period")
        both = {"period": own, "to_date": "To date"}
        self.spans = {"to_date": "Whole job"} if self.period.kind == CLOSE_OUT else both
        in_tonnes = max(abs(self.total(span)) for span in self.totals) >= _IN_TONNES_FROM_KG
        self.mass, self._size = ("t", 1000) if in_tonnes else ("kg", 1)
        self.unit = f"{self.mass} CO₂e"

    def total(self, span: str) -> Decimal:
        return Decimal(self.totals[span]["total_kg"])

    def head(self, *before: str, unit: str | None = None) -> list[str]:
        unit = (self.unit if unit is None else unit).replace(" ", "\N{NO-BREAK SPACE}")
        return [*before, *(f"{heading}, {unit}" if unit else heading for heading in self.spans.values())]

    def cell(self, kg: Decimal | str, *, signed: bool = False) -> Cell:
        return number(Decimal(kg) / self._size, signed=signed)

    def said(self, kg: Decimal | str, *, signed: bool = False) -> str:
        return f"{self.cell(kg, signed=signed).text} {self.unit}".replace(" ", "\N{NO-BREAK SPACE}")

    def of_totals(self, name: str, key: object = None) -> list[Cell]:
        """A cell for each span, from an amount of the totals or from a key of one of their tables."""
        found = (self.totals[span][name] for span in self.spans)
        return [self.cell(each if key is None else each.get(str(key), ZERO)) for each in found]

    def of_row(self, row: Json, name: str = "co2e_kg") -> list[Cell]:
        return [self.cell(row[span][name]) for span in self.spans]


def summed(rows: Iterable[Json], span: str, name: str) -> Decimal:
    return sum((Decimal(row[span][name]) for row in rows), ZERO)


def day_said(iso: str) -> str:
    day = date.fromisoformat(iso)
    return f"{day.day} {day:%B %Y}"


def short_day(iso: str) -> str:
    day = date.fromisoformat(iso)
    return f"{day.day}\N{NO-BREAK SPACE}{day:%b}\N{NO-BREAK SPACE}{day.year}"
