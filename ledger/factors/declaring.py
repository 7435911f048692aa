"""Adding and withdrawing a project's own factors and market instruments. No past figure moves."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime

from django.db import transaction
from django.http import Http404
from django.utils.text import slugify

from ledger.calc.book import FactorBook, Item, NoFactorError
from ledger.calc.factors import GROUPS
from ledger.calc.fields import as_text
from ledger.calc.numbers import plain
from ledger.calc.problems import InputError, quoted
from ledger.calc.units import label, read_unit
from ledger.evidence import Attachment, store_attachments
from ledger.factors.library import project_book
from ledger.factors.own_table import unit_problem
from ledger.factors.plausible import mass_problems
from ledger.models import Evidence, MarketInstrument, OwnFactor
from projects.access import Access
from projects.members import log_change
from projects.models import AssetKind, Role

Declared = OwnFactor | MarketInstrument

# These describe a published figure. Other traits say how the item is used, and pass to its replacement.
_OF_THE_FIGURE = ("life-cycle", "includes-haul", "supplier-specific")


def add_own_factor(
    *, by: Access, factor: OwnFactor, attachments: Sequence[Attachment] = (), now: datetime
) -> OwnFactor:
    """`factor` is unsaved. Raises InputError and ValidationError."""
    book = project_book(by.project)
    _check(by, factor, factor.group, now)
    if replaced := _replaced(book, factor):
        factor.item = replaced.key
        factor.traits = [trait for trait in replaced.traits if trait not in _OF_THE_FIGURE]
        factor.route = factor.route or replaced.route
    if (factor.ch4_kg is not None or factor.n2o_kg is not None) and not factor.gwp:
        raise InputError.at("gwp", "With CH₄ or N₂O, say which warming potentials the total uses.")
    for problem in mass_problems(factor.group, factor.as_factors()[0].kg, factor.gwp):
        raise InputError.at(f"{problem.field}_kg", problem.message)
    if factor.upstream_kg is not None and factor.group not in ("fuel", "electricity"):
        raise InputError.at("upstream_kg", "Only fuel and electricity have an upstream part. Leave it blank.")
    if factor.route and factor.group != "waste":
        raise InputError.at("route", "Only waste has a route. Leave it blank.")
    _save(by, factor, attachments, now)
    return factor


def add_instrument(
    *, by: Access, instrument: MarketInstrument, attachments: Sequence[Attachment] = (), now: datetime
) -> MarketInstrument:
    """`instrument` is unsaved. Raises InputError and ValidationError."""
    _check(by, instrument, "electricity", now)
    meter = instrument.meter
    if meter and (meter.project_id != by.project.pk or meter.kind != AssetKind.METER):
        raise InputError.at("meter", "Choose one of this project's meters, or none for all its power.")
    _save(by, instrument, attachments, now)
    return instrument


@transaction.atomic
def withdraw(*, by: Access, declared: Declared, now: datetime) -> None:
    """Entries that it priced keep it until they are restated. Asking twice is harmless."""
    by.require(Role.MANAGER)
    stored = type(declared).objects.filter(project=by.project, pk=declared.pk, withdrawn_at=None)
    if stored.update(withdrawn_at=now):
        declared.withdrawn_at = now
        log_change(by=by, subject=_subject(declared), before=described(declared), after="withdrawn", now=now)
        by.project.renew_factors_stamp()


def described(declared: Declared) -> str:
    words = [f"{plain(declared.co2e_kg)} kg CO₂e per {label(declared.per)}"]
    if isinstance(declared, MarketInstrument):
        words.append(f"for {plain(declared.percent)}% of {declared.meter or 'all power'}")
    days = (("from", declared.valid_from), ("to", declared.valid_to))
    return " ".join([*words, *(f"{word} {day}" for word, day in days if day)])


def evidence_of(declared: Declared, sha256: str) -> tuple[Attachment, str]:
    """A file that it cites, and its media type."""
    for file in declared.evidence:
        if file["sha256"] == sha256:
            kept = Evidence.objects.get(project=declared.project_id, sha256=sha256)
            return Attachment(file["name"], bytes(kept.content)), file["media_type"]
    raise Http404("It has no such file.")


def _check(by: Access, declared: Declared, group: str, now: datetime) -> None:
    by.require(Role.MANAGER)
    declared.project, declared.added_by, declared.added_at = by.project, by.user, now
    for name in ("name", "source"):
        try:
            setattr(declared, name, " ".join(as_text(getattr(declared, name)).split()))
        except ValueError as error:
            raise InputError.at(name, str(error)) from None
    declared.full_clean()
    try:
        declared.per = read_unit(declared.per, by.project.country)[0]
    except ValueError as error:
        raise InputError.at("per", str(error)) from None
    if problem := unit_problem(group, declared.per):
        raise InputError.at("per", problem)
    if declared.valid_from and declared.valid_to and declared.valid_to < declared.valid_from:
        raise InputError.at("valid_to", "The last day cannot be before the first.")


def _replaced(book: FactorBook, factor: OwnFactor) -> Item | None:
    """The item that its key, or else its name, already means. A new item is given its key here."""
    field, text = ("item", factor.item) if factor.item else ("name", factor.name)
    factor.item = slugify(text.replace("/", " ").replace("_", " "), allow_unicode=True)[:60].strip("-")
    if not factor.item:
        raise InputError.at(field, "Use at least one letter or digit.")
    with suppress(NoFactorError):
        return book.find(text, (factor.group,))
    for factor_set in book.sets:
        if (own := factor_set.by_item.get(factor.item)) and own[0].group != factor.group:
            message = f"{quoted(factor.item)} is already {GROUPS[own[0].group]}. Choose another {field}."
            raise InputError.at(field, message)
    return None


@transaction.atomic
def _save(by: Access, declared: Declared, attachments: Sequence[Attachment], now: datetime) -> None:
    declared.evidence = store_attachments(by.project, attachments)
    declared.save()
    log_change(by=by, subject=_subject(declared), before=None, after=described(declared), now=now)
    by.project.renew_factors_stamp()


def _subject(declared: Declared) -> str:
    return f"{declared._meta.verbose_name} {declared.name}"
