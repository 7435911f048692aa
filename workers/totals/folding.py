"""Folding new postings into the stored totals."""

from collections import deque
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

from django.db import connection, transaction
from django.db.models import F
from django.db.models.functions import Coalesce

from ledger.models import Head
from workers.totals.models import Checkpoint, MonthlyCount, MonthlyTotal
from workers.totals.sums import BUCKET, ENTRY_COUNTS, MEASURES, POSTING_SUMS

BATCH_POSITIONS = 50_000
_REBUILDS_AT_ONCE = 3

_ADD_TOTALS = f"""
    INSERT INTO workers_monthlytotal AS total (project_id, {BUCKET}, {", ".join(MEASURES)})
    SELECT %(project)s, sums.* FROM ({POSTING_SUMS}) sums
    ON CONFLICT (project_id, {BUCKET}) DO UPDATE
    SET {", ".join(f"{name} = total.{name} + excluded.{name}" for name in MEASURES)}
"""
_ADD_COUNTS = f"""
    INSERT INTO workers_monthlycount AS total (project_id, month, zone, entries)
    SELECT %(project)s, counts.* FROM ({ENTRY_COUNTS}) counts
    ON CONFLICT (project_id, month, zone) DO UPDATE SET entries = total.entries + excluded.entries
"""


def fold_project(project_id: int, *, batch: int = BATCH_POSITIONS) -> None:
    """Bring the totals up to the ledger's head. Running it twice, or twice at once, adds nothing twice."""
    while True:
        with transaction.atomic():
            checkpoint, head = _lock(project_id)
            _fold(checkpoint, upto=min(head, checkpoint.position + batch))
        if checkpoint.position >= head:
            return


@transaction.atomic
def rebuild_project(project_id: int) -> None:
    """Readers see the old totals until the new ones are whole."""
    checkpoint, head = _lock(project_id)
    MonthlyTotal.objects.filter(project=project_id).delete()
    MonthlyCount.objects.filter(project=project_id).delete()
    checkpoint.position = 0
    checkpoint.save()
    _fold(checkpoint, upto=head)


def rebuild_projects(project_ids: Sequence[int]) -> None:
    """A few at a time, since PostgreSQL gives a statement that writes only one core."""
    waiting = deque(project_ids)

    def work() -> None:
        with closing(connection), suppress(IndexError):
            while True:
                rebuild_project(waiting.popleft())

    with ThreadPoolExecutor(_REBUILDS_AT_ONCE) as pool:
        for worker in [pool.submit(work) for _ in range(_REBUILDS_AT_ONCE)]:
            worker.result()


def lag_by_project() -> dict[int, int]:
    """How many entries each lagging project has beyond its checkpoint."""
    heads = Head.objects.annotate(lag=F("position") - Coalesce("project__checkpoint__position", 0))
    return dict(heads.filter(lag__gt=0).values_list("project", "lag"))


def _lock(project_id: int) -> tuple[Checkpoint, int]:
    checkpoint, _ = Checkpoint.objects.select_for_update().get_or_create(project_id=project_id)
    return checkpoint, Head.objects.values_list("position", flat=True).get(project=project_id)


def _fold(checkpoint: Checkpoint, *, upto: int) -> None:
    if upto <= checkpoint.position:
        return
    span = {"project": checkpoint.project_id, "after": checkpoint.position, "upto": upto}
    with connection.cursor() as cursor:
        cursor.execute(_ADD_TOTALS, span)
        cursor.execute(_ADD_COUNTS, span)
    checkpoint.position = upto
    checkpoint.save()
