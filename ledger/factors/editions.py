"""Loading an edition: read it, show what it changes, and only then keep it. No past figure moves."""

import hashlib
from collections import defaultdict
from datetime import datetime
from typing import NamedTuple
from uuid import uuid4

from django.db import IntegrityError, transaction

from ledger.calc.book import FactorSet
from ledger.calc.factors import GROUPS, Factor
from ledger.calc.problems import InputError, quoted
from ledger.evidence import Attachment, safe_name
from ledger.factors.comparing import Comparison, compare
from ledger.factors.library import factor_sets
from ledger.factors.reading import read_factor_file
from ledger.factors.table import read_table, write_table
from ledger.models import Edition
from ledger.refusals import ConflictError
from projects.access import require_admin
from projects.models import Change, Project, User


class Offer(NamedTuple):
    """A file that has been read. It is all text, so that a page can carry it from its preview to its load."""

    file_name: str
    sha256: str
    layout: str
    table: str
    remarks: list[str]


def read_offer(file: Attachment, *, edition: str = "") -> Offer:
    """Raises InputError."""
    read = read_factor_file(file.content, edition=edition)
    sha256 = hashlib.sha256(file.content).hexdigest()
    return Offer(safe_name(file.name) or "file", sha256, read.layout, write_table(read.factors), read.remarks)


def preview_offer(offer: Offer) -> list[Comparison]:
    """One for each edition in the file. Raises InputError if any could not be loaded."""
    return [comparison for comparison, _ in _compared(offer)]


def load_offer(*, user: User | None, offer: Offer, now: datetime) -> list[Comparison]:
    """Loads all of its editions or none, and returns those that were new. Loading twice is harmless."""
    require_admin(user)
    new = [(comparison, factors) for comparison, factors in _compared(offer) if not comparison.is_held]
    try:
        with transaction.atomic():
            for comparison, factors in new:
                Edition.objects.create(
                    set=comparison.set,
                    name=comparison.edition,
                    table=write_table(factors),
                    file_name=offer.file_name,
                    file_sha256=offer.sha256,
                    loaded_by=user,
                    loaded_at=now,
                )
                subject = f"edition of {comparison.set}"
                Change.objects.create(actor=user, at=now, subject=subject, after=comparison.edition)
            if new:
                Project.objects.update(factors_stamp=uuid4())
    except IntegrityError:
        raise ConflictError.at("edition", "Someone has just loaded this edition. Look again.") from None
    return [comparison for comparison, _ in new]


def _compared(offer: Offer) -> list[tuple[Comparison, list[Factor]]]:
    editions: defaultdict[tuple[str, str], list[Factor]] = defaultdict(list)
    for factor in read_table(offer.table):
        editions[factor.set, factor.edition].append(factor)
    held = {each.key: each for each in factor_sets(list({key for key, _ in editions}))}
    compared = [(compare(held[key], factors), factors) for (key, _), factors in editions.items()]
    for comparison, factors in compared:
        if not comparison.is_held:
            _check_fits(held[comparison.set], factors)
    return compared


def _check_fits(held: FactorSet, factors: list[Factor]) -> None:
    name = factors[0].edition
    if any(old.edition == name for own in held.by_item.values() for old in own):
        raise ConflictError.at(
            "edition",
            f"{held.key} already has an edition {quoted(name)}, and this file differs from what is in use. "
            f"An edition is never edited. To load a correction, name it anew, such as “{name} corrected”.",
        )
    for factor in factors:
        if (own := held.by_item.get(factor.item)) and own[0].group != factor.group:
            raise InputError.at(
                "file", f"In {held.key}, {factor.item} is {GROUPS[own[0].group]}. Use a new key."
            )
