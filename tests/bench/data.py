"""Two years of invented site logs, recorded through the ledger's own code."""

import multiprocessing
import random
from datetime import date, timedelta

from django.db import connection, connections
from django.utils import timezone

from ledger.project_setup import create_project
from ledger.recording import record_entries
from projects.access import Access
from projects.models import Project
from workers.totals.folding import fold_project

FIRST_DAY, DAYS = date(2023, 1, 1), 730
LARGE, SMALL = "large", "small"
SMALL_ENTRIES = 1000
METERS = 4
_CHUNK = 5000


def sizes(*, projects, entries):
    """The large project holds a tenth of all entries."""
    rest, others = entries - entries // 10 - SMALL_ENTRIES, projects - 2
    shares = {f"site-{n:03}": rest // others + (n < rest % others) for n in range(others)}
    return {LARGE: entries // 10, SMALL: SMALL_ENTRIES, **shares}


def site_log(code, count):
    chance, read = random.Random(code), set()
    haul = {"vehicle": "truck", "distance": 25, "distance_unit": "km"}
    for number in range(count):
        age, amount = number * DAYS // count, chance.randrange(2000, 30000) / 100
        entry = {"date": FIRST_DAY + timedelta(age), "reference": f"D{number}"}
        meter = chance.randrange(METERS)
        if number % 10 == 0 and (meter, age) not in read:
            read.add((meter, age))
            yield entry | reading(meter, age * 400 + amount)
            continue
        yield entry | chance.choice(
            [
                *[
                    {
                        "kind": "fuel",
                        "item": "diesel",
                        "quantity": amount,
                        "unit": "L",
                        "asset": f"Plant {number % 12}",
                    }
                ]
                * 3,
                {"kind": "material", "item": "concrete", "quantity": amount, "unit": "t", **haul},
                {"kind": "waste", "item": "concrete-recycled", "quantity": amount, "unit": "t", **haul},
                {"kind": "trip", "item": "van", "distance": amount, "distance_unit": "km"},
                {"kind": "decon", "item": "ppe-level-c", "quantity": int(amount), "water_litres": 300},
            ]
        )


def reading(meter, register):
    return {
        "kind": "meter",
        "item": "grid",
        "quantity": round(register, 2),
        "unit": "kWh",
        "asset": f"Meter {meter}",
    }


def build(wanted, *, say):
    """Projects that a kept data folder already holds are left as they are."""
    existing = set(Project.objects.values_list("code", flat=True))
    missing = [pair for pair in wanted.items() if pair[0] not in existing]
    connections.close_all()
    with multiprocessing.get_context("fork").Pool() as pool:
        for done, _ in enumerate(pool.imap_unordered(_build_project, missing), 1):
            if done % 20 == 0:
                say(f"Built {done} of {len(missing)} projects")
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
        cursor.execute("CHECKPOINT")


def _build_project(pair):
    (code, count), now = pair, timezone.now()
    settings = {"code": code, "name": code, "country": "GB", "report_recipients": [f"{code}@example.org"]}
    project = create_project(user=None, settings=settings, now=now)
    entries = list(site_log(code, count))
    for first in range(0, count, _CHUNK):
        record_entries(by=Access.of_operator(project), entries=entries[first : first + _CHUNK], now=now)
    fold_project(project.pk)
