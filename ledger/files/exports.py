"""A project's entries and postings as tables, read a page at a time up to one position."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import lru_cache

from django.db.models import Sum

from ledger.calc.fields import FIELDS, as_text
from ledger.calc.kinds import KINDS
from ledger.calc.lines import AMOUNTS
from ledger.files.writing import Cell, Rows
from ledger.models import Entry, Head, Posting
from ledger.models.entries import entry_id, position_of, rate_by_digest
from projects.models import Project

_PAGE = 2000
_SPREADSHEET_DIGITS = 15
_ABOUT_AN_ENTRY = ("position", "co2e_kg", "author", "recorded_at", "hash")
_OF_A_POSTING = (
    *("position", "number", "subject_id", "is_reversal", "month", "first_day", "last_day"),
    *("scope", "category", "source", "module", "zone", "quality", "working"),
)
_OF_A_RATE = (
    "item",
    "factor",
    "factor_unit",
    "factor_kg_co2e",
    "factor_set",
    "edition",
    "publisher",
    "factor_row",
)


def id_prefix(project: Project) -> str:
    """An entry with no id of its own is exported as this and its position, and so is known if it comes back.

    The time tells the project from one of the same code on another installation.
    """
    return f"{project.code}@{project.created_at.timestamp():.0f}#"


def exported_fields(entry: Entry) -> dict[str, str]:
    """All that priced it, so that it prices the same in a project that knows none of its assets."""
    is_reading = entry.typed and KINDS[entry.kind].cumulative
    return ({"multiplier": "1"} if is_reading else {}) | entry.fields


def entries_table(project: Project) -> Rows:
    """Those that stand, each in its latest version."""
    return Rows("Entries", [*FIELDS, *_ABOUT_AN_ENTRY], _entry_rows(project))


def postings_table(project: Project) -> Rows:
    """All of them, reversals too, so that their sum is the project's total."""
    names = [name.removesuffix("_id").removeprefix("is_") for name in _OF_A_POSTING]
    return Rows("Postings", [*names, *_OF_A_RATE, "stand_in", *AMOUNTS], _posting_rows(project))


EXPORTS = {"entries": entries_table, "postings": postings_table}


def _pages(project: Project) -> Iterator[tuple[int, int, int]]:
    head = Head.objects.get(project=project).position
    return ((first, min(first + _PAGE - 1, head), head) for first in range(1, head + 1, _PAGE))


def _entry_rows(project: Project) -> Iterator[list[Cell]]:
    asset_names = dict(project.assets.values_list("pk", "name"))
    for first, last, head in _pages(project):
        page = Entry.objects.filter(pk__range=(entry_id(project.pk, first), entry_id(project.pk, last)))
        entries = list(page.standing(head).order_by("pk"))
        posted = Posting.objects.filter(subject__in=[entry.pk for entry in entries], position__lte=head)
        kg = dict(posted.values_list("subject").annotate(Sum("co2e_kg")))
        changed = [entry_id(project.pk, entry.origin) for entry in entries if entry.origin != entry.position]
        first_keys = dict(Entry.objects.filter(pk__in=changed).values_list("position", "key"))
        for entry in entries:
            fields = exported_fields(entry)
            fields["id"] = first_keys.get(entry.origin, entry.key) or f"{id_prefix(project)}{entry.origin}"
            if entry.asset_id in asset_names:
                fields["asset"] = asset_names[entry.asset_id]
            yield [
                *(_cell(name, fields[name]) if name in fields else None for name in FIELDS),
                entry.position,
                kg.get(entry.pk, 0),
                entry.author_email,
                entry.recorded_at.isoformat(timespec="seconds"),
                entry.hash,
            ]


@lru_cache(maxsize=4096)
def _cell(name: str, text: str) -> Cell:
    value = FIELDS[name].read(text, "")[0]
    if isinstance(value, date):
        return value
    # A spreadsheet would round a longer number.
    if isinstance(value, Decimal) and len(value.normalize().as_tuple().digits) <= _SPREADSHEET_DIGITS:
        return value
    return as_text(value)


def _posting_rows(project: Project) -> Iterator[list[Cell]]:
    for first, last, _ in _pages(project):
        page = Posting.objects.filter(project=project, position__range=(first, last)).order_by(
            "position", "number"
        )
        for digest, position, number, subject, reversal, *rest in page.values_list(
            "applied_rate_id", *_OF_A_POSTING, *AMOUNTS
        ):
            about, amounts = rest[: -len(AMOUNTS)], rest[-len(AMOUNTS) :]
            yield [
                position,
                number,
                position_of(subject),
                as_text(reversal),
                *about,
                *_rate_cells(digest),
                *amounts,
            ]


@lru_cache(maxsize=4096)
def _rate_cells(digest: str) -> tuple[Cell, ...]:
    rate = rate_by_digest(digest)
    factor = rate.factor
    source = (factor.set, factor.edition, factor.publisher, factor.row)
    return factor.item, rate.name, factor.per, rate.co2e, *source, as_text(rate.stand_in)
