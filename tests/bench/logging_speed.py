import itertools
import statistics
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from ledger.models import Entry
from tests.bench.data import FIRST_DAY, LARGE, SMALL, reading
from tests.bench.rig import Figure, medians, ms

CLIENTS, ROUNDS, ROUND_SECONDS = 8, 7, 4
FILL = {"kind": "fuel", "date": FIRST_DAY + timedelta(700), "item": "diesel", "quantity": 100, "unit": "L"}


def log_fill(caller, code):
    return caller.timed(
        f"/api/v1/projects/{code}/entries/", FILL | {"asset": "Plant 1", "id": uuid.uuid4().hex}
    )


def throughput(rig):
    def rate(send):
        def keep_sending(number):
            caller, count = rig.caller(), 0
            while time.perf_counter() < deadline:
                send(caller, f"site-{number:03}")
                count += 1
            return count

        deadline = time.perf_counter() + ROUND_SECONDS
        with ThreadPoolExecutor(CLIENTS) as pool:
            return sum(pool.map(keep_sending, range(CLIENTS))) / ROUND_SECONDS

    def ours():
        measured = rate(log_fill)
        time.sleep(3)  # so that the last folds do not slow the baseline
        return measured

    rounds = [(ours(), rate(lambda caller, _: caller.timed("/bare/", FILL))) for _ in range(ROUNDS + 1)][1:]
    logged, bare = (statistics.median(each) for each in zip(*rounds, strict=True))
    yield Figure(
        "Single entries, 8 clients",
        f"{logged:,.0f} a second",
        f"{bare:,.0f} a second, bare DRF insert",
        logged / bare,
        at_least=0.4,
    )


def logging(rig):
    caller = rig.caller()

    def reader(code):
        last = Entry.objects.filter(project__code=code, asset__name="Meter 0").latest("date").date
        days = (last + timedelta(n) for n in itertools.count(1))

        def read():
            day = next(days)
            entry = reading(0, (day - FIRST_DAY).days * 400) | {"date": day}
            return caller.timed(f"/api/v1/projects/{code}/entries/", entry)

        return read

    for name, large, small in (
        ("Logging a fill", lambda: log_fill(caller, LARGE), lambda: log_fill(caller, SMALL)),
        ("Logging a reading", reader(LARGE), reader(SMALL)),
    ):
        in_large, in_small = medians(large, small, times=50)
        yield Figure(
            f"{name}, large project",
            ms(in_large),
            f"{ms(in_small)}, small project",
            in_large / in_small,
            at_most=1.5,
        )

    def steady():
        return statistics.median(log_fill(caller, "site-000") for _ in range(300))

    usual = steady()
    with rig.broker_hung():
        hung = steady()
    yield Figure(
        "Logging while the broker hangs", ms(hung), f"{ms(usual)}, broker well", hung / usual, at_most=1.2
    )
