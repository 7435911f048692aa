"""An invented school extension that runs up to today. Each day's figures are seeded by its date."""

import random
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from ledger.calc.months import add_months, last_day, month_of
from ledger.calc.numbers import read_number
from ledger.models import Entry
from ledger.recording import record_entries
from projects.access import Access
from projects.budgets import set_budget
from projects.models import Asset, AssetKind, Project, Zone

CODE = "generated"
MONTHS_SO_FAR = 9

_ZONES = ("Teaching block", "Sports hall")
_ITEMS = {
    "fuel": "gas-oil",
    "lorry": "hgv-rigid-large",
    "van": "van",
    "concrete": "concrete",
    "steel": "recycled-metals",
    "waste": "general-waste-landfill",
    "recycled": "construction-waste-recycled",
    "asbestos": "asbestos-landfill",
}


def settings(now: datetime) -> dict[str, Any]:
    start = add_months(month_of(now.date()), -MONTHS_SO_FAR)
    return {
        "code": CODE,
        "name": "School extension (generated)",
        "is_generated": True,
        "timezone": "Europe/London",
        "country": "GB",
        "start_date": start,
        "end_date": last_day(add_months(start, 15)),
        "floor_area_m2": 2_400,
        "contract_value": 7_800_000,
        "currency": "GBP",
    }


def set_up(by: Access, *, now: datetime) -> None:
    project = by.project
    for name in _ZONES:
        Zone.objects.create(project=project, name=name)
    assets: list[tuple[str, AssetKind, dict[str, Any]]] = [
        ("Site supply", AssetKind.METER, {"item": "grid", "unit": "kWh"}),
        ("Standpipe", AssetKind.METER, {"item": "water", "unit": "m3", "sewer_share": "0.6"}),
        ("Excavator", AssetKind.PLANT, {}),
        ("Telehandler", AssetKind.PLANT, {}),
        ("Crew van", AssetKind.VEHICLE, {"item": _ITEMS["van"], "operator": "own"}),
    ]
    for name, kind, details in assets:
        Asset.objects.create(project=project, name=name, kind=kind, **details)
    for tonnes, reason in ((740, "The tender estimate."), (680, "Recycled steel in place of primary.")):
        set_budget(by=by, total_kg=Decimal(tonnes * 1000), reason=reason, now=now)


def log_until(now: datetime, *, manager: Access, worker: Access) -> None:
    """Log each day since the last generated one, as if on that day's evening."""
    project = worker.project
    assert project.start_date is not None
    logged = Entry.objects.filter(project=project, batch="demo").order_by("-date").first()
    first = logged.date + timedelta(1) if logged else project.start_date
    for offset in range((project.today(now) - first).days + 1):
        day = first + timedelta(offset)
        evening = min(now, datetime.combine(day, time(17), project.tzinfo))
        entries = [{"date": day, **entry} for entry in _day(project, day, project.start_date)]
        deliveries = [entry for entry in entries if entry["kind"] == "material"]
        for by, own in ((worker, [e for e in entries if e not in deliveries]), (manager, deliveries)):
            if own:
                record_entries(by=by, entries=own, now=evening, batch="demo")


def _day(project: Project, day: date, start: date) -> Iterator[dict[str, Any]]:
    chance = random.Random(day.toordinal())
    age = (day - start).days
    if day.weekday() not in project.working_days and age:
        return
    zone = _ZONES[age > 120 and chance.random() < 0.6]
    haul = {"vehicle": _ITEMS["lorry"], "distance_unit": "km", "zone": zone}
    if age == 0 or day.weekday() == 0:
        yield from _readings(project, day, age)
    yield {"kind": "trip", "asset": "Crew van", "distance": 24, "distance_unit": "km", "round_trip": "yes"}
    for plant, litres in (("Excavator", 150 if age < 150 else 60), ("Telehandler", 45)):
        if chance.random() < 0.7:
            filled = round(litres * chance.uniform(0.6, 1.3))
            yield {
                "kind": "fuel",
                "item": _ITEMS["fuel"],
                "quantity": filled,
                "unit": "L",
                "asset": plant,
                "zone": zone,
            }
    stripping_asbestos = age < 21 or age % 120 > 112
    if stripping_asbestos:
        exits = chance.choice((9, 12, 12, 15))
        yield {
            "kind": "decon",
            "item": "ppe-level-c",
            "quantity": exits,
            "water_litres": exits * 35,
            "zone": zone,
        }
    if day.weekday() in (1, 3):
        stream = "asbestos" if stripping_asbestos else chance.choice(("waste", "recycled", "recycled"))
        weight = {"quantity": round(chance.uniform(2, 9), 2), "unit": "t"}
        yield {
            "kind": "waste",
            "item": _ITEMS[stream],
            **weight,
            **haul,
            "distance": 35,
            "reference": f"WTN-{age:04}",
        }
    if age > 30 and chance.random() < 0.35:
        material, tonnes, distance = chance.choice(
            (("concrete", 32, 12), ("concrete", 18, 12), ("steel", 2, 140))
        )
        weight = {"quantity": round(tonnes * chance.uniform(0.7, 1.3), 1), "unit": "t"}
        yield {"kind": "material", "item": _ITEMS[material], **weight, **haul, "distance": distance}


def _readings(project: Project, day: date, age: int) -> Iterator[dict[str, Any]]:
    """Registers carry on from the last reading, which may be one that a visitor logged."""
    chance = random.Random(day.toordinal())
    for name, opening, daily in (("Site supply", 48_210, 140 + age), ("Standpipe", 312, 3)):
        readings = Entry.objects.filter(project=project, kind="meter", asset__name=name).standing()
        last = readings.order_by("-date").first()
        if last is None and age == 0:
            yield {"kind": "meter", "asset": name, "quantity": opening}
        elif last and last.date < day:
            used = round(daily * (day - last.date).days * chance.uniform(0.8, 1.2))
            yield {"kind": "meter", "asset": name, "quantity": read_number(last.fields["quantity"])[0] + used}
