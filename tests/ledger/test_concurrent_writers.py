from datetime import date, timedelta
from functools import partial

import pytest

from ledger.models import Entry
from ledger.refusals import ConflictError
from ledger.verifying import verify_chain
from tests.support.ledgers import calc, figures, fill, reading
from tests.support.threads import at_once

pytestmark = pytest.mark.django_db(transaction=True)


def test_writers_at_once_leave_a_gapless_chain_that_holds_everything(site):
    days = [str(date(2026, 1, 1) + timedelta(3 * step)) for step in range(24)]
    entries = [reading(step**2, day) for step, day in enumerate(days)]
    entries += [fill(step, day, asset="Digger", zone="East") for step, day in enumerate(days)]

    def write(share):
        return [site.log(fields).position for fields in share]

    positions = at_once(*(partial(write, entries[writer::6]) for writer in range(6)))

    assert sorted(position for own in positions for position in own) == list(range(1, 49))
    assert figures(site.totals()) == figures(calc(*entries))
    assert list(verify_chain(site.project)) == []


def test_the_same_id_at_once_is_one_entry(site):
    answers = at_once(*[partial(site.log, fill(id="form"))] * 8)
    assert answers == [Entry.objects.get()] * 8


def test_of_several_changes_to_one_entry_at_once_one_wins(site):
    entry = site.log(fill())
    answers = at_once(
        partial(site.void, entry), *(partial(site.correct, entry, quantity=n) for n in range(4))
    )

    assert sorted(type(answer).__name__ for answer in answers) == [ConflictError.__name__] * 4 + ["Entry"]
    assert Entry.objects.count() == 2
