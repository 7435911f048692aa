"""Pricing a whole log of entries with no ledger: what `calc`, previews and estimates do."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from ledger.calc.activity import Activity
from ledger.calc.fields import as_typed, same_content
from ledger.calc.kinds import KINDS
from ledger.calc.lines import Line
from ledger.calc.meters import check_pair, interval_lines, pairs
from ledger.calc.overlaps import BILL_KINDS, check_bill
from ledger.calc.pricing import Pricer
from ledger.calc.problems import InputError, Problem, quoted
from ledger.calc.reading import Reader, name_key

Row = tuple[int, Mapping[str, object]]  # its number, for messages, and its fields


class Priced(NamedTuple):
    row: int
    activity: Activity
    lines: list[Line]


def price_log(rows: Iterable[Row], reader: Reader) -> Iterator[Priced]:
    """Yields each good row, those of meters last, and then raises InputError if any row was bad."""
    pricer = Pricer(reader.book)
    problems: list[Problem] = []
    meters: dict[str, dict[Activity, int]] = {}
    bills: list[Priced] = []
    by_id: dict[str, dict[str, str]] = {}
    for row, raw in rows:
        try:
            typed = as_typed(raw)
            if "id" in typed and (earlier := by_id.setdefault(typed["id"], typed)) is not typed:
                if same_content(earlier, typed, reader.book.country):
                    continue
                raise InputError.at("id", f"{quoted(typed['id'])} is the id of another, different entry.")
            activity = reader.read(typed)
            lines = KINDS[activity.kind].price(activity, pricer)
        except InputError as error:
            problems += error.in_row(row)
            continue
        reader.learn_names(activity)
        if KINDS[activity.kind].cumulative:
            meters.setdefault(activity.asset, {})[activity] = row
        elif (
            activity.kind in BILL_KINDS
            and activity.asset
            and reader.assets[name_key(activity.asset)].kind == "meter"
        ):
            bills.append(Priced(row, activity, lines))
        else:
            yield Priced(row, activity, lines)
    ends = {
        meter: (min(r.date for r in readings), max(r.date for r in readings))
        for meter, readings in meters.items()
    }
    for bill in bills:
        check_bill(bill.activity, ends.get(bill.activity.asset, ()))
        yield bill
    for readings in meters.values():
        for previous, reading in pairs(readings):
            try:
                check_pair(previous, reading)
                yield Priced(readings[reading], reading, interval_lines(previous, reading, pricer))
            except InputError as error:
                problems += error.in_row(readings[reading])
    if problems:
        raise InputError(sorted(problems, key=lambda problem: problem.row or 0))
