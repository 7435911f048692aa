"""Appending to one project's ledger: the lock, positions and hashes."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache, partial
from typing import Any

from django.db import transaction
from django.db.models.base import ModelState

from ledger import chain
from ledger.calc.lines import Line
from ledger.calc.numbers import ZERO
from ledger.calc.rates import Rate
from ledger.models.entries import Entry, entry_id
from ledger.records import entry_record
from ledger.signals import entries_appended
from ledger.storing import store
from projects.access import Access
from projects.quick_rows import run

_LOCK_HEAD = "SELECT position, hash FROM ledger_head WHERE project_id = %s FOR UPDATE"


@dataclass(slots=True, eq=False)
class Draft:
    """An entry that has its position but is not yet written, with its postings."""

    entry: Entry
    postings: list[tuple[int, bool, Line]] = field(default_factory=list)  # subject's id, is a reversal, line

    def post(self, lines: Iterable[Line], *, subject: Entry) -> None:
        self.postings += [(subject.id, False, line) for line in lines]

    def own_lines(self) -> Iterator[Line]:
        return (line for subject_id, _, line in self.postings if subject_id == self.entry.id)

    def reverse(self, lines: Iterable[Line], *, subject: Entry) -> None:
        self.postings += [(subject.id, True, line.reversed()) for line in lines]


class Journal:
    """A project's ledger, held by one writer until its transaction ends."""

    def __init__(self, by: Access, now: datetime, position: int, head_hash: str) -> None:
        self.by, self.project, self.now = by, by.project, now
        self.position, self.head_hash = position, head_hash

    def draft(self, offset: int, **columns: Any) -> Draft:
        """The entry that will stand `offset` places after the next one."""
        position = self.position + offset + 1
        user = self.by.user
        columns.setdefault("origin", position)
        columns.setdefault("owner_id", user and user.pk)
        row = _BLANK_ENTRY | columns
        row.update(
            id=entry_id(self.project.pk, position),
            project_id=self.project.pk,
            position=position,
            author_id=user and user.pk,
            author_email=user.email if user else "",
            recorded_at=self.now,
        )
        # Made as if unpickled: many times quicker than the constructor, which an import feels.
        entry = Entry.__new__(Entry)
        vars(entry).update(row, _state=ModelState())
        entry._state.adding = False
        return Draft(entry)

    def write(self, drafts: Sequence[Draft]) -> None:
        if not drafts:
            return
        rows: list[dict[str, Any]] = []
        rates: dict[str, Rate] = {}
        for draft in drafts:
            rows += self._seal(draft, rates)
        store([draft.entry for draft in drafts], rows, rates)
        transaction.on_commit(partial(entries_appended.send_robust, Journal, project_id=self.project.pk))

    def _seal(self, draft: Draft, rates: dict[str, Rate]) -> list[dict[str, Any]]:
        """Give the entry its sum and hash, move the head on to it, and return its posting rows."""
        entry, code = draft.entry, self.project.code
        assert entry.position == self.position + 1, "positions must be gapless"
        rows = []
        for number, (subject_id, is_reversal, line) in enumerate(draft.postings, 1):
            rate_key = _rate_digest(code, line.rate)
            rates[rate_key] = line.rate
            rows.append(_posting_row(entry, number, subject_id, is_reversal, line, rate_key))
        entry.co2e_kg = sum((row["co2e_kg"] for row in rows), ZERO)
        entry.hash = chain.digest(entry_record(entry, rows, project_code=code, previous=self.head_hash))
        self.position, self.head_hash = entry.position, entry.hash
        return rows


_BLANK_ENTRY: dict[str, Any] = {
    each.attname: None if each.null else "" for each in Entry._meta.concrete_fields
} | {
    "typed": {},
    "resolved": {},
    "notes": (),
    "evidence": (),
    "co2e_kg": ZERO,
    "is_unusual": False,
    "hash_version": chain.HASH_VERSION,
}


@contextmanager
def open_journal(*, by: Access, now: datetime) -> Iterator[Journal]:
    """Other writers to this project wait until the outermost transaction ends, so keep it short."""
    with transaction.atomic():
        ((position, head_hash),) = run(_LOCK_HEAD, [by.project.pk])
        yield Journal(by, now, position, head_hash)


@lru_cache(maxsize=4096)
def _rate_digest(project_code: str, rate: Rate) -> str:
    return chain.rate_digest(project_code, rate.as_json())


def _posting_row(
    entry: Entry, number: int, subject_id: int, is_reversal: bool, line: Line, rate_key: str
) -> dict[str, Any]:
    return {
        "project_id": entry.project_id,
        "entry_id": entry.id,
        "position": entry.position,
        "number": number,
        "subject_id": subject_id,
        "is_reversal": is_reversal,
        "month": line.month,
        "first_day": line.first_day,
        "last_day": line.last_day,
        "source": line.source,
        "scope": line.scope,
        "category": line.category,
        "module": line.module,
        "zone": line.zone,
        "quality": line.quality,
        "applied_rate_id": rate_key,
        "stand_in": line.rate.stand_in,
        "unconverted": line.rate.unconverted,
        "working": line.working,
        **line.amounts,
    }
