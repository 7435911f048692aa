"""Checking the stored totals against a fresh sum of the ledger."""

from collections.abc import Iterator

from ledger.calc.months import month_key
from ledger.models import Head
from ledger.verifying import Fault
from projects.models import Project
from workers.totals.reading import folded_tally, summed_tally


def verify_totals(project: Project) -> Iterator[Fault]:
    stored, checkpoint = folded_tally(project)
    if checkpoint > Head.objects.get(project=project).position:
        yield Fault(checkpoint, "the totals reach this position, but the ledger ends before it")
    fresh = summed_tally(project, upto=checkpoint)
    buckets = stored.buckets.keys() | fresh.buckets.keys()
    counts = stored.entries.keys() | fresh.entries.keys()
    months = {bucket.month for bucket in buckets if stored.buckets[bucket] != fresh.buckets[bucket]}
    months |= {month for month, zone in counts if stored.entries[month, zone] != fresh.entries[month, zone]}
    for month in sorted(months):
        yield Fault(
            None,
            f"the stored totals of {month_key(month)} differ from the ledger's; `rebuild` makes them again",
        )
