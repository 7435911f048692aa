"""Pages are found by key and not by offset, so the last costs what the first does."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render

from ghgtracker.web.entries.filters import FilterForm
from ghgtracker.web.guards import in_project
from ghgtracker.web.summaries import summarise
from ledger.models import Entry
from ledger.models.entries import EntryQuerySet
from ledger.searching import EntryFilter, find_entries
from projects.access import Access
from projects.models import Project
from workers.totals.reading import current_tally

PAGE_SIZE = 50


class Page(NamedTuple):
    entries: list[Entry]  # the latest day first
    newer: str  # the key to go on from, if there are more that way
    older: str


@in_project()
def entries(request: HttpRequest, by: Access) -> HttpResponse:
    form = FilterForm(request.GET, by.project)
    wanted = form.wanted()
    found = find_entries(by.project, wanted, whole_chain=bool(form.cleaned_data.get("history")))
    page = _page(found, request.GET)
    superseded = Entry.objects.filter(supersedes__in=page.entries).values_list("supersedes", flat=True)
    context = {
        "form": form,
        "page": page,
        "summaries": summarise(by.project, page.entries, wanted),
        "superseded": set(superseded),
        "figure": _figure(by.project, wanted),
    }
    return render(request, "entries/list.html", context)


def _page(found: EntryQuerySet, query: QueryDict) -> Page:
    before, after = _read_key(query.get("before", "")), _read_key(query.get("after", ""))
    is_backwards = bool(after) or query.get("page") == "last"
    if after:
        found = found.filter(Q(date__gt=after[0]) | Q(position__gt=after[1]), date__gte=after[0])
    elif before:
        found = found.filter(Q(date__lt=before[0]) | Q(position__lt=before[1]), date__lte=before[0])
    order = ("date", "position") if is_backwards else ("-date", "-position")
    rows = list(found.order_by(*order)[: PAGE_SIZE + 1])
    has_more, rows = len(rows) > PAGE_SIZE, rows[:PAGE_SIZE]
    if not rows:
        return Page([], "", "")
    if is_backwards:
        rows.reverse()
    has_newer, has_older = (has_more, bool(after)) if is_backwards else (bool(before), has_more)
    return Page(rows, _key(rows[0]) if has_newer else "", _key(rows[-1]) if has_older else "")


def _key(entry: Entry) -> str:
    return f"{entry.date}_{entry.position}"


def _read_key(text: str) -> tuple[date, int] | None:
    found = re.fullmatch(r"([\d-]{10})_(\d{1,9})", text, re.ASCII)
    try:
        return (date.fromisoformat(found[1]), int(found[2])) if found else None
    except ValueError:
        return None


def _figure(project: Project, wanted: EntryFilter) -> Decimal | None:
    """What the listed entries add up to, where the totals hold it."""
    rest = replace(
        wanted, first=None, last=None, view="contractor", zone="", scope=None, category=None, source=""
    )
    if rest != EntryFilter():
        return None
    tally, _ = current_tally(project)
    if wanted.source:
        for bucket in [bucket for bucket in tally.buckets if bucket.source != wanted.source]:
            del tally.buckets[bucket]
    totals = tally.totals(view=wanted.view, first=wanted.first, last=wanted.last, zone=wanted.zone or None)
    if wanted.category:
        return totals.by_category[wanted.category] if wanted.scope in (None, 3) else Decimal(0)
    return totals.by_scope[wanted.scope] if wanted.scope else totals.total_kg
