from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from ledger.project_setup import change_project
from ledger.refusals import ConflictError
from projects.access import access_to
from projects.models import Asset
from tests.support.ledgers import NOW, Site, calc, figures, fill, reading, refusal

NO_DISTANCE = {"kind": "waste", "date": "2026-03-10", "item": "acm-friable", "quantity": 2, "unit": "t"}


def with_settings(site, **settings):
    change_project(by=site.by, settings=settings, now=NOW)
    return Site(access_to("tower", site.by.user))


def haul_miles(entry):
    return entry.postings.get(source="waste-haul", is_reversal=False).quantity


def test_a_correction_reverses_the_old_postings_and_posts_the_new(site):
    old = site.log(fill(100, zone="East"))
    new = site.correct(old, date="2026-04-02", quantity=90, zone="")

    postings = new.postings.order_by("number").values_list("month__month", "zone", "quantity")
    assert list(postings) == [(3, "East", -100), (4, "", 90)]
    assert figures(site.totals()) == figures(calc(fill(90, "2026-04-02")))
    assert old.history() == [old, new]


def test_an_entry_is_superseded_only_once_and_a_void_is_final(site):
    first = site.log(fill())
    void = site.void(site.correct(first, quantity=5))
    for entry, words in [(first, "already corrected by entry 2"), (void, "no activity")]:
        with pytest.raises(ConflictError, match=words):
            site.void(entry)


def test_a_superseded_entry_names_the_version_that_stands(site):
    first = site.log(fill())
    third = site.correct(site.correct(first, quantity=5), quantity=6)
    with pytest.raises(ConflictError, match="Change entry 3 instead"):
        site.void(first)
    site.void(third)
    with pytest.raises(ConflictError, match="It is void"):
        site.void(first)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({}, ""),
        ({"quantity": "100.00"}, ""),
        ({"kind": "water"}, "kind"),
        ({"quantity": ""}, "quantity"),
        ({"quantity": 5, "reason": " "}, "reason"),
    ],
)
def test_a_correction_that_cannot_stand_leaves_the_entry_as_it_was(site, changes, field):
    entry = site.log(fill(100))
    assert refusal(site.correct, entry, **changes).field == field
    assert list(site.project.entries.standing()) == [entry]


def test_sending_the_whole_entry_back_unchanged_is_no_correction(site):
    entry = site.log(NO_DISTANCE | {"id": "a", "unit": "tons"})
    assert "changes nothing" in refusal(site.correct, entry, **entry.fields).message


def test_site_staff_keep_the_right_to_their_own_entries_after_a_managers_correction(site, worker):
    staff = Site(access_to("tower", worker))
    assert staff.void(site.correct(staff.log(fill()), quantity=5)).position == 3
    with pytest.raises(PermissionDenied):
        staff.void(site.log(fill()))


def test_a_correction_may_repeat_what_had_been_assumed(site):
    real = {"distance": 45, "distance_unit": "mi", "round_trip": "yes"}
    assert haul_miles(site.correct(site.log(NO_DISTANCE), **real)) == 90


def test_a_real_distance_ends_the_assumed_haul(site):
    entry = site.log(NO_DISTANCE | {"distance_unit": "km", "round_trip": "no", "quality": "measured"})
    corrected = site.correct(entry, distance="16.09344")
    assert (haul_miles(entry), haul_miles(corrected), corrected.fields["quality"]) == (120, 10, "measured")


def test_a_trips_vehicle_can_be_corrected_by_either_name(site):
    trip = {"kind": "trip", "date": "2026-03-10", "distance": 9, "distance_unit": "mi", "asset": "Van"}
    entry = site.log(trip | {"vehicle": "crew-truck"})
    assert site.correct(entry, vehicle="decon-trailer").item == "decon-trailer"


def test_a_correction_keeps_what_the_country_and_the_asset_settled(site):
    Asset.objects.create(project=site.project, name="Crane", kind="plant", operator="third-party")
    entry = site.log(fill("1,250", unit="gallons", asset="Crane"))
    site.project.assets.update(operator="own")
    site = with_settings(site, country="DE")
    before = figures(site.totals())

    site.correct(entry, note="Docket found")
    assert figures(site.totals()) == before


def test_new_factors_move_no_past_day_through_a_correction_or_a_late_reading(site):
    entry, *_ = site.log_all([fill(100), reading(0, "2026-03-01"), reading(100, "2026-03-21")])
    before = site.totals().total_kg
    site = with_settings(site, factor_sets=["kr-2013"])

    site.log(reading(80, "2026-03-11"))
    site.correct(entry, quantity=200)
    assert site.totals().total_kg == before + Decimal("261.67959")
    assert site.log(fill(100)).postings.get().rate.factor.set == "kr-2013"
