"""From a file to exact totals, beside a bare COPY of the same rows. Needs Django and a scratch database."""

import random
import tempfile
import threading
import time
import uuid
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial

import psutil
from django.db import connection, transaction
from django.utils import timezone

from ledger.evidence import Attachment
from ledger.models import Entry, Posting
from ledger.models.entries import entry_id
from ledger.project_setup import create_project
from projects.access import Access
from workers.imports.requesting import store_upload
from workers.imports.running import run_import
from workers.totals.folding import fold_project
from workers.totals.reading import project_totals

FIRST_DAY, DAYS = date(2023, 1, 1), 1000
HEADINGS = "date,kind,item,quantity,unit,asset,vehicle,distance,distance_unit,zone,reference"


@dataclass(frozen=True)
class ImportFigures:
    entries: int
    postings: int
    file_bytes: int
    seconds: float  # storing the file, importing it, folding and reading the totals
    cpu_seconds: float  # of this process alone, without PostgreSQL's
    peak_megabytes: float  # of this process
    copy_seconds: float  # of rows that are already in COPY's own format, with the commit

    @property
    def share_of_copy_rate(self):
        return self.copy_seconds / self.seconds


def site_log(entries):
    """Fills, deliveries, manifests and trips, with a reading of a meter in every fifty rows."""
    chance, lines = random.Random(1), [HEADINGS]
    for number in range(entries):
        day, amount = FIRST_DAY + timedelta(number * DAYS // entries), chance.randrange(2000, 30000) / 100
        if number % 50 == 49:
            meter, turn = divmod(number // 50, DAYS)
            day, rest = (
                FIRST_DAY + timedelta(turn),
                f"meter,grid,{turn * 400 + amount:.2f},kWh,Meter {meter},,,",
            )
        else:
            rest = chance.choice(
                [
                    *[f"fuel,diesel,{amount},L,Plant {number % 20},,,"] * 3,
                    f"material,concrete,{amount},t,,truck,25,km",
                    f"waste,construction-waste,{amount},t,,truck,20,km",
                    f"trip,crew-truck,,,,,{amount},km",
                ]
            )
        lines.append(f"{day},{rest},Block {number % 4},D{number}")
    return "\n".join(lines).encode()


def measure_import(entries=100_000, *, content=None):
    """Leaves two projects behind. The second holds the copied rows, and so does not verify."""
    content = content or site_log(entries)
    project, twin, now = _project(), _project(), timezone.now()
    with _peak_memory() as samples:
        started, cpu_started = time.perf_counter(), time.process_time()
        upload = Attachment("bench.csv", content)
        file = store_upload(by=Access.of_operator(project), upload=upload, options=None, commit=True, now=now)
        run_import(file.pk, now=now, wait=True)
        fold_project(project.pk)
        totals = project_totals(project)
        seconds, cpu_seconds = time.perf_counter() - started, time.process_time() - cpu_started
    file.refresh_from_db()
    assert totals.entries == entries, file.summary["problems"]
    assert totals.as_json()["total_kg"] == file.summary["totals"]["total_kg"]
    postings = Posting.objects.filter(project=project).count()
    copy_seconds = _bare_copy(project, twin)
    return ImportFigures(
        entries, postings, len(content), seconds, cpu_seconds, max(samples) / 2**20, copy_seconds
    )


def _project():
    settings = {"code": f"import-{uuid.uuid4().hex[:8]}", "name": "Import", "factor_sets": ["hk-2008", "rcp"]}
    return create_project(user=None, settings=settings | {"country": "HK"}, now=timezone.now())


@contextmanager
def _peak_memory():
    process, stop = psutil.Process(), threading.Event()
    samples = [process.memory_info().rss]

    def watch():
        while not stop.wait(0.05):
            samples.append(process.memory_info().rss)

    thread = threading.Thread(target=watch)
    thread.start()
    try:
        yield samples
    finally:
        stop.set()
        thread.join()


def _bare_copy(project, twin):
    shift = entry_id(twin.pk, 0) - entry_id(project.pk, 0)
    moved = {name: f"{name} + {shift}" for name in ("id", "entry_id", "subject_id")} | {
        "project_id": str(twin.pk)
    }
    with (
        tempfile.TemporaryFile() as entries,
        tempfile.TemporaryFile() as postings,
        connection.cursor() as cursor,
    ):
        statements = {}
        for model, file in ((Entry, entries), (Posting, postings)):
            table = model._meta.db_table
            names = [each.column for each in model._meta.concrete_fields if not each.auto_created]
            values = ", ".join(moved.get(name, f'"{name}"') for name in names)
            query = f"SELECT {values} FROM {table} WHERE project_id = {project.pk} ORDER BY position"
            with cursor.copy(f"COPY ({query}) TO STDOUT") as copy:
                file.writelines(copy)
            file.seek(0)
            statements[file] = f"""COPY {table} ("{'", "'.join(names)}") FROM STDIN"""
        started = time.perf_counter()
        with transaction.atomic():
            for file, statement in statements.items():
                with cursor.copy(statement) as copy:
                    for piece in iter(partial(file.read, 2**20), b""):
                        copy.write(piece)
        return time.perf_counter() - started
