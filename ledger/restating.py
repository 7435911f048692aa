"""Pricing standing entries again at today's factors, and appending the difference.

A restatement changes no activity, so an entry is priced from the fields that it was accepted with, and a
meter's readings keep their neighbours. A preview and its application share `reprice`, so they agree.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ledger.calc.activity import Activity
from ledger.calc.book import FactorBook, NoFactorError
from ledger.calc.kinds import KINDS
from ledger.calc.lines import Line
from ledger.calc.meters import interval_lines, pairs
from ledger.calc.pricing import Pricer
from ledger.calc.problems import InputError
from ledger.calc.reading import reread
from ledger.drafting import about
from ledger.journal import Journal
from ledger.models import Action, Entry
from ledger.resplitting import stored_readings
from ledger.standing import standing_lines
from projects.models import Asset

# Notes on the old factors. Those on the activity itself still hold.
_OF_FACTORS = ("stand-in", "unconverted", "negative", "life-cycle", "haul-overlap", "no-haul")


class Repriced(NamedTuple):
    entry: Entry
    activity: Activity
    old: list[Line]
    new: list[Line]


@dataclass
class Repricing:
    changed: list[Repriced] = field(default_factory=list)
    unpriced: list[tuple[Entry, str]] = field(default_factory=list)  # with why; these stay as they are
    stand_ins_before: int = 0  # entries
    stand_ins_after: int = 0


def reprice(entries: Sequence[Entry], book: FactorBook, *, only_stand_ins: bool = False) -> Repricing:
    """`entries` stand. This writes nothing."""
    result, pricer, standing = Repricing(), Pricer(book), standing_lines(entries)
    if only_stand_ins:
        entries = [entry for entry in entries if _stands_in(standing[entry.id])]
    names = dict(Asset.objects.filter(pk__in={e.asset_id for e in entries}).values_list("pk", "name"))
    previous = _previous_readings(entries, names)
    for entry in entries:
        old = new = standing[entry.id]
        named = {"asset": names[entry.asset_id]} if entry.asset_id else {}
        activity = reread(entry.fields | named, group=entry.group)
        try:
            book.find(entry.item, (entry.group,))  # another set may use the key for another kind of thing
            if KINDS[entry.kind].cumulative:
                new = interval_lines(previous.get(entry.id), activity, pricer)
            else:
                new = KINDS[entry.kind].price(activity, pricer)
        except (InputError, NoFactorError) as error:
            why = error.problems[0].message if isinstance(error, InputError) else str(error)
            result.unpriced += [(entry, why)] if old else []
        if list(map(_substance, old)) != list(map(_substance, new)):
            result.changed.append(Repriced(entry, activity, old, new))
        result.stand_ins_before += _stands_in(old)
        result.stand_ins_after += _stands_in(new)
    return result


def append_restated(journal: Journal, changed: Sequence[Repriced], *, reason: str, batch: str) -> None:
    """`changed` must have been repriced while this journal was held."""
    drafts = []
    for offset, (entry, activity, old, new) in enumerate(changed):
        notes = [note for note in entry.warnings if note.code not in _OF_FACTORS] + activity.notes
        draft = journal.draft(
            offset,
            **about(entry),
            action=Action.RESTATEMENT.value,
            supersedes_id=entry.id,
            reason=reason,
            batch=batch,
            typed=entry.typed,
            resolved=entry.resolved | activity.resolved,
            notes=[list(note) for note in dict.fromkeys(notes)],
            series=entry.series,
            size=entry.size,
            is_unusual=entry.is_unusual,
        )
        draft.reverse(old, subject=entry)
        draft.post(new, subject=draft.entry)
        drafts.append(draft)
    journal.write(drafts)


def _previous_readings(entries: Sequence[Entry], names: dict[int, str]) -> dict[int, Activity | None]:
    """The reading before each reading, by the id of the later."""
    days = defaultdict(list)
    for entry in entries:
        if KINDS[entry.kind].cumulative and entry.asset_id:
            days[entry.asset_id].append(entry.date)
    found: dict[int, Activity | None] = {}
    for meter, own in days.items():
        stored = stored_readings(meter, own, names[meter])
        found |= {stored[reading].id: previous for previous, reading in pairs(stored)}
    return found


def _stands_in(lines: Sequence[Line]) -> bool:
    return any(line.rate.stand_in for line in lines)


def _substance(line: Line) -> tuple[Any, ...]:
    """A line without its wording, since a new edition that repeats a figure is no reason to restate."""
    rate, factor = line.rate, line.rate.factor
    return (
        *(line.first_day, line.last_day, line.source, line.scope, line.category, line.module, line.amounts),
        *(factor.set, factor.item, factor.year, factor.part, rate.stand_in, rate.unconverted, rate.market),
    )
