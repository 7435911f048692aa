"""Entries in a line or two, as lists show them."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from ledger.calc.book import FactorBook, NoFactorError
from ledger.calc.fields import FIELDS, as_text
from ledger.calc.kinds import KINDS
from ledger.calc.numbers import brief
from ledger.calc.reading import reread
from ledger.calc.units import label
from ledger.factors.library import project_book
from ledger.models import Entry
from ledger.searching import EntryFilter, matching_kg
from projects.models import Project


class Summary(NamedTuple):
    entry: Entry
    title: str
    detail: str
    kg: Decimal | None  # None if it posts nothing


def summarise(project: Project, entries: Iterable[Entry], wanted: EntryFilter | None = None) -> list[Summary]:
    """With a filter, each shows only its part of the figure that the filter names."""
    listed, book = list(entries), project_book(project)
    kg = matching_kg(wanted or EntryFilter(), listed)
    return [Summary(entry, *_describe(entry, book), kg.get(entry.id)) for entry in listed]


def item_name(book: FactorBook, key: str, group: str) -> str:
    try:
        return book.find(key, (group,)).name
    except NoFactorError:  # its set has since been taken off the project
        return key


def as_form_text(fields: dict[str, str]) -> dict[str, str]:
    """Fields as a form spells them: `litres` is `L`, and `Y` is `yes`."""
    return {name: as_text(FIELDS[name].read(text, "")[0]) for name, text in fields.items()}


def _describe(entry: Entry, book: FactorBook) -> tuple[str, str]:
    kind = KINDS[entry.kind]
    if not entry.typed:
        return f"{entry.get_action_display()}: {kind.label.lower()}", entry.reason
    activity = reread(entry.fields, group=entry.group)
    amounts = []
    if activity.quantity is not None:
        unit = label(activity.unit) if activity.unit else kind.uses["quantity"].label.lower()
        amounts.append(f"{brief(activity.quantity)} {unit}")
    if activity.distance and not kind.uses["quantity"].required:
        amounts.append(f"{brief(activity.distance)} {activity.distance_unit}")
    details = (item_name(book, entry.item, entry.group), activity.asset, entry.zone, entry.reference)
    return f"{kind.label}, {', '.join(amounts)}".rstrip(", "), " · ".join(filter(None, details))
