"""Calendar months, each held as its first day."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from ledger.calc.problems import quoted


def month_of(day: date) -> date:
    return day.replace(day=1)


def add_months(month: date, count: int) -> date:
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return date(year, index + 1, 1)


def last_day(month: date) -> date:
    return add_months(month, 1) - timedelta(1)


def months_between(first: date, last: date) -> Iterator[date]:
    """Both ends included."""
    month = month_of(first)
    while month <= last:
        yield month
        month = add_months(month, 1)


def month_key(month: date) -> str:
    return month.isoformat()[:7]


def read_month(text: str) -> date:
    """`2026-03`, or a day in that month. Raises ValueError."""
    found = re.fullmatch(r"([12]\d{3})-(\d\d)(?:-(\d\d))?", text, re.ASCII)
    try:
        if found:
            return month_of(date(int(found[1]), int(found[2]), int(found[3] or 1)))
    except ValueError:
        pass
    raise ValueError(f"{quoted(text)} is not a month. Write year-month, such as 2026-03.")


def split_days(first: date, last: date, also_at: Sequence[date] = ()) -> list[tuple[date, date]]:
    """The days from first to last as runs within one month, broken also before each day of `also_at`."""
    starts = sorted(
        {first, *(day for day in (*months_between(first, last), *also_at) if first < day <= last)}
    )
    return list(zip(starts, [*(start - timedelta(1) for start in starts[1:]), last], strict=True))
