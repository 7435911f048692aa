"""Checking a project's chain against what is stored."""

import hashlib
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

from django.db.models import Max

from ledger import chain
from ledger.models import AppliedRate, Entry, Evidence, Head, Posting
from ledger.models.entries import entry_id
from ledger.records import stored_records
from projects.models import Project


class Fault(NamedTuple):
    position: int | None
    message: str

    def __str__(self) -> str:
        return f"position {self.position}: {self.message}" if self.position is not None else self.message


def verify_chain(
    project: Project, *, progress: Callable[[int], None] = lambda position: None
) -> Iterator[Fault]:
    """Yields each fault as it is found. It is safe to run while people log."""
    head = Head.objects.get(project=project)
    checked_rates = _whole_rates(project)
    # Every entry of an import may cite the same large file.
    is_whole = lru_cache(maxsize=64)(_evidence_is_whole)
    position, last_hash = 0, chain.GENESIS
    for entry, record in stored_records(project, upto=head.position):
        if entry.position != position + 1:
            yield Fault(position + 1, "the entry is missing")
        elif entry.hash_version != chain.HASH_VERSION:
            yield Fault(entry.position, f"hash version {entry.hash_version} is unknown to this release")
        elif chain.digest(record) != entry.hash or entry.id != entry_id(project.pk, entry.position):
            yield Fault(entry.position, "the entry or its postings do not match its hash")
        else:
            # Only an entry that matches its hash can be trusted to say what it cites.
            if altered := {posting["rate"] for posting in record["postings"]} - checked_rates:
                checked_rates |= altered
                yield Fault(entry.position, "a factor that it used is missing or altered")
            for file in entry.evidence:
                if not is_whole(project, file["sha256"]):
                    yield Fault(entry.position, f"its evidence {file['name']!r} is missing or altered")
        position, last_hash = entry.position, entry.hash
        progress(position)
    if position != head.position:
        yield Fault(position + 1, "the entry is missing")
    elif last_hash != head.hash:
        yield Fault(position, "the project's head hash is not this entry's")
    yield from _rows_beyond_head(project)


def _whole_rates(project: Project) -> set[str]:
    rates = AppliedRate.objects.filter(project=project).values_list("digest", "content")
    return {digest for digest, content in rates if chain.rate_digest(project.code, content) == digest}


def _evidence_is_whole(project: Project, sha256: str) -> bool:
    content = (
        Evidence.objects.filter(project=project, sha256=sha256).values_list("content", flat=True).first()
    )
    return content is not None and hashlib.sha256(content).hexdigest() == sha256


def _rows_beyond_head(project: Project) -> Iterator[Fault]:
    tables = (Entry.objects.filter(project=project), Posting.objects.filter(project=project))
    last = max(rows.aggregate(last=Max("position"))["last"] or 0 for rows in tables)
    # Read after the rows, so that entries logged meanwhile are not mistaken for strays.
    if last > Head.objects.get(project=project).position:
        yield Fault(last, "rows stand beyond the end of the chain")
