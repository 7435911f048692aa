"""Cumulative readings: the use between two of them, and when they cannot both be right."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from decimal import Decimal

from ledger.calc.activity import Activity
from ledger.calc.lines import Line
from ledger.calc.numbers import brief, plain
from ledger.calc.pricing import Pricer
from ledger.calc.problems import InputError
from ledger.calc.supplies import supply_lines
from ledger.calc.units import convert, dimension, label


def pairs(readings: Iterable[Activity]) -> Iterator[tuple[Activity | None, Activity]]:
    """Each reading after the one before it. On the day of a swap, the old meter's comes first."""
    previous = None
    for reading in sorted(readings, key=lambda each: (each.date, each.meter_change == "replaced")):
        yield previous, reading
        previous = reading


def interval_lines(previous: Activity | None, reading: Activity, pricer: Pricer) -> list[Line]:
    """The use that `reading` closes, spread over the days after `previous`. Check the pair first."""
    if previous is None or reading.meter_change == "replaced":
        reading.remark("not-posted", "quantity", "A meter's first reading posts nothing: use starts from it.")
        return []
    amount, working = use_between(previous, reading)
    if reading.multiplier != previous.multiplier:
        message = (
            f"The multiplier goes from {plain(previous.multiplier)} to {plain(reading.multiplier)} here."
        )
        reading.remark("multiplier", "multiplier", message)
    return supply_lines(
        reading, pricer, amount=amount, working=working, first_day=previous.date + timedelta(1)
    )


def use_between(previous: Activity, reading: Activity) -> tuple[Decimal, str]:
    before, now = _register(previous, reading.unit), reading.given("quantity")
    difference = f"{plain(now)} − {plain(before)}"
    # A late reading may have taken over the wrap, and then this one's mark adds nothing.
    if now < before:
        wrap = Decimal(10) ** len(str(int(before)))
        difference = f"{plain(wrap)} + {difference}"
        now += wrap
    working = f"({difference}) {label(reading.unit)}"
    if reading.multiplier != 1:
        working += f" × {plain(reading.multiplier)}"
    return (now - before) * reading.multiplier, working


def check_pair(previous: Activity | None, reading: Activity, *, blame_previous: bool = False) -> None:
    """Refuse two neighbouring readings that cannot both stand, in words about the one being added."""
    if previous is None:
        return
    other = reading if blame_previous else previous
    described = f"{brief(other.given('quantity'))} {label(other.unit)} on {other.date}"
    swapped = reading.meter_change == "replaced"
    if previous.date == reading.date and (not swapped or previous.meter_change == "replaced"):
        raise InputError.at(
            "date", f"{other.asset} already has a reading that day: {described}. Correct that one instead."
        )
    if swapped:
        return
    if previous.group != reading.group:
        raise InputError.at("item", f"{other.asset} measures {other.item}. Use that, or name another meter.")
    if dimension(previous.unit) != dimension(reading.unit):
        raise InputError.at("unit", f"{other.asset} is read in {label(other.unit)}. Use that kind of unit.")
    if reading.given("quantity") >= _register(previous, reading.unit) or reading.meter_change == "rollover":
        return
    if blame_previous:
        message = f"This is higher than the next reading, {described}. Check the number and the date."
    else:
        message = (
            f"This is lower than the reading before it, {described}. Check the number, or set meter_change "
            "to rollover (the register wrapped) or replaced (a new meter)."
        )
    raise InputError.at("quantity", message)


def _register(reading: Activity, unit: str) -> Decimal:
    return convert(reading.given("quantity"), reading.unit, unit)
