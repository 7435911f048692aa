"""What should have been logged by now: meter readings, and something on each working day."""

from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import OuterRef, QuerySet, Subquery

from ledger.models import Entry
from projects.models import Asset, AssetKind, Project


class Meter(NamedTuple):
    asset: Asset
    last_reading: Entry | None
    days_overdue: int  # zero on the day that it falls due, negative before


def latest_by_asset(assets: QuerySet[Asset], *, kind: str) -> dict[Asset, Entry | None]:
    """Each asset with its standing entry of this kind that has the latest day."""
    own = Entry.objects.filter(asset=OuterRef("pk"), kind=kind).standing().order_by("-date", "-position")
    found = {asset: vars(asset)["latest"] for asset in assets.annotate(latest=Subquery(own.values("pk")[:1]))}
    entries = Entry.objects.in_bulk(filter(None, found.values()))
    return {asset: entries.get(latest) for asset, latest in found.items()}


def due_meters(project: Project, today: date) -> list[Meter]:
    """The most overdue first. A meter that has only ever been billed needs no readings."""
    if not is_running(project, today):
        return []
    assets = project.assets.filter(kind=AssetKind.METER, is_active=True)
    meters = []
    for asset, reading in latest_by_asset(assets, kind="meter").items():
        if reading:
            meters.append(Meter(asset, reading, (today - reading.date).days - asset.read_every_days))
        elif not asset.entries.exists():
            meters.append(Meter(asset, None, 0))
    return sorted((meter for meter in meters if meter.days_overdue >= 0), key=lambda m: -m.days_overdue)


def empty_working_days(project: Project, *, first: date, last: date) -> list[date]:
    """The latest first. With no start date, work is taken to begin when the project was opened here."""
    first = max(first, project.start_date or project.today(project.created_at))
    last = min(last, project.end_date or last)
    entries = Entry.objects.filter(project=project, date__range=(first, last)).standing()
    logged = set(entries.values_list("date", flat=True).distinct())
    days = (last - timedelta(back) for back in range((last - first).days + 1))
    return [day for day in days if day.weekday() in project.working_days and day not in logged]


def is_running(project: Project, today: date) -> bool:
    return (project.start_date or today) <= today <= (project.end_date or today)
