"""Half-hourly and other interval data, rolled up to one entry for each meter and day."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

from ledger.calc.book import FactorBook
from ledger.calc.numbers import plain
from ledger.calc.overlaps import BILL_KINDS
from ledger.calc.units import dimension
from ledger.files.amounts import unit_key
from ledger.files.dates import DAY_MINUTES, meanings
from ledger.files.findings import UNREAD, Findings
from ledger.files.hints import READING
from ledger.files.items import is_liquid, kind_for
from ledger.files.layout import Layout
from ledger.files.rows import FileEntry, time_in

_STEPS = (5, 10, 15, 20, 30, 60)
_LAST_CLOCK_CHANGE = 4 * 60
# The rest can differ from one interval to the next, and say nothing of the day.
_OF_THE_METER = ("kind", "item", "unit", "asset", "zone", "operator", "sewer_share", "multiplier")
_PART_DAY = "Some of this day's intervals are missing, so it may count for too little."
_REPEAT = "Left out: it repeats an earlier row for the same meter and time."
_CLASH = (
    "An earlier row gives another amount for this meter and time. Keep one, or say which column is the meter."
)

_Meter = tuple[str, ...]


@dataclass(slots=True)
class _Day:
    place: int
    amounts: dict[int, str] = field(default_factory=dict)  # by minute
    repeats: list[tuple[int, str, int]] = field(default_factory=list)  # minute, amount and place
    estimated: bool = False


def interval_minutes(layout: Layout) -> int:
    """The regular step between a table's times, or 0. The times of a fuel card's fills have none."""
    dated, timed = layout.columns.get("date_from", layout.columns.get("date")), layout.columns.get("time")
    stamps = set()
    for cells in layout.table.sample if dated is not None else ():
        if moment := next(iter(meanings(cells[dated or 0]).values()), None):
            minute = moment.minute if timed is None else time_in(cells[timed])
            if minute is not None:
                stamps.add(moment.day.toordinal() * DAY_MINUTES + minute)
    gaps = Counter(later - earlier for earlier, later in pairwise(sorted(stamps)))
    step = max(_STEPS, key=gaps.__getitem__)
    return step if 2 * gaps[step] >= gaps.total() > 0 else 0


def wide_days(entries: Iterable[FileEntry], book: FactorBook, findings: Findings) -> Iterator[FileEntry]:
    """Rows that each hold a whole day's intervals."""
    seen: dict[tuple[str, ...], str] = {}
    for entry in entries:
        fields = entry.fields
        key = (fields.get("date", ""), *_meter_of(fields))
        if key in seen and UNREAD not in key:
            _report_repeat(findings, entry.place, same=seen[key] == fields["quantity"])
            continue
        seen[key] = fields["quantity"]
        yield _as_use(entry, book, findings)


def long_days(
    entries: Iterable[FileEntry], layout: Layout, step: int, book: FactorBook, findings: Findings
) -> Iterator[FileEntry]:
    """Rows that each hold one interval. Any other row passes through as it is."""
    meters: defaultdict[_Meter, dict[date, _Day]] = defaultdict(dict)
    for entry in entries:
        # A spreadsheet writes midnight as the bare date.
        fields, minute = entry.fields, entry.minute if "time" in layout.columns else entry.minute or 0
        kind, written = fields.get("kind"), fields.get("date_from") or fields.get("date", UNREAD)
        is_fill = kind == "fuel" and not _is_piped(fields.get("unit", ""))
        if is_fill or kind not in (READING, *BILL_KINDS) or not meanings(written):
            yield entry
        elif minute is None:
            findings.add("problem", "This row has no time of day, as the others have.", entry.place, "time")
        elif (amount := fields.get("quantity")) is None:
            findings.add("left-out", "Left out: this interval is blank.", entry.place)
        elif amount == UNREAD or amount.startswith("-"):
            yield entry
        else:
            day = meters[_meter_of(fields)].setdefault(meanings(written)[""].day, _Day(entry.place))
            day.estimated |= fields.get("quality") == "estimated"
            if minute in day.amounts:
                day.repeats.append((minute, amount, entry.place))
            else:
                day.amounts[minute] = amount
    registers = {meter for meter, days in meters.items() if meter[0] == READING and _only_rises(days)}
    times_end = _times_end_intervals(
        layout, [days for meter, days in meters.items() if meter not in registers], step, findings
    )
    for meter, days in meters.items():
        if times_end or meter in registers:
            _give_midnight_to_the_day_before(days)
        for when, day in sorted(days.items()):
            fields = {name: text for name, text in zip(_OF_THE_METER, meter, strict=True) if text}
            fields |= {"date": when.isoformat()} | ({"quality": "estimated"} if day.estimated else {})
            if meter in registers:
                yield FileEntry(day.place, fields | {"quantity": day.amounts[max(day.amounts)]})
                continue
            amounts = [*day.amounts.values(), *_counted_repeats(day, findings)]
            fields["quantity"] = plain(sum(map(Decimal, amounts), Decimal(0)))
            is_whole = len(amounts) * step >= DAY_MINUTES
            yield _as_use(FileEntry(day.place, fields, None, "day" if is_whole else "part"), book, findings)


