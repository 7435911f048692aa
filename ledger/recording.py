"""Logging new entries."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from ledger.calc.fields import as_typed, same_content
from ledger.calc.problems import InputError, Problem, quoted
from ledger.drafting import Change, draft_changes
from ledger.evidence import Attachment, store_attachments
from ledger.journal import Draft, open_journal
from ledger.models import Action, Entry
from ledger.refusals import ConflictError, UnconfirmedError
from projects.access import Access
from projects.models import Project, Role
from projects.quick_rows import run

# One look-up for each key. Given `= ANY`, the planner scans a project that has grown since it was analysed.
_IDS_BY_KEY = """
    SELECT id FROM unnest(%s::text[]) wanted, LATERAL (
        SELECT id FROM ledger_entry WHERE project_id = %s AND key <> '' AND key = wanted LIMIT 1
    ) found
"""


class Recorded(NamedTuple):
    entry: Entry
    created: bool  # False for a retry, which is answered with the entry that it first made


def record_entry(
    *,
    by: Access,
    fields: Mapping[str, object],
    now: datetime,
    attachments: Sequence[Attachment] = (),
    ask_if_unusual: bool = False,
) -> Recorded:
    return record_entries(
        by=by, entries=[fields], rows=[None], now=now, attachments=attachments, ask_if_unusual=ask_if_unusual
    )[0]


def record_entries(
    *,
    by: Access,
    entries: Sequence[Mapping[str, object]],
    now: datetime,
    rows: Sequence[int | None] | None = None,
    batch: str = "",
    evidence: Sequence[Mapping[str, object]] = (),
    attachments: Sequence[Attachment] = (),
    ask_if_unusual: bool = False,
) -> list[Recorded]:
    """Record all of them or none. Problems name `rows`, which count from 1 unless given.

    Each new entry cites the `attachments`, and any `evidence` that `store_file` has already kept.
    Raises InputError, or its subclasses ConflictError and UnconfirmedError, and PermissionDenied.
    """
    by.require(Role.SITE)
    changes, problems = [], []
    for row, fields in zip(rows or range(1, len(entries) + 1), entries, strict=True):
        try:
            typed = as_typed(fields)
            if not typed:
                raise InputError.at("kind", "This entry is empty. Give at least its kind, date and quantity.")
            changes.append(Change(Action.LOG, typed, key=typed.get("id", ""), row=row))
        except InputError as error:
            problems += error.in_row(row)
    with open_journal(by=by, now=now) as journal:
        known = entries_by_key(by.project, [change.key for change in changes])
        new = _without_retries(changes, known, by.project.country)
        if (attachments or evidence) and new:
            cited = [*evidence, *store_attachments(by.project, attachments)]
            for change in new:
                change.evidence = cited
        try:
            drafts = draft_changes(journal, new, batch=batch) if new else []
        except InputError as error:
            problems += error.problems
        if problems:
            raise InputError(sorted(problems, key=lambda problem: problem.row or 0))
        if ask_if_unusual:
            refuse_unusual(drafts, [change.row for change in new])
        journal.write(drafts)
    written = {id(change): draft.entry for change, draft in zip(new, drafts, strict=True)}
    known |= {entry.key: entry for entry in written.values()}
    return [
        Recorded(written.get(id(change)) or known[change.key], id(change) in written) for change in changes
    ]


def entries_by_key(project: Project, keys: Sequence[str]) -> dict[str, Entry]:
    wanted = [key for key in keys if key]
    if not wanted:
        return {}
    # Most ids are new, and asking for no more than that keeps logging quick.
    ids = [entry_id for (entry_id,) in run(_IDS_BY_KEY, [wanted, project.pk], keep_plan=len(wanted) == 1)]
    return {entry.key: entry for entry in Entry.objects.filter(pk__in=ids)} if ids else {}


def refuse_unusual(drafts: Sequence[Draft], rows: Sequence[int | None]) -> None:
    doubts = [
        Problem(note.field, note.message, row)
        for draft, row in zip(drafts, rows, strict=True)
        for note in draft.entry.warnings
        if note.code == "unusual"
    ]
    if doubts:
        raise UnconfirmedError(doubts)


def _without_retries(changes: Sequence[Change], known: Mapping[str, Entry], country: str) -> list[Change]:
    content = {key: entry.typed if entry.action == Action.LOG else {} for key, entry in known.items()}
    new, conflicts = [], []
    for change in changes:
        if change.key not in content:
            new.append(change)
            if change.key:
                content[change.key] = change.typed
        elif not same_content(content[change.key], change.typed, country):
            holder = known.get(change.key) or "another entry in this list"
            message = f"{quoted(change.key)} is already the id of {holder}, which differs. Use a new id."
            conflicts.append(Problem("id", message, change.row))
    if conflicts:
        raise ConflictError(conflicts)
    return new
