"""Turning an amount of activity into lines: spread over its days, converted, and multiplied by its rates."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from ledger.calc.activity import Activity
from ledger.calc.book import FactorBook, NoFactorError, WrongUnitError
from ledger.calc.lines import Line
from ledger.calc.months import split_days
from ledger.calc.numbers import ONE, plain, stored
from ledger.calc.problems import InputError
from ledger.calc.rates import Rate
from ledger.calc.scopes import place
from ledger.calc.units import convert, dimension, label

# A billion tonnes can only be a slip. Below it, any number of lines sum without losing a digit.
_LARGEST_AMOUNT = Decimal("1e12")


class Pricer:
    """Prices from a book. Days that `earlier` lines priced keep their rates, so history does not drift."""

    def __init__(self, book: FactorBook, earlier: Sequence[Line] = ()) -> None:
        self.book = book
        self._earlier = earlier
        self._change_days = book.change_days
        if earlier:
            edges = (day for line in earlier for day in (line.first_day, line.last_day + timedelta(1)))
            self._change_days = [*book.change_days, *edges]

    def rates(
        self, activity: Activity, item: str, unit: str, day: date, field: str = "item"
    ) -> Sequence[Rate]:
        if self._earlier and (kept := self._kept_rates(item, unit, day)):
            return kept
        try:
            return self.book.rates(item, unit, day, activity.asset if self.book.instruments else "")
        except NoFactorError as error:
            blamed = "unit" if isinstance(error, WrongUnitError) and field == "item" else field
            raise InputError.at(blamed, str(error)) from None

    def lines(
        self,
        activity: Activity,
        *,
        source: str,
        category: int,
        amount: Decimal,
        unit: str,
        item: str = "",
        field: str = "item",
        working: str = "",
        module: str = "A5",
        first_day: date | None = None,
    ) -> list[Line]:
        """Price `amount` of `item` (the activity's own by default); a missing factor is blamed on `field`."""
        item = item or activity.item
        first, last = first_day or activity.date_from or activity.date, activity.date
        working = working or f"{plain(amount)} {label(unit)}"
        days = (last - first).days + 1
        runs = self._runs(activity, item, unit, first, last, field)
        lines = []
        for start, end, rates in runs:
            before, through = (start - first).days, (end - first).days + 1
            shown = working if len(runs) == 1 else f"{working}, {through - before} of {days} days"
            for rate in rates:
                posted_as = source if rate.factor.part == "direct" else "energy-upstream"
                scope, placed = place(posted_as, activity.operator, category)
                per_unit = [("quantity", ONE), *rate.per_unit]
                if scope == 2:
                    per_unit.append(("market_kg", rate.market_co2e))
                amounts = _share(convert(amount, unit, rate.factor.per), per_unit, before, through, days)
                zone, quality = activity.zone, activity.quality
                lines.append(
                    Line(start, end, posted_as, scope, placed, module, zone, quality, rate, shown, amounts)
                )
                _remark_on(rate, activity, field)
        return lines

    def _runs(
        self, activity: Activity, item: str, unit: str, first: date, last: date, field: str
    ) -> list[tuple[date, date, Sequence[Rate]]]:
        """The longest runs of days that share a month and their rates."""
        runs: list[tuple[date, date, Sequence[Rate]]] = []
        for start, end in [(first, last)] if first == last else split_days(first, last, self._change_days):
            rates = self.rates(activity, item, unit, start, field)
            if runs and start.day != 1 and [r.canonical for r in runs[-1][2]] == [r.canonical for r in rates]:
                runs[-1] = (runs[-1][0], end, rates)
            else:
                runs.append((start, end, rates))
        return runs

    def _kept_rates(self, item: str, unit: str, day: date) -> list[Rate]:
        parts = {
            line.rate.factor.part: line.rate
            for line in self._earlier
            if line.first_day <= day <= line.last_day
            and item in (line.rate.factor.item, self.book.grid_alias(line.rate.factor.item))
            and dimension(line.rate.factor.per) == dimension(unit)
        }
        return list(parts.values())


def _share(
    quantity: Decimal, per_unit: list[tuple[str, Decimal]], before: int, through: int, days: int
) -> dict[str, Decimal]:
    """The amounts for some of the days. Rounding the running totals makes the shares sum exactly."""
    amounts = {}
    for name, each in per_unit:
        whole = quantity * each
        if abs(whole) >= _LARGEST_AMOUNT:
            raise InputError.at(
                "quantity", "This comes to more than any site could use. Check it and its unit."
            )
        amounts[name] = stored(whole if through == days else whole * through / days)
        if before:
            amounts[name] -= stored(whole * before / days)
    return amounts


def _remark_on(rate: Rate, activity: Activity, field: str) -> None:
    factor = rate.factor
    if rate.stand_in:
        activity.remark(
            "stand-in", field, f"{factor.name}: the {factor.year} factor stands in for another year."
        )
    if rate.unconverted:
        message = f"{rate.name} keeps its published warming potentials: the source does not split its gases."
        activity.remark("unconverted", field, message)
    if rate.co2e < 0:
        activity.remark("negative", field, f"{factor.name} has a negative factor, which lowers the total.")
    if "life-cycle" in factor.traits:
        activity.remark("life-cycle", field, f"{factor.name} is a life-cycle figure, used as a fallback.")
