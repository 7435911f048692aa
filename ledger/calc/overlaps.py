"""A bill and readings of the same meter for the same days count the same use twice."""

from collections.abc import Collection
from datetime import date, timedelta

from ledger.calc.activity import Activity

BILL_KINDS = ("electricity", "water", "fuel")


def remark_on_overlap(activity: Activity, first: date, last: date) -> None:
    days = str(last) if first == last else f"{first} to {last}"
    message = (
        f"A bill and readings of {activity.asset} both cover {days}, so that use counts twice. Void one."
    )
    activity.remark("overlap", "date", message)


def check_bill(bill: Activity, reading_days: Collection[date]) -> None:
    """`reading_days` need only hold the days of the meter's first and last readings."""
    if reading_days:
        first = max(bill.date_from or bill.date, min(reading_days) + timedelta(1))
        last = min(bill.date, max(reading_days))
        if first <= last:
            remark_on_overlap(bill, first, last)
