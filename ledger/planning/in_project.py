"""Estimates priced with a project's factors, and what-if on its entries. Nothing here writes."""

from collections.abc import Mapping
from datetime import datetime

from django.db.models import Q
from django.db.models.fields.json import KT
from django.db.models.functions import Coalesce

from ledger.calc.estimates import ESTIMATORS, what_if
from ledger.calc.estimates.changes import WHAT_IF, add_what_if, read_changes
from ledger.calc.estimates.declaring import Estimator
from ledger.calc.estimates.planned import totals_estimate
from ledger.calc.estimates.results import Estimate
from ledger.calc.totals import Totals
from ledger.factors.library import project_book
from ledger.models.entries import Entry, EntryQuerySet
from ledger.planning.running import InputReader, refuse_unknown, run_estimator
from projects.models import Project

# In a project, what-if is on its own entries.
PROJECT_ESTIMATORS = {key: each for key, each in ESTIMATORS.items() if each is not what_if.ESTIMATOR}

_VEHICLE = Coalesce(KT("resolved__vehicle"), KT("typed__vehicle"))


def project_estimate(
    project: Project, estimator: Estimator, raw: Mapping[str, object], *, now: datetime
) -> Estimate:
    return run_estimator(estimator, raw, today=project.today(now), book=project_book(project))


def project_what_if(
    project: Project, raw: Mapping[str, object], *, totals: Totals, now: datetime
) -> Estimate:
    """`totals` are the project's, to which the difference is added. Raises InputError."""
    book = project_book(project)
    refuse_unknown(raw, WHAT_IF.inputs)
    given = InputReader(book, project.today(now)).read(WHAT_IF.inputs, raw)
    what_if.require_a_change(given)
    changes = read_changes(given, book)
    named = {key for pairs in changes.values() for key in pairs}
    concerned = _standing(project).alias(vehicle=_VEHICLE).filter(Q(item__in=named) | Q(vehicle__in=named))
    entries = (typed | resolved for typed, resolved in concerned.values_list("typed", "resolved").iterator())
    estimate = totals_estimate(totals, basis="the entries logged so far")
    estimate.tables = []
    add_what_if(estimate, entries, changes, book)
    return estimate


def items_in_use(project: Project) -> set[str]:
    """The keys of its entries' items and vehicles."""
    pairs = _standing(project).values_list("item", _VEHICLE).distinct()
    return {key for pair in pairs for key in pair if key}


def _standing(project: Project) -> EntryQuerySet:
    return Entry.objects.filter(project=project).standing()
