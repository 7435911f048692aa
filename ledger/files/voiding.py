"""Taking a whole import back out of the ledger, by appending."""

from collections.abc import Iterator
from datetime import datetime

from django.db.models import Q

from ledger.calc.kinds import KINDS
from ledger.drafting import Change, draft_changes
from ledger.files.chunks import CHUNK_SIZE, Progress, in_chunks
from ledger.journal import open_journal
from ledger.models import Action, Entry, Import
from ledger.models.entries import entry_id
from projects.access import Access

VOID_BATCH = "void-import:"


def void_batch(*, by: Access, file: Import, now: datetime, progress: Progress) -> None:
    """Voids what it logged, in its latest version, and puts back what it revised. Raises InputError."""
    first, last = file.first_position, file.last_position
    if first is None or last is None:
        return
    with open_journal(by=by, now=now) as journal:
        done = 0
        standing = _standing(by.project.pk, first, last)
        for chunk in in_chunks(standing, lambda entry: KINDS[entry[1]].cumulative and entry[2]):
            olds = Entry.objects.filter(pk__in=[entry[0] for entry in chunk]).order_by("pk")
            changes = [_undoing(old, first, file.void_reason) for old in olds]
            journal.write(draft_changes(journal, changes, batch=f"{VOID_BATCH}{file.pk}"))
            done += len(chunk)
            progress(done / (last - first + 1))


def _standing(project_id: int, first: int, last: int) -> Iterator[tuple[int, str, int | None]]:
    """The id, kind and asset of each standing entry that the positions wrote, or that follows from one."""
    for start in range(first, last + 1, CHUNK_SIZE):
        stop = min(start + CHUNK_SIZE - 1, last)
        written = Q(pk__range=(entry_id(project_id, start), entry_id(project_id, stop)))
        followed = Q(project=project_id, origin__range=(start, stop)) & ~Q(action=Action.LOG)
        for which in (written, followed):
            yield from Entry.objects.filter(which).standing().values_list("id", "kind", "asset_id")


def _undoing(old: Entry, first_position: int, reason: str) -> Change:
    if old.origin < first_position and old.supersedes:
        return Change(Action.CORRECTION, old.supersedes.typed, old, reason)
    return Change(Action.VOID, old=old, reason=reason)
