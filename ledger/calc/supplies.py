"""Fuel, power and water used on site, whether it was filled, billed or metered."""

from datetime import date
from decimal import Decimal

from ledger.calc.activity import Activity
from ledger.calc.lines import Line
from ledger.calc.numbers import brief, plain
from ledger.calc.pricing import Pricer
from ledger.calc.units import label

SEWAGE = "sewage"


def price_supply(activity: Activity, pricer: Pricer) -> list[Line]:
    return supply_lines(activity, pricer, amount=activity.given("quantity"))


def supply_lines(
    activity: Activity, pricer: Pricer, *, amount: Decimal, working: str = "", first_day: date | None = None
) -> list[Line]:
    group, unit = activity.group, activity.unit
    working = working or f"{plain(amount)} {label(unit)}"
    lines = pricer.lines(
        activity,
        source="water" if group == SEWAGE else group,
        category=5 if group == SEWAGE else 1,
        amount=amount,
        unit=unit,
        working=working,
        first_day=first_day,
    )
    if group == "water" and activity.sewer_share:
        lines += pricer.lines(
            activity,
            source="water",
            category=5,
            item=SEWAGE,
            field="sewer_share",
            amount=amount * activity.sewer_share,
            unit=unit,
            working=f"{working} × {brief(activity.sewer_share * 100)}% to sewer",
            first_day=first_day,
        )
    return lines
