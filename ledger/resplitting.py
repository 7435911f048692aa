"""Fitting new, corrected and voided readings in among a meter's stored ones, by appending."""

from dataclasses import dataclass, field
from datetime import date

from ledger.calc.activity import Activity
from ledger.calc.book import FactorBook
from ledger.calc.lines import Line
from ledger.calc.meters import check_pair, interval_lines, pairs
from ledger.calc.pricing import Pricer
from ledger.calc.problems import InputError, Problem
from ledger.calc.reading import reread
from ledger.journal import Draft
from ledger.models import Action, Entry
from ledger.models.entries import STANDS_SQL
from ledger.standing import standing_lines

# Two on each side, because the day that a meter is replaced can hold two readings.
_NEIGHBOURS = f"""
    WITH readings AS NOT MATERIALIZED (
        SELECT id, date, typed, resolved, "group" FROM ledger_entry entry
        WHERE asset_id = %(meter)s AND kind = 'meter' AND {STANDS_SQL}
    )
    (SELECT * FROM readings WHERE date < %(first)s ORDER BY date DESC LIMIT 2)
    UNION ALL (SELECT * FROM readings WHERE date BETWEEN %(first)s AND %(last)s)
    UNION ALL (SELECT * FROM readings WHERE date > %(last)s ORDER BY date LIMIT 2)
"""


@dataclass
class MeterChanges:
    """What some drafts do to one meter."""

    meter_id: int
    added: dict[Activity, Draft] = field(default_factory=dict)
    removed: dict[int, Draft] = field(default_factory=dict)  # by the id of the reading that it supersedes
    days: list[date] = field(default_factory=list)
    earlier: list[Line] = field(default_factory=list)  # the lines of the removed readings


def resplit(
    changes: MeterChanges, book: FactorBook, *, name: str, rows: dict[Draft, int | None]
) -> list[Problem]:
    """Post each added reading's use, and re-post any stored reading that now follows a different one."""
    stored = stored_readings(changes.meter_id, changes.days, name)
    followed = {reading: previous for previous, reading in pairs(stored)}
    kept = [reading for reading, entry in stored.items() if entry.id not in changes.removed]
    affected = [
        (previous, reading)
        for previous, reading in pairs([*kept, *changes.added])
        if reading in changes.added or _as_start(previous) != _as_start(followed[reading])
    ]
    old_lines = standing_lines([stored[reading] for _, reading in affected if reading in stored])
    earlier = changes.earlier + [line for lines in old_lines.values() for line in lines]
    problems = []
    for previous, reading in affected:
        draft = _cause(changes, stored, previous, reading, followed.get(reading))
        try:
            if reading in changes.added or previous in changes.added:
                check_pair(previous, reading, blame_previous=reading not in changes.added)
            else:
                _check_gap(previous, reading)
            restating = draft.entry.action == Action.RESTATEMENT
            pricer = Pricer(book, [] if restating else _overlapping(earlier, previous, reading))
            lines = interval_lines(previous, reading, pricer)
        except InputError as error:
            problems += error.in_row(rows[draft])
            continue
        if subject := stored.get(reading):
            draft.reverse(old_lines[subject.id], subject=subject)
        draft.post(lines, subject=subject or draft.entry)
    return problems


def stored_readings(meter_id: int, days: list[date], name: str) -> dict[Activity, Entry]:
    """A meter's standing readings from the first of the days to the last, and their neighbours."""
    span = {"meter": meter_id, "first": min(days), "last": max(days)}
    entries = Entry.objects.raw(_NEIGHBOURS, span)
    return {reread(entry.fields | {"asset": name}, group=entry.group): entry for entry in entries}


def _as_start(reading: Activity | None) -> tuple[object, ...] | None:
    return (reading.date, reading.quantity, reading.unit, reading.group) if reading else None


def _cause(
    changes: MeterChanges,
    stored: dict[Activity, Entry],
    previous: Activity | None,
    reading: Activity,
    followed: Activity | None,
) -> Draft:
    """The draft that carries an interval's postings."""
    for each in (reading, previous):
        if each in changes.added:
            return changes.added[each]
    assert followed is not None
    return changes.removed[stored[followed].id]


def _check_gap(previous: Activity | None, reading: Activity) -> None:
    try:
        check_pair(previous, reading)
    except InputError as error:
        message = (
            f"The reading of {reading.date} needs this one, so correct or void that first. "
            f"It would be refused: {error.problems[0].message}"
        )
        raise InputError.at("position", message) from None


def _overlapping(lines: list[Line], previous: Activity | None, reading: Activity) -> list[Line]:
    return [
        line
        for line in lines
        if previous and line.last_day > previous.date and line.first_day <= reading.date
    ]
