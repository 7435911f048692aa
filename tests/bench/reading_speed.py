import csv
import io
import shutil
import subprocess
import tempfile
import time
from decimal import Decimal
from functools import partial
from itertools import groupby

from django.db import connection
from django.test.utils import CaptureQueriesContext

from ledger.models import Posting
from projects.models import Project
from tests.bench.data import LARGE, SMALL
from tests.bench.rig import Figure, medians, ms
from workers.totals.reading import project_totals

PAGES = {
    "Dashboard": "/projects/{}/",
    "Entry list, first page": "/projects/{}/entries/",
    "Entry list, last page": "/projects/{}/entries/?page=last",
}


def _both(rig, path):
    caller = rig.caller()
    return medians(*(partial(caller.timed, path.format(code)) for code in (LARGE, SMALL)))


def totals(rig):
    large, small = _both(rig, "/api/v1/projects/{}/totals/")
    yield Figure(
        "Totals, large project", ms(large), f"{ms(small)}, small project", large / small, at_most=1.5
    )
    if shutil.which("hledger"):
        theirs = _hledger_seconds(Project.objects.get(code=LARGE))
        yield Figure(
            "Totals, times faster than hledger",
            ms(large),
            f"{ms(theirs)}, hledger",
            theirs / large,
            at_least=100,
        )


def pages(rig):
    def queries(path):
        with CaptureQueriesContext(connection) as captured:
            rig.in_process.get(path)
        return len(captured)

    for name, path in PAGES.items():
        large, small = _both(rig, path)
        in_large, in_small = (queries(path.format(code)) for code in (LARGE, SMALL))
        baseline = f"{ms(small)}, {in_small} queries, small project"
        yield Figure(
            f"{name}, large project", f"{ms(large)}, {in_large} queries", baseline, large / small, at_most=1.5
        )


def _hledger_seconds(project):
    rows = Posting.objects.filter(project=project).order_by("position", "number")
    columns = rows.values_list("position", "first_day", "scope", "category", "source", "co2e_kg")
    with tempfile.NamedTemporaryFile("w", suffix=".journal") as journal:
        for (position, day), postings in groupby(columns.iterator(), key=lambda row: row[:2]):
            lines = [
                f"    emitted:{scope}:{category}:{source}  {kg:f} kg"
                for *_, scope, category, source, kg in postings
            ]
            journal.write("\n".join([f"{day} entry {position}", *lines, "    air", ""]))
        journal.flush()
        command = [
            "hledger",
            "-f",
            journal.name,
            "balance",
            "emitted",
            "--monthly",
            "--row-total",
            "-O",
            "csv",
        ]
        started = time.perf_counter()
        table = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        seconds = time.perf_counter() - started
    *_, last_row = csv.reader(io.StringIO(table))
    assert Decimal(last_row[-1].removesuffix(" kg")) == project_totals(project).total_kg
    return seconds
