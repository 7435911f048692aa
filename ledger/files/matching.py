"""Sorting a file's rows into those that are new, those that the ledger has, and days that they revise."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from ledger.calc.book import FactorBook
from ledger.calc.fields import as_typed
from ledger.calc.numbers import read_number
from ledger.calc.problems import InputError, quoted
from ledger.calc.reading import name_key
from ledger.calc.units import UNITS, read_unit
from ledger.drafting import Change
from ledger.files.exports import exported_fields, id_prefix
from ledger.files.findings import Findings
from ledger.files.hints import READING
from ledger.files.keys import Keys, is_a_meters_day
from ledger.files.rows import FileEntry
from ledger.files.voiding import VOID_BATCH
from ledger.models import Action, Entry
from ledger.recording import entries_by_key
from projects.models import Project

_SMALLER_PART = "Left out: the ledger has more for this meter and day. Correct that entry if this adds to it."


class Matcher:
    def __init__(self, project: Project, book: FactorBook, findings: Findings, *, file_name: str) -> None:
        self._project, self._book, self._findings = project, book, findings
        self._keys = Keys(book)
        self._reason = f"Revised by {file_name}."
        self.already = 0

    def changes(self, chunk: Sequence[FileEntry]) -> list[Change]:
        changes, readings = [], self._stored_readings(chunk)
        for entry, key, history in self._with_histories(chunk):
            try:
                typed = as_typed(entry.fields)
            except InputError as error:
                self._findings.add_problems(error.in_row(entry.place))
                continue
            if history:
                changes += self._revision(entry, history)
            elif readings and _as_reading(typed) in readings:
                self._count_as_there(entry)
            else:
                changes.append(
                    Change(
                        Action.LOG, typed | {"id": key} if "id" in typed else typed, key=key, row=entry.place
                    )
                )
        return sorted(changes, key=lambda change: change.row or 0)

    def _with_histories(self, chunk: Sequence[FileEntry]) -> Iterator[tuple[FileEntry, str, list[Entry]]]:
        """A row whose import was voided may come in again, under its id with a number after it."""
        waiting, suffix, turn = {self._keys.key_of(entry): entry for entry in chunk}, "", 1
        while waiting:
            known = self._entries_with([key + suffix for key in waiting])
            later = self._later_versions(known.values())
            again = {}
            for key, entry in waiting.items():
                first = known.get(key + suffix)
                history = [first, *later[first.position]] if first else []
                if history and history[-1].action == Action.VOID and history[-1].batch.startswith(VOID_BATCH):
                    again[key] = entry
                else:
                    yield entry, key + suffix, history
            turn += 1
            waiting, suffix = again, f"~{turn}"

    def _entries_with(self, keys: list[str]) -> dict[str, Entry]:
        prefix = id_prefix(self._project)
        ends = (key.removeprefix(prefix) for key in keys if key.startswith(prefix))
        positions = [int(end) for end in ends if re.fullmatch(r"[0-9]{1,9}", end)]
        exported = Entry.objects.filter(project=self._project, position__in=positions)
        return entries_by_key(self._project, keys) | {
            f"{prefix}{entry.position}": entry for entry in exported
        }

    def _stored_readings(self, chunk: Sequence[FileEntry]) -> set[tuple[object, ...]]:
        """A meter has one reading a day, so one that was logged on site is the same as the file's."""
        names = {meter_of(entry) for entry in chunk} - {""}
        meters = dict(self._project.assets.filter(key__in=names).values_list("pk", "name"))
        stored = Entry.objects.filter(asset__in=meters, kind=READING).standing()
        return {_as_reading(entry.fields | {"asset": meters[entry.asset_id or 0]}) for entry in stored}

    def _later_versions(self, entries: Iterable[Entry]) -> defaultdict[int, list[Entry]]:
        later = defaultdict(list)
        changes = Entry.objects.filter(
            project=self._project, origin__in=[entry.position for entry in entries]
        )
        for entry in changes.exclude(action=Action.LOG).exclude(action=Action.EVIDENCE):
            later[entry.origin].append(entry)
        for versions in later.values():
            versions.sort(key=lambda entry: entry.position)
        return later

    def _revision(self, entry: FileEntry, history: list[Entry]) -> list[Change]:
        fields, latest = entry.fields, history[-1]
        if "id" in fields and not any(
            self._keys.alike(fields, known)
            for version in history
            for known in (version.typed, exported_fields(version))
        ):
            message = (
                f"{quoted(fields['id'])} is already the id of {history[0]}, which differs. Use a new id."
            )
            self._findings.add("problem", message, entry.place, "id")
            return []
        # What a person has corrected or voided stays as they left it.
        if is_a_meters_day(entry) and all(version.batch for version in history) and latest.typed:
            new, now, first = (self._size(each) for each in (fields, latest.fields, history[0].fields))
            if new is not None and now is not None and new not in (now, first):
                if entry.covers == "day" or new > now:
                    return [Change(Action.CORRECTION, dict(fields), latest, self._reason, row=entry.place)]
                self._findings.add("warning", _SMALLER_PART, entry.place)
        self._count_as_there(entry)
        return []

    def _size(self, fields: dict[str, str]) -> Decimal | None:
        try:
            return Decimal(fields["quantity"]) * UNITS[read_unit(fields["unit"], self._book.country)[0]].size
        except (KeyError, ValueError, ArithmeticError):
            return None

    def _count_as_there(self, entry: FileEntry) -> None:
        self.already += 1
        self._findings.add("left-out", "Left out: already in the ledger.", entry.place)


def meter_of(entry: FileEntry) -> str:
    """The meter, if this is a reading."""
    return name_key(entry.fields.get("asset", "")) if entry.fields.get("kind") == READING else ""


def _as_reading(fields: dict[str, str]) -> tuple[object, ...]:
    try:
        register = read_number(fields.get("quantity", ""))[0]
    except ValueError:
        return ()
    return fields.get("kind"), name_key(fields.get("asset", "")), fields.get("date"), register
