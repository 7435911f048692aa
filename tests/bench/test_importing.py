from ledger.models import Entry, Posting
from tests.bench.importing import measure_import


def test_the_baseline_copies_just_the_rows_that_the_import_wrote(db):
    figures = measure_import(200)
    assert (Entry.objects.count(), Posting.objects.count()) == (400, 2 * figures.postings)
