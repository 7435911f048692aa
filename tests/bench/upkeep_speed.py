"""Rebuilding, verifying, month end and importing."""

import json
import os
import statistics
import subprocess
import sys
import time

import psutil
from django.db import connection
from django.db.models import Min
from django.utils import timezone

from ledger.calc.months import add_months
from projects.access import Access
from projects.models import Project
from tests.bench.data import DAYS, FIRST_DAY, LARGE
from tests.bench.logging_speed import log_fill
from tests.bench.rig import Figure, ms
from workers.reports.figures.period import Period
from workers.reports.models import Report
from workers.reports.requesting import request_report
from workers.totals.folding import rebuild_projects

_GROUP_BY = """SELECT project_id, month, scope, category, source, zone, sum(co2e_kg)
    FROM ledger_posting GROUP BY 1, 2, 3, 4, 5, 6"""

# Each in a process of its own, so that its memory is its own.
_VERIFY = """
import time
from ledger.verifying import verify_chain
from projects.models import Project
project, started = Project.objects.get(code=sys.argv[1]), time.perf_counter()
assert not list(verify_chain(project))
result = [(time.perf_counter() - started) / project.head.position]
"""
_IMPORT = """
from tests.bench.importing import measure_import
figures = measure_import(int(sys.argv[1]))
result = [figures.seconds, figures.copy_seconds]
"""


def _seconds(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def _apart(script, argument, **environment):
    """The script's `result`, and then its peak memory in MB."""
    body = "\n".join(f"    {line}" for line in script.splitlines())
    opening = "import sys\nfrom ghgtracker.cli.database import database\nwith database(owner=True):"
    program = f"{opening}{body}\nprint(result)"
    process = psutil.Popen(
        [sys.executable, "-c", program, str(argument)], stdout=subprocess.PIPE, env=os.environ | environment
    )
    peak = 0
    while process.poll() is None:
        peak = max(peak, process.memory_info().rss)
        time.sleep(0.05)
    assert process.returncode == 0
    return *json.loads(process.stdout.read()), peak / 2**20


def rebuild(rig):
    def group_by():
        with connection.cursor() as cursor:
            cursor.execute(_GROUP_BY)
            cursor.fetchall()

    projects = list(Project.objects.values_list("pk", flat=True))
    rounds = [(_seconds(lambda: rebuild_projects(projects)), _seconds(group_by)) for _ in range(3)]
    ours, bare = (statistics.median(each) for each in zip(*rounds, strict=True))
    yield Figure("`rebuild`", f"{ours:.1f} s", f"{bare:.1f} s, bare GROUP BY", ours / bare, at_most=3)


def verify(rig):
    (large, large_mb), (usual, usual_mb) = (_apart(_VERIFY, code) for code in (LARGE, "site-017"))
    yield Figure(
        "`verify`, time an entry, large project",
        f"{large * 1e6:.0f} µs",
        f"{usual * 1e6:.0f} µs, usual project",
        large / usual,
        at_most=1.2,
    )
    yield Figure(
        "`verify`, peak memory, large project",
        f"{large_mb:.0f} MB",
        f"{usual_mb:.0f} MB, usual project",
        large_mb / usual_mb,
        at_most=1.2,
    )


def month_end(rig):
    caller, everyone = rig.caller(), list(Project.objects.order_by("-code"))
    # A kept data folder has had some months' reports already.
    latest = Report.objects.aggregate(first=Min("first"))["first"] or add_months(FIRST_DAY, DAYS // 30)

    def log_until(is_done):
        times = []
        while not is_done():
            times.append(log_fill(caller, "site-000"))
            time.sleep(0.05)
        return statistics.quantiles(times, n=20)[-1]

    def send(projects, month):
        """The seconds until each email arrived, and logging's p95 meanwhile."""
        before, started, arrivals = len(rig.mail.received), time.perf_counter(), []
        for project in projects:
            request_report(
                by=Access.of_operator(project), period=Period.between(month, month), now=timezone.now()
            )

        def is_done():
            arrivals.extend(
                [time.perf_counter() - started] * (len(rig.mail.received) - before - len(arrivals))
            )
            return len(arrivals) >= len(projects)

        return arrivals, log_until(is_done)

    quiet_until = time.perf_counter() + 20
    quiet = log_until(lambda: time.perf_counter() > quiet_until)
    few = everyone[1 : 1 + len(everyone) // 10]
    send(few[:4], add_months(latest, -1))  # so that each worker has loaded its fonts
    (of_few, _), (of_all, busy) = send(few, add_months(latest, -2)), send(everyone, add_months(latest, -3))
    baseline = of_few[-1] / len(few)
    # The large project is asked for last, so its email is the last to arrive.
    for which, arrivals in (("", of_all), (", without the large one", of_all[:-1])):
        each, name = arrivals[-1] / len(arrivals), f"Month end, a project, for {len(arrivals)}{which}"
        yield Figure(name, ms(each), f"{ms(baseline)}, for {len(few)}", each / baseline, at_most=1)
    yield Figure(
        "Logging's p95 during month end", ms(busy), f"{ms(quiet)}, before it", busy / quiet, at_most=2
    )


def importing(rig):
    def run(entries):
        """In a database of its own, since the copied rows would not verify."""
        with connection.cursor() as cursor:
            cursor.execute("DROP DATABASE IF EXISTS importing")
            cursor.execute("CREATE DATABASE importing")
        return _apart(_IMPORT, entries, DATABASE_URL=rig.postgres.url("importing"))

    size = Project.objects.get(code=LARGE).head.position // 1000 * 1000
    seconds, copy_seconds, megabytes = run(size)
    yield Figure(
        f"Import of {size:,}, share of COPY's rate",
        f"{seconds:.1f} s",
        f"{copy_seconds:.1f} s, bare COPY",
        copy_seconds / seconds,
        at_least=0.25,
    )
    yield Figure(
        f"Import of {size:,}, peak memory", f"{megabytes:.0f} MB", "500 MB", megabytes / 500, at_most=1
    )
    few, many = size // 2, size * 5
    # On both sides of the long run, since a shared machine's speed drifts over minutes.
    first, each_of_many, last = (run(entries)[0] / entries for entries in (few, many, few))
    each_of_few = (first + last) / 2
    name, baseline = f"Import of {many:,}, time an entry", f"{each_of_few * 1e6:.0f} µs, of {few:,}"
    yield Figure(name, f"{each_of_many * 1e6:.0f} µs", baseline, each_of_many / each_of_few, at_most=1.2)
