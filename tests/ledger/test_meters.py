from decimal import Decimal
from itertools import permutations

import pytest
from django.db.models import Sum

from projects.models import Asset
from tests.support.ledgers import reading, refusal


def used(site):
    """What the meters have posted, in their factor's unit, by month."""
    months = site.project.postings.values_list("month").annotate(Sum("quantity")).order_by("month")
    return {f"{month:%b}": amount for month, amount in months if amount}


def test_the_first_reading_posts_nothing_and_says_so(site):
    entry = site.log(reading(5420, "2026-03-01"))
    assert (used(site), [note.code for note in entry.warnings]) == ({}, ["not-posted"])


def test_use_is_spread_over_the_days_after_the_first_reading(site):
    site.log_all([reading(0, "2026-02-24"), reading(380, "2026-04-03")])
    assert used(site) == {"Feb": 40, "Mar": 310, "Apr": 30}


def test_a_lower_reading_is_refused_until_it_is_marked_replaced(site):
    site.log(reading(5420, "2026-03-01"))
    problem = refusal(site.log, reading(3, "2026-03-05"))
    assert (problem.field, "meter_change" in problem.message) == ("quantity", True)

    site.log(reading(3, "2026-03-05", meter_change="replaced"))
    site.log(reading(53, "2026-03-09"))
    assert used(site) == {"Mar": 50}


def test_the_day_of_a_swap_holds_the_old_meters_last_reading_and_the_new_ones_first(site):
    site.log_all([reading(5400, "2026-03-01"), reading(3, "2026-03-05", meter_change="replaced")])
    site.log_all([reading(53, "2026-03-09"), reading(5420, "2026-03-05")])
    assert used(site) == {"Mar": 70}


@pytest.mark.parametrize("late", [{"register": 99995}, {"register": 5, "meter_change": "rollover"}])
def test_a_rollover_wraps_at_the_next_power_of_ten_and_only_once(site, late):
    site.log_all([reading(99990, "2026-03-01"), reading(15, "2026-03-09", meter_change="rollover")])
    assert used(site) == {"Mar": 25}
    site.log(reading(date="2026-03-05", **late))
    assert used(site) == {"Mar": 25}


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_readings_give_the_same_months_in_any_order(site, order):
    readings = [reading(0, "2026-01-31"), reading(100, "2026-02-28"), reading(900, "2026-03-31")]
    for index in order:
        site.log(readings[index])
    assert used(site) == {"Feb": 100, "Mar": 800}


def test_correcting_and_voiding_a_reading_resplits_its_neighbours(site):
    first, middle, _ = site.log_all(
        [reading(0, "2026-01-31"), reading(100, "2026-02-28"), reading(590, "2026-03-31")]
    )
    middle = site.correct(middle, quantity=400)
    assert used(site) == {"Feb": 400, "Mar": 190}
    site.void(middle)
    assert used(site) == {"Feb": 280, "Mar": 310}
    site.void(first)
    assert used(site) == {}


def test_a_reading_moved_to_another_meter_resplits_both(site):
    site.log_all(
        [reading(0, "2026-03-01"), reading(90, "2026-03-09"), reading(10, "2026-01-31", asset="Crane")]
    )
    site.correct(site.log(reading(51, "2026-03-02")), asset="Crane", date="2026-02-28")
    assert used(site) == {"Feb": 41, "Mar": 90}


@pytest.mark.parametrize(
    ("bad", "field"),
    [
        (reading(150, "2026-03-05"), "quantity"),
        (reading(100, "2026-03-09"), "date"),
        (reading(200, "2026-03-20", item="water", unit="m3"), "item"),
    ],
)
def test_a_reading_that_contradicts_its_neighbours_is_refused(site, bad, field):
    site.log_all([reading(0, "2026-03-01"), reading(100, "2026-03-09")])
    assert refusal(site.log, bad).field == field


def test_a_void_that_would_leave_a_falling_meter_is_refused(site):
    swap = reading(3, "2026-03-05", meter_change="replaced")
    _, swapped, _ = site.log_all([reading(5420, "2026-03-01"), swap, reading(53, "2026-03-09")])
    assert "2026-03-09 needs this one" in refusal(site.void, swapped).message


def test_a_meters_settings_fill_new_readings_and_leave_old_ones_alone(site):
    meter = Asset.objects.create(
        project=site.project, name="Main", kind="meter", item="grid", unit="kWh", multiplier=40
    )
    bare = {"item": "", "unit": "", "asset": " main "}
    _, second = site.log_all([reading(0, "2026-01-31", **bare), reading(10, "2026-02-28", **bare)])
    meter.multiplier, meter.name = 60, "Intake"
    meter.save()
    site.log(reading(20, "2026-03-31", **bare | {"asset": "Intake"}))
    site.correct(second, quantity=11, asset="Intake")
    assert used(site) == {"Feb": 440, "Mar": 540}


def test_a_water_meter_posts_its_sewer_share_and_may_change_unit(site):
    water = {"item": "water", "sewer_share": "0.5"}
    site.log_all(
        [reading(1, "2007-03-01", unit="m3", **water), reading(11_000, "2007-03-09", unit="L", **water)]
    )
    assert site.totals().by_category == {1: Decimal("4.137"), 5: Decimal("0.854")}


@pytest.mark.parametrize("bill_first", [True, False])
def test_a_bill_and_readings_for_the_same_days_are_warned_of(site, bill_first):
    bill = [reading(70, "2026-03-31", kind="electricity", date_from="2026-03-01")]
    readings = [reading(0, "2026-02-20"), reading(50, "2026-03-04")]
    site.log_all(bill if bill_first else readings)
    last = site.log_all(readings if bill_first else bill)[-1]
    assert any("both cover 2026-03-01 to 2026-03-04" in note.message for note in last.warnings)


def test_a_bill_that_ends_where_readings_begin_is_no_overlap(site):
    site.log_all([reading(0, "2026-02-28"), reading(50, "2026-03-04")])
    bill = site.log(reading(70, "2026-02-28", kind="electricity", date_from="2026-02-01"))
    assert "overlap" not in [note.code for note in bill.warnings]
