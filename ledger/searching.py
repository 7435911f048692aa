"""Finding the entries behind a figure."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Sum

from ledger.calc.months import last_day
from ledger.calc.reading import name_key
from ledger.calc.scopes import SOURCES, in_view
from ledger.models import Action, Entry, Posting
from ledger.models.entries import EntryQuerySet
from projects.models import Project

LATE_AFTER_DAYS = 7
FLAGS = {"unusual": "Unusual values", "stand-in": "Stand-in factors", "late": "Logged late"}


@dataclass(frozen=True)
class EntryFilter:
    """Months, scope, category and source are those of postings, so a bill is found in each of its months."""

    first: date | None = None  # months, both included
    last: date | None = None
    scope: int | None = None
    category: int | None = None
    source: str = ""
    view: str = "contractor"  # in which `scope` and `category` are meant
    zone: str = ""
    kind: str = ""
    asset: str = ""  # by name
    day: date | None = None
    batch: str = ""
    flag: str = ""  # one of FLAGS
    text: str = ""  # in the reference, item or note

    @property
    def names_a_figure(self) -> bool:
        return bool(self.scope or self.category or self.source or self.flag == "stand-in")


def find_entries(project: Project, wanted: EntryFilter, *, whole_chain: bool = False) -> EntryQuerySet:
    """Those that stand, unordered; with `whole_chain` also voids and what has been superseded."""
    entries = Entry.objects.filter(project=project)
    if not whole_chain:
        entries = entries.standing()
    exact = {"zone": wanted.zone, "kind": wanted.kind, "date": wanted.day, "batch": wanted.batch}
    entries = entries.filter(**{name: value for name, value in exact.items() if value})
    if wanted.asset:
        entries = entries.filter(asset__project=project, asset__key=name_key(wanted.asset))
    if text := wanted.text:
        entries = entries.filter(
            Q(reference__icontains=text) | Q(item__icontains=text) | Q(typed__note__icontains=text)
        )
    if wanted.flag == "unusual":
        entries = entries.filter(is_unusual=True)
    elif wanted.flag == "late":
        # History from before the project was opened here could not have been logged in time.
        entries = entries.filter(
            action=Action.LOG,
            date__gte=project.today(project.created_at),
            recorded_at__gt=F("date") + timedelta(LATE_AFTER_DAYS + 1),
        )
    if wanted.first:
        entries = entries.filter(date__gte=wanted.first)
    if wanted.names_a_figure:
        return entries.filter(Exists(_postings(project, wanted).filter(subject=OuterRef("pk"))))
    if wanted.last:
        end = last_day(wanted.last)
        running_on = _postings(project, wanted).filter(month=wanted.last, last_day=end)
        entries = entries.filter(
            Q(date__lte=end) | Q(pk__in=set(running_on.values_list("subject", flat=True)))
        )
    return entries


def matching_kg(wanted: EntryFilter, entries: list[Entry]) -> dict[int, Decimal]:
    """What each entry adds to the figure that the filter names, by its id; absent if it posts nothing."""
    postings = _matching(wanted).filter(subject__in=[entry.id for entry in entries])
    return dict(postings.values_list("subject").annotate(kg=Sum("co2e_kg")))


def _postings(project: Project, wanted: EntryFilter) -> QuerySet[Posting]:
    reversed_later = Posting.objects.filter(
        subject=OuterRef("subject"), is_reversal=True, position__gt=OuterRef("position")
    )
    return _matching(wanted).filter(~Exists(reversed_later), project=project, is_reversal=False)


def _matching(wanted: EntryFilter) -> QuerySet[Posting]:
    conditions = {
        "month__gte": wanted.first,
        "month__lte": wanted.last,
        "source": wanted.source,
        "stand_in": wanted.flag == "stand-in",
    }
    given = {name: value for name, value in conditions.items() if value}
    return Posting.objects.filter(_placed(wanted), **given)


def _placed(wanted: EntryFilter) -> Q:
    """Postings store the contractor's scopes, so ask which of them this view shows in the wanted place."""
    if not (wanted.scope or wanted.category):
        return Q()
    placed = Q(pk__in=[])
    if wanted.scope in (None, 3):
        placed |= Q(scope=3, category=wanted.category) if wanted.category else Q(scope=3)
    for stored in (1, 2):
        shown = {source: in_view(wanted.view, source, stored, None) for source in SOURCES}
        sources = [
            source
            for source, (scope, category) in shown.items()
            if wanted.scope in (None, scope) and wanted.category in (None, category)
        ]
        placed |= Q(scope=stored, source__in=sources)
    return placed
