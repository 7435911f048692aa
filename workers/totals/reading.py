"""Exact totals at once: what workers have folded, plus the postings beyond their checkpoint."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from django.db import connection

from ledger.calc.totals import Bucket, Tally, Totals
from projects.models import Project
from workers.totals.sums import BUCKET, ENTRY_COUNTS, MEASURES, POSTING_SUMS

# The checkpoint is read in the same statement as the totals, and so in the same snapshot.
_FOLDED = f"""
    SELECT checkpoint.position, folded.* FROM workers_checkpoint checkpoint, LATERAL (
        SELECT {BUCKET}, {", ".join(MEASURES)}, NULL AS entries
        FROM workers_monthlytotal WHERE project_id = checkpoint.project_id
        UNION ALL
        SELECT month, NULL, NULL, NULL, zone, {", ".join("NULL" for _ in MEASURES)}, entries
        FROM workers_monthlycount WHERE project_id = checkpoint.project_id
    ) folded WHERE project_id = %(project)s
"""


def project_totals(
    project: Project,
    *,
    view: str = "contractor",
    first: date | None = None,
    last: date | None = None,
    zone: str | None = None,
    as_of: int | None = None,
) -> Totals:
    """`first` and `last` are months, both included; `as_of` is a position."""
    tally = current_tally(project)[0] if as_of is None else summed_tally(project, upto=as_of)
    return tally.totals(view=view, first=first, last=last, zone=zone)


def current_tally(project: Project) -> tuple[Tally, int]:
    """Everything in the ledger, and the position that this reaches."""
    tally, checkpoint = folded_tally(project)
    with connection.cursor() as cursor:
        cursor.execute("SELECT position FROM ledger_head WHERE project_id = %s", [project.pk])
        (head,) = cursor.fetchone()
    if head > checkpoint:
        _add_span(tally, project, after=checkpoint, upto=head)
    return tally, head


def folded_tally(project: Project) -> tuple[Tally, int]:
    """The stored totals alone, and their checkpoint."""
    tally = Tally()
    with connection.cursor() as cursor:
        cursor.execute(_FOLDED, {"project": project.pk})
        rows = cursor.fetchall()
    _add_sums(tally, (row[1:-1] for row in rows if row[-1] is None))
    for _, month, _, _, _, zone, *_, entries in rows:
        if entries is not None:
            tally.entries[month, zone] += entries
    return tally, rows[0][0] if rows else 0


def summed_tally(project: Project, *, upto: int, after: int = 0) -> Tally:
    """Straight from the ledger: the positions after one, up to and including another."""
    tally = Tally()
    _add_span(tally, project, after=after, upto=upto)
    return tally


def _add_span(tally: Tally, project: Project, *, after: int, upto: int) -> None:
    span = {"project": project.pk, "after": after, "upto": upto}
    with connection.cursor() as cursor:
        cursor.execute(POSTING_SUMS, span)
        _add_sums(tally, cursor.fetchall())
        cursor.execute(ENTRY_COUNTS, span)
        for month, zone, entries in cursor.fetchall():
            tally.entries[month, zone] += entries


def _add_sums(tally: Tally, rows: Iterable[Sequence[Any]]) -> None:
    for month, scope, category, source, zone, *measures in rows:
        sums = tally.buckets[Bucket(month, scope, category or None, source, zone)]
        for name, amount in zip(MEASURES, measures, strict=True):
            if amount:
                sums[name] += amount
