"""The postings that still stand for an entry's activity."""

from collections import defaultdict
from collections.abc import Collection

from ledger.calc.lines import Line
from ledger.models import Entry, Posting


def standing_postings(entries: Collection[Entry]) -> defaultdict[int, list[Posting]]:
    """By entry id. A change first reverses all of an activity's postings, so the last written stand."""
    found: defaultdict[int, list[Posting]] = defaultdict(list)
    if entries:
        for posting in Posting.objects.filter(subject__in=[entry.id for entry in entries]).order_by(
            "position", "number"
        ):
            if posting.is_reversal:
                found[posting.subject_id].clear()
            else:
                found[posting.subject_id].append(posting)
    return found


def standing_lines(entries: Collection[Entry]) -> dict[int, list[Line]]:
    postings = standing_postings(entries)
    return {entry.id: [posting.as_line() for posting in postings[entry.id]] for entry in entries}
