"""Budget, actual and the forecast at completion."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from ledger.calc.months import last_day, month_key, month_of, months_between
from ledger.calc.numbers import ONE, ZERO, plain, shown
from ledger.calc.totals import Totals
from projects.models import Budget, Project

# Any earlier, and one delivery would be multiplied into a forecast.
LEAST_SHARE_TO_FORECAST = Decimal("0.1")


@dataclass(frozen=True)
class Outlook:
    revision: int
    budget_kg: Decimal
    actual_kg: Decimal
    planned_to_date_kg: Decimal
    forecast_kg: Decimal | None
    method: str
    planned: dict[date, Decimal]  # cumulative kg at the end of each month

    @property
    def percent_used(self) -> Decimal:
        return self.actual_kg / self.budget_kg * 100

    @property
    def is_over(self) -> bool:
        return self.actual_kg > self.budget_kg

    @property
    def is_heading_over(self) -> bool:
        return self.forecast_kg is not None and self.forecast_kg > self.budget_kg

    @property
    def largest_kg(self) -> Decimal:
        return max(self.budget_kg, self.actual_kg, self.forecast_kg or ZERO)

    def as_json(self) -> dict[str, Any]:
        return {
            "revision": self.revision,
            "budget_kg": plain(self.budget_kg),
            "actual_kg": plain(self.actual_kg),
            "planned_to_date_kg": plain(self.planned_to_date_kg),
            "forecast_kg": None if self.forecast_kg is None else plain(self.forecast_kg),
            "method": self.method,
            "planned": {month_key(month): plain(kg) for month, kg in self.planned.items()},
        }


def budget_outlook(project: Project, *, totals: Totals, on: date) -> Outlook | None:
    """Under the latest revision. `totals` are the whole project's, from its beginning up to `on`."""
    budget = project.budgets.first()
    return outlook_under(budget, totals=totals, on=on) if budget else None


def outlook_under(budget: Budget, *, totals: Totals, on: date) -> Outlook:
    forecast, method = _forecast(budget, totals, on)
    months = months_between(budget.first_day, max([budget.last_day, *totals.by_month]))
    return Outlook(
        revision=budget.revision,
        budget_kg=budget.total_kg,
        actual_kg=totals.total_kg,
        planned_to_date_kg=planned_kg(budget, on),
        forecast_kg=forecast,
        method=method,
        planned={month: planned_kg(budget, last_day(month)) for month in months},
    )


def planned_kg(budget: Budget, day: date) -> Decimal:
    return round(budget.total_kg * _planned_share(budget, day), 3)


def _planned_share(budget: Budget, day: date) -> Decimal:
    """How much of the budget is planned by the end of a day."""
    days = (budget.last_day - budget.first_day).days + 1
    gone = min(max(Decimal((day - budget.first_day).days + 1) / days, ZERO), ONE)
    return gone * gone * (3 - 2 * gone) if budget.spread == Budget.Spread.S_CURVE else gone


def _forecast(budget: Budget, totals: Totals, on: date) -> tuple[Decimal | None, str]:
    share = _planned_share(budget, on)
    if share == 1:
        return totals.total_kg, "The programme has ended, so the forecast is the actual."
    if share < LEAST_SHARE_TO_FORECAST:
        least = shown(LEAST_SHARE_TO_FORECAST * 100, 0)
        return None, f"There is no forecast until the plan reaches {least}% of the budget."
    earlier = sum((kg for month, kg in totals.by_month.items() if month < month_of(budget.first_day)), ZERO)
    if (within := totals.total_kg - earlier) <= 0:
        return None, "There is no forecast until emissions are logged within the programme."
    spread = "evenly" if budget.spread == Budget.Spread.EVEN else "along an S-curve"
    method = (
        f"The forecast is the actual divided by {shown(share * 100, 1)}%, the share of the budget planned by "
        f"{on.day} {on:%B %Y} when it is spread {spread} over the programme."
    )
    if earlier:
        method += " Emissions from the months before the programme are added as they stand."
    return round(earlier + within / share, 3), method
