"""Checking and pricing changes to a ledger, ready to be written."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ledger.calc.activity import Activity
from ledger.calc.fields import FIELDS
from ledger.calc.kinds import KINDS
from ledger.calc.lines import Line
from ledger.calc.pricing import Pricer
from ledger.calc.problems import InputError, Problem
from ledger.calc.reading import Reader, name_key
from ledger.factors.library import project_book
from ledger.journal import Draft, Journal
from ledger.models import Action, Entry
from ledger.names import Names
from ledger.overlaps import flag_overlaps
from ledger.resplitting import MeterChanges, resplit
from ledger.standing import standing_lines
from ledger.unusual import flag_unusual
from projects.models import AssetKind

_FROM_ASSETS = {"operator", "zone", *(name for kind in KINDS.values() for name in kind.from_asset)}


@dataclass(slots=True)
class Change:
    """A new activity (`typed`), the end of one (`old`), or one in place of another (both)."""

    action: Action
    typed: dict[str, str] = field(default_factory=dict)
    old: Entry | None = None
    reason: str = ""
    key: str = ""
    evidence: Sequence[Mapping[str, Any]] = ()
    row: int | None = None  # for messages


def about(entry: Entry) -> dict[str, Any]:
    """The columns that a void or an evidence entry repeats from its subject."""
    names = ("origin", "owner_id", "kind", "date", "item", "group", "asset_id", "zone", "reference")
    return {name: getattr(entry, name) for name in names}


def draft_changes(journal: Journal, changes: Sequence[Change], *, batch: str = "") -> list[Draft]:
    """A draft for each change, in order. Raises InputError with the problems of them all."""
    return _Drafter(journal, changes, batch).drafts()


class _Drafter:
    def __init__(self, journal: Journal, changes: Sequence[Change], batch: str) -> None:
        project = journal.project
        self.journal, self.changes, self.batch = journal, changes, batch
        self.book = project_book(project)
        self.pricer = Pricer(self.book)
        self.reader = Reader(self.book, project.today(journal.now), may_add_names=journal.by.can_manage)
        olds = [change.old for change in changes if change.old]
        self.old_lines = standing_lines(olds)
        named = [*(change.typed for change in changes), *({"zone": old.zone} for old in olds)]
        self.names = Names(project, self.reader, named, [old.asset_id for old in olds if old.asset_id])
        self.activities: dict[Draft, Activity] = {}
        self.meters: dict[int, MeterChanges] = {}

    def drafts(self) -> list[Draft]:
        rows: dict[Draft, int | None] = {}
        problems: list[Problem] = []
        for change in self.changes:
            try:
                rows[self._draft(change, len(rows))] = change.row
            except InputError as error:
                problems += error.in_row(change.row)
        meter_names = {asset.pk: asset.name for asset in self.names.assets.values()}
        for meter in self.meters.values():
            problems += resplit(meter, self.book, name=meter_names[meter.meter_id], rows=rows)
        if problems:
            raise InputError(sorted(problems, key=lambda problem: problem.row or 0))
        flag_unusual(self.journal.project, self.activities)
        flag_overlaps(
            self.activities, {a.pk for a in self.names.assets.values() if a.kind == AssetKind.METER}
        )
        for draft, activity in self.activities.items():
            draft.entry.notes = [list(note) for note in activity.notes]
        return list(rows)

    def _draft(self, change: Change, offset: int) -> Draft:
        old = change.old
        old_lines = self.old_lines[old.id] if old else []
        columns = about(old) | {"supersedes_id": old.id} if old else {}
        activity, lines = None, []
        if change.typed:
            activity = self.reader.read(change.typed, self._settled(change))
            lines = KINDS[activity.kind].price(activity, self._pricer(change, activity, old_lines))
            columns |= self._columns(activity)
        draft = self.journal.draft(
            offset,
            action=change.action.value,
            reason=change.reason,
            key=change.key,
            batch=self.batch,
            evidence=change.evidence,
            **columns,
        )
        if old:
            draft.reverse(old_lines, subject=old)
            if KINDS[old.kind].cumulative:
                meter = self._meter(old)
                meter.removed[old.id] = draft
                meter.earlier += old_lines
        if activity:
            draft.post(lines, subject=draft.entry)
            self.activities[draft] = activity
            if KINDS[activity.kind].cumulative:
                self._meter(draft.entry).added[activity] = draft
        return draft

    def _columns(self, activity: Activity) -> dict[str, Any]:
        return {
            "kind": activity.kind,
            "date": activity.date,
            "item": activity.item,
            "group": activity.group,
            "asset_id": self.names.keep(activity),
            "zone": activity.zone,
            "reference": activity.reference,
            "typed": activity.typed,
            "resolved": activity.resolved,
        }

    def _settled(self, change: Change) -> dict[str, str]:
        """What the old version resolved for the fields that stay, so that later settings do not move it."""
        old, typed = change.old, change.typed
        if old is None:
            return {}
        named = self.names.assets.get(name_key(typed.get("asset", "")))
        same_asset = old.asset_id is not None and (
            typed.get("asset") == old.typed.get("asset") or (named is not None and named.pk == old.asset_id)
        )
        settled = {
            name: text
            for name, text in old.resolved.items()
            if typed.get(name) == old.typed.get(name)
            and (
                FIELDS[name].needs_settling(typed[name])
                if name in typed
                else same_asset and name in _FROM_ASSETS
            )
        }
        if "item" not in typed and typed.get("vehicle") != old.typed.get("vehicle"):
            settled.pop("item", None)  # a trip may give its item as `vehicle`
        if same_asset and old.asset_id:
            settled["asset"] = self.names.asset_names[old.asset_id]
        return settled

    def _pricer(self, change: Change, activity: Activity, old_lines: list[Line]) -> Pricer:
        """Only a restatement changes which factor prices a past day."""
        old = change.old
        if old and change.action == Action.CORRECTION:
            old_asset = self.names.asset_names[old.asset_id] if old.asset_id else ""
            if activity.asset == old_asset:
                return Pricer(self.book, old_lines)
        return self.pricer

    def _meter(self, reading: Entry) -> MeterChanges:
        assert reading.asset_id is not None
        meter = self.meters.setdefault(reading.asset_id, MeterChanges(reading.asset_id))
        meter.days.append(reading.date)
        return meter
