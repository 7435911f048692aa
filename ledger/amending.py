"""Correcting and voiding entries, and adding evidence to them: always by appending."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from django.core.exceptions import PermissionDenied
from django.http import Http404

from ledger.calc.fields import FIELDS, as_text, as_typed, same_content
from ledger.calc.problems import InputError, quoted
from ledger.calc.reading import read_kind
from ledger.drafting import Change, about, draft_changes
from ledger.evidence import Attachment, store_attachments
from ledger.journal import Journal, open_journal
from ledger.models import Action, Entry
from ledger.recording import Recorded, entries_by_key, refuse_unusual
from ledger.refusals import ConflictError
from projects.access import Access
from projects.models import Project, Role

LONGEST_REASON = 2000


def entry_at(project: Project, position: int) -> Entry:
    try:
        return Entry.objects.get(project=project, position=position)
    except Entry.DoesNotExist:
        raise Http404("This project has no entry at that position.") from None


def may_amend(by: Access, entry: Entry) -> bool:
    return by.can_manage or (by.can_log and by.user is not None and entry.owner_id == by.user.pk)


def void_entry(*, by: Access, position: int, reason: object, now: datetime, key: object = "") -> Recorded:
    """`key` is an optional id that makes a retry harmless."""
    with open_journal(by=by, now=now) as journal:
        old = _amendable(by, position)
        return _supersede(
            journal, Change(Action.VOID, old=old, reason=read_reason(reason), key=_key(key, old))
        )


def correct_entry(
    *,
    by: Access,
    position: int,
    changes: Mapping[str, object],
    reason: object,
    now: datetime,
    ask_if_unusual: bool = False,
) -> Recorded:
    """`changes` are the fields that differ; a blank clears one, and a new `id` makes a retry harmless."""
    with open_journal(by=by, now=now) as journal:
        old = _amendable(by, position)
        change = Change(
            Action.CORRECTION,
            _corrected(old, changes),
            old,
            read_reason(reason),
            _key(changes.get("id"), old),
        )
        return _supersede(journal, change, ask_if_unusual=ask_if_unusual)


def attach_evidence(
    *, by: Access, position: int, attachments: Sequence[Attachment], now: datetime
) -> Recorded:
    """Adding files that the activity already has adds nothing."""
    with open_journal(by=by, now=now) as journal:
        subject = _amendable(by, position)
        history = subject.history()
        held = {file["sha256"] for entry in history for file in entry.evidence}
        cited = [file for file in store_attachments(by.project, attachments) if file["sha256"] not in held]
        if not cited:
            return Recorded(history[-1], False)
        draft = journal.draft(0, action=Action.EVIDENCE.value, evidence=cited, **about(subject))
        journal.write([draft])
        return Recorded(draft.entry, True)


def read_reason(value: object) -> str:
    try:
        reason = as_text(value)
    except ValueError as error:
        raise InputError.at("reason", str(error)) from None
    if not reason:
        raise InputError.at("reason", "Say why, so that an auditor can follow the change.")
    if len(reason) > LONGEST_REASON:
        raise InputError.at("reason", f"Keep the reason to {LONGEST_REASON:,} characters.")
    return reason


def _amendable(by: Access, position: int) -> Entry:
    by.require(Role.SITE)
    entry = entry_at(by.project, position)
    if not may_amend(by, entry):
        raise PermissionDenied("Site staff can change only their own entries. Ask a manager.")
    return entry


def _key(value: object, old: Entry) -> str:
    key = as_typed({"id": value}).get("id", "")
    if len(key) > 200:
        raise InputError.at("id", "Keep the id to 200 characters.")
    # A client that sends the whole entry back repeats the id that it was logged with.
    return "" if key in (old.key, old.typed.get("id")) else key


def _corrected(old: Entry, changes: Mapping[str, object]) -> dict[str, str]:
    given = as_typed(changes)
    if "kind" in given and read_kind(given["kind"]).key != old.kind:
        raise InputError.at(
            "kind", "A correction cannot change the kind. Void this entry and log the right one."
        )
    typed, priced, names = dict(old.typed), old.fields, changes.keys() - {"id", "kind"}
    differing = {name for name in names if given.get(name) != priced.get(name)}
    if not differing:
        return typed
    for name in names:
        if name not in given:
            typed.pop(name, None)
        # A repeated default becomes typed, since the other changes may take that default away.
        elif name in differing or name not in typed or not FIELDS[name].needs_settling(typed[name]):
            typed[name] = given[name]
    return typed


def _supersede(journal: Journal, change: Change, *, ask_if_unusual: bool = False) -> Recorded:
    old, country = change.old, journal.project.country
    assert old is not None
    if first := entries_by_key(journal.project, [change.key]).get(change.key):
        same_change = (first.supersedes_id, first.action, first.reason) == (
            old.id,
            change.action,
            change.reason,
        )
        if same_change and same_content(first.typed, change.typed, country):
            return Recorded(first, False)
        raise ConflictError.at("id", f"{quoted(change.key)} is already the id of {first}. Use a new id.")
    if not old.typed:
        raise ConflictError.at("position", f"Entry {old.position} is no activity, so it cannot be changed.")
    if later := Entry.objects.filter(supersedes=old).first():
        verb = later.get_action_display().lower()
        last = [entry for entry in old.history() if entry.supersedes_id][-1]
        advice = f"Change {last} instead." if last.typed else "It is void: log it anew if needed."
        raise ConflictError.at("position", f"Entry {old.position} was already {verb} by {later}. {advice}")
    if change.action == Action.CORRECTION and same_content(old.typed, change.typed, country):
        raise InputError.at("", "This changes nothing. Give the fields that should differ.")
    drafts = draft_changes(journal, [change])
    if ask_if_unusual:
        refuse_unusual(drafts, [None])
    journal.write(drafts)
    return Recorded(drafts[0].entry, True)
