"""An entry with its postings as the record that is hashed, for writing, verifying and audit packs."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC
from typing import Any

from ledger.calc.lines import AMOUNTS
from ledger.chain import GENESIS, Record
from ledger.models.entries import Entry, Posting, position_of
from projects.models import Project

_PAGE = 2000


def entry_record(
    entry: Entry, postings: Iterable[Mapping[str, Any]], *, project_code: str, previous: str
) -> Record:
    """`postings` are rows by column name, in order; an amount that does not apply is None or absent."""
    return {
        "version": entry.hash_version,
        "project": project_code,
        "position": entry.position,
        "previous": previous,
        "action": str(entry.action),
        "origin": entry.origin,
        "supersedes": entry.supersedes_position,
        "reason": entry.reason,
        "key": entry.key,
        "batch": entry.batch,
        "kind": entry.kind,
        "date": entry.date.isoformat(),
        "item": entry.item,
        "group": entry.group,
        "asset": entry.asset_id,
        "zone": entry.zone,
        "reference": entry.reference,
        "typed": entry.typed,
        "resolved": entry.resolved,
        "notes": entry.notes,
        "evidence": entry.evidence,
        "co2e_kg": f"{entry.co2e_kg:.9f}",
        "author": entry.author_id,
        "author_email": entry.author_email,
        "owner": entry.owner_id,
        "recorded_at": entry.recorded_at.astimezone(UTC).isoformat(timespec="microseconds"),
        "postings": [_posting_record(posting) for posting in postings],
    }


def _posting_record(row: Mapping[str, Any]) -> Record:
    return {
        "entry": position_of(row["entry_id"]),
        "number": row["number"],
        "subject": position_of(row["subject_id"]),
        "reversal": row["is_reversal"],
        "month": row["month"].isoformat(),
        "first_day": row["first_day"].isoformat(),
        "last_day": row["last_day"].isoformat(),
        "source": row["source"],
        "scope": row["scope"],
        "category": row["category"],
        "module": row["module"],
        "zone": row["zone"],
        "quality": row["quality"],
        "rate": row["applied_rate_id"],
        "stand_in": row["stand_in"],
        "unconverted": row["unconverted"],
        "working": row["working"],
        "amounts": {name: f"{amount:.9f}" for name in AMOUNTS if (amount := row.get(name)) is not None},
    }


def stored_records(project: Project, *, upto: int) -> Iterator[tuple[Entry, Record]]:
    """Each stored entry up to a position with its record, in order, a page at a time."""
    previous = GENESIS
    for first in range(0, upto + 1, _PAGE):
        page = {"project": project, "position__gte": first, "position__lte": min(first + _PAGE - 1, upto)}
        postings: dict[int, list[Mapping[str, Any]]] = {}
        for row in Posting.objects.filter(**page).order_by("position", "number").values():
            postings.setdefault(row["position"], []).append(row)
        for entry in Entry.objects.filter(**page).order_by("position"):
            yield (
                entry,
                entry_record(
                    entry, postings.get(entry.position, ()), project_code=project.code, previous=previous
                ),
            )
            previous = entry.hash
