from datetime import UTC, datetime

import pytest
from django.core.exceptions import PermissionDenied

from ledger.refusals import ConflictError, UnconfirmedError
from projects.access import Access, access_to
from projects.models import Asset
from tests.support.ledgers import Site, fill, make_project, refusal


def manifest(date="2026-03-10", item="acm-friable"):
    return {"kind": "waste", "date": date, "item": item, "quantity": 1, "unit": "t", "reference": "M-1"}


def test_three_fills_on_one_day_are_three_entries_even_if_alike(site):
    assert [site.log(fill(litres)).position for litres in (50, 50, 60)] == [1, 2, 3]


def test_a_refusal_leaves_no_gap(site):
    site.log(fill())
    refusal(site.log_all, [fill(), fill(-1)])
    assert site.log(fill()).position == 2


def test_an_id_sent_ten_times_is_one_entry_even_after_its_void(site):
    (entry,) = {site.log(fill(id="form")) for _ in range(10)}
    site.void(entry)
    assert (site.log(fill(id="form")), site.totals().entries) == (entry, 0)


def test_an_id_repeated_within_a_list_is_a_retry_or_a_conflict(site):
    assert [entry.position for entry in site.log_all([fill(id="a"), fill(id="a")])] == [1, 1]
    with pytest.raises(ConflictError, match="row 2, id"):
        site.log_all([fill(1, id="b"), fill(2, id="b")])


def test_ids_and_positions_belong_to_their_project(site, other_project):
    site.log_all([fill(), fill(1, id="a")])
    assert Site(Access.of_operator(other_project)).log(fill(2, id="a")).position == 1


def test_today_is_the_projects_own(db):
    by = Access.of_operator(make_project("la", timezone="America/Los_Angeles"))
    site = Site(by, now=datetime(2026, 1, 1, tzinfo=UTC))
    assert site.log(fill(date="2025-12-31")).position == 1
    assert "future" in refusal(site.log, fill(date="2026-01-01")).message


def test_only_a_managers_first_use_of_a_name_creates_it(site, worker):
    staff = Site(access_to("tower", worker))
    assert refusal(staff.log, fill(asset="Digger")).field == "asset"
    assert refusal(staff.log, fill(zone="East")).field == "zone"

    first = site.log(fill(asset="Digger", zone="East"))
    second = staff.log(fill(asset="DIGGER", zone=" east"))
    assert (second.asset_id, second.zone) == (first.asset_id, "East")


def test_a_viewer_cannot_log(viewer):
    with pytest.raises(PermissionDenied):
        Site(access_to("tower", viewer)).log(fill())


@pytest.mark.parametrize(
    ("kind", "fields"),
    [
        ("vehicle", {"kind": "trip", "item": "crew-truck", "distance": 9, "distance_unit": "mi"}),
        ("plant", {"kind": "equipment", "quantity": 8}),
    ],
)
def test_use_that_is_counted_elsewhere_posts_nothing_but_its_fuel_does(site, kind, fields):
    Asset.objects.create(project=site.project, name="Ours", kind=kind, counted_elsewhere=True)
    entry = site.log({"date": "2026-03-10", "asset": "Ours", **fields})

    assert (entry.postings.count(), [note.code for note in entry.warnings]) == (0, ["not-posted"])
    assert site.log(fill(asset="Ours")).co2e_kg > 0


def test_ten_times_an_assets_norm_is_unusual_for_that_asset_only(site):
    site.log_all([fill(litres, asset="Digger") for litres in (90, 100, 110)])
    later = [fill(1, unit="m3", asset="Digger"), fill(900, asset="Digger"), fill(5000, asset="Crane")]
    assert [entry.is_unusual for entry in site.log_all(later)] == [True, False, False]


def test_a_form_can_ask_before_storing_an_unusual_value(site):
    site.log_all([fill(100)] * 3)
    with pytest.raises(UnconfirmedError, match="quantity: This is about 10 times"):
        site.log(fill(1000), ask_if_unusual=True)
    assert site.log(fill(1000)).position == 4


def test_a_manifest_number_may_list_several_streams_but_not_be_used_again(site):
    first = site.log(manifest())
    assert not site.correct(first, quantity=2).is_unusual
    later = [manifest(item="spent-ppe"), manifest(), manifest("2026-03-11", "lead-hazardous")]
    assert [site.log(each).is_unusual for each in later] == [False, True, True]
