from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from ledger.evidence import Attachment
from ledger.factors.editions import load_offer, preview_offer, read_offer
from ledger.models import Edition
from tests.support.factors import load, site_in
from tests.support.ledgers import NOW, fill, refusal

DIESEL_2026 = "set,item,year,per,co2e\nus-epa,diesel,2026,us_gal,11\n"


def offer(table):
    return read_offer(Attachment("factors.csv", table.encode()))


def test_a_preview_says_what_changes_and_keeps_nothing(db):
    (comparison,) = preview_offer(offer(DIESEL_2026 + "us-epa,hvo,2026,L,0.04\n"))

    (changed,), (added,) = comparison.changed, comparison.added
    assert (changed.before.co2e, changed.after.co2e, added.after.factor.item) == (
        Decimal("10.48738"),
        11,
        "hvo",
    )
    assert "will stand in" in comparison.warnings[0]
    assert not Edition.objects.exists()


def test_a_new_edition_prices_new_entries_and_moves_no_past_figure(manager):
    site = site_in("US", manager)
    site.log(fill(100, unit="us_gal"))
    before = site.totals().total_kg

    load(DIESEL_2026)

    assert site.totals().total_kg == before == Decimal("1048.738")
    site.project.refresh_from_db()
    site.log(fill(100, unit="us_gal"))
    assert site.totals().total_kg == before + 1100


def test_an_edition_is_never_edited_and_loading_it_again_adds_nothing(db):
    assert (len(load(DIESEL_2026)), len(load(DIESEL_2026))) == (1, 0)
    for table in (DIESEL_2026.replace("11", "12"), DIESEL_2026.replace("2026", "2025")):
        assert "never edited" in refusal(load, table).message
    assert len(load(DIESEL_2026.replace("11", "12"), edition="2026 corrected")) == 1
    assert list(Edition.objects.values_list("name", flat=True)) == ["2026", "2026 corrected"]


def test_a_file_with_one_edition_that_cannot_be_loaded_loads_none(db):
    refusal(load, DIESEL_2026 + "uk-desnz,diesel,2025,L,9\n")
    assert not Edition.objects.exists()


def test_only_an_admin_loads_one(manager):
    with pytest.raises(PermissionDenied):
        load_offer(user=manager, offer=offer(DIESEL_2026), now=NOW)