def _is_piped(unit: str) -> bool:
    return bool(key := unit_key(unit)) and dimension(key) != "mass" and not is_liquid(unit)


def _meter_of(fields: dict[str, str]) -> _Meter:
    return tuple(fields.get(name, "") for name in _OF_THE_METER)


def _as_use(entry: FileEntry, book: FactorBook, findings: Findings) -> FileEntry:
    fields = entry.fields
    if fields.get("kind") == READING and (kind := kind_for(book, fields.get("item", ""), hinted=None)):
        fields["kind"] = kind.key
        findings.add("assumed", "The intervals were taken as amounts used, not as a register.", entry.place)
    if fields.get("kind") == "fuel" and "date" in fields:
        fields["date_from"] = fields["date"]  # which makes it a bill, and its asset a meter
    if entry.covers == "part":
        findings.add("warning", _PART_DAY, entry.place)
    return entry


def _only_rises(days: dict[date, _Day]) -> bool:
    values = [Decimal(text) for _, day in sorted(days.items()) for _, text in sorted(day.amounts.items())]
    return (
        values[0] < values[-1]
        and sum(later < earlier for earlier, later in pairwise(values)) <= len(values) // 100
    )


def _times_end_intervals(
    layout: Layout, meters: list[dict[date, _Day]], step: int, findings: Findings
) -> bool:
    """Whether 00:00 ends the day before. A heading may say; else where each meter's data starts and stops."""
    column = layout.columns.get("time", layout.columns.get("date_from", layout.columns["date"]))
    words = layout.heading(column).words
    is_span = layout.mostly(column, re.compile(r"\d\d?$|\d\d?:\d\d\s*[-–]\s*\d\d?:\d\d$").match)
    if not meters or is_span or re.search(r"\b(start|starting|from|beginning)\b", words):
        return False
    if re.search(r"\b(end|ending|to)\b", words):
        return True
    votes = 0
    for days in meters:
        first, last = min(days[min(days)].amounts), max(days[max(days)].amounts)
        votes += (first == step) + (last in (0, DAY_MINUTES)) - (first == 0) - (last == DAY_MINUTES - step)
    if not votes:
        findings.add(
            "assumed", "Each time was taken to end its interval, so 00:00 belongs to the day before."
        )
    return votes >= 0


def _give_midnight_to_the_day_before(days: dict[date, _Day]) -> None:
    for when, day in sorted(days.items()):
        if 0 in day.amounts and when > date.min:
            before = days.setdefault(when - timedelta(1), _Day(day.place))
            if DAY_MINUTES in before.amounts:
                before.repeats.append((DAY_MINUTES, day.amounts.pop(0), day.place))
            else:
                before.amounts[DAY_MINUTES] = day.amounts.pop(0)
            before.repeats += [
                (DAY_MINUTES, amount, place) for minute, amount, place in day.repeats if not minute
            ]
            day.repeats = [repeat for repeat in day.repeats if repeat[0]]
            if not day.amounts:
                del days[when]


def _counted_repeats(day: _Day, findings: Findings) -> list[str]:
    """The hour that comes twice when the clocks go back counts twice. No other repeat does."""
    minutes = sorted(minute for minute, _, _ in day.repeats)
    step = min((later - earlier for earlier, later in pairwise(sorted(day.amounts))), default=0)
    if (
        minutes
        and minutes[-1] <= _LAST_CLOCK_CHANGE
        and minutes == list(range(minutes[0], minutes[0] + 60, step or 61))
    ):
        findings.add(
            "assumed", "An hour comes twice, and was taken as the clocks going back.", day.repeats[0][2]
        )
        return [amount for _, amount, _ in day.repeats]
    for minute, amount, place in day.repeats:
        _report_repeat(findings, place, same=day.amounts[minute] == amount)
    return []


def _report_repeat(findings: Findings, place: int, *, same: bool) -> None:
    if same:
        findings.add("left-out", _REPEAT, place)
    else:
        findings.add("problem", _CLASH, place, remedy="meter")
