from decimal import Decimal

import pytest

from ledger.factors.shipped import shipped_book
from tests.support.estimates import estimate, rounded, tonnes
from tests.support.ledgers import case_path, refusal

ROOF = {"building_area": 120, "distance": 85, "truck": 5}


@pytest.fixture(scope="module")
def korea():
    return estimate("slate", file=case_path("korea-slate-districts.csv").read_bytes(), truck=5)


def test_removal_in_all_163_districts_and_its_range(korea):
    removals = [tonnes(korea[f"removal_{end}kg"], 1) for end in ("low_", "", "high_")]
    assert removals == ["2,097.4", "4,211.6", "6,309.0"]
    assert len(korea["by_district"]) == 163


def test_transport_in_all_163_districts_by_each_truck(korea):
    transport = {size: tonnes(korea["by_truck"][size]["transport_kg"], 1) for size in ("1", "5", "12", "18")}
    assert transport == {"1": "125,581.1", "5": "47,200.9", "12": "27,719.3", "18": "21,663.0"}
    assert korea["transport_kg"] == korea["by_truck"]["5"]["transport_kg"]


def test_the_total_is_removal_and_fitted_transport_which_the_paper_adds_wrongly_for_12_tonnes():
    result = estimate("slate", file=case_path("korea-slate-districts.csv").read_bytes(), truck=12)
    assert tonnes(result["total_kg"], 1) == "31,930.9"


def test_one_roof_gives_its_area_mass_asbestos_and_days():
    result = estimate("slate", **ROOF)
    assert [result[key] for key in ("slate_area_m2", "slate_kg", "asbestos_kg", "work_days")] == [
        "171.36",
        "1799.28",
        "179.928",
        3,
    ]
    assert result["warnings"] == []


def test_a_part_loaded_truck_drives_all_the_same_and_that_is_the_budget():
    result = estimate("slate", **ROOF)
    assert (result["loads"], rounded(result["transport_kg"])) == (1, "20.80")
    assert rounded(result["transport_whole_loads_kg"]) == rounded(85 * 2 * Decimal("0.61922")) == "105.27"
    assert rounded(result["budget_kg"]) == "109.53"


def test_each_district_rounds_up_its_own_loads():
    districts = [{"building_area_m2": 100, "distance_km": 10}] * 3
    assert estimate("slate", file=districts, truck=5)["loads"] == 3


@pytest.mark.parametrize(
    ("watts", "a_day", "per_m2"),
    [
        ((7000, 340, 1350), "1.8247", "0.0243"),
        (("4833.3", 833, "2033.3"), "1.8644", "0.0249"),
        (("4833.3", "", ""), "1.8644", "0.0249"),
        ((2500, 78, 1350), "1.0436", "0.0139"),
    ],
)
def test_own_equipment_gives_the_papers_daily_figures(watts, a_day, per_m2):
    equipment = dict(zip(("shower_watts", "filter_watts", "cleaner_watts"), watts, strict=True))
    result = estimate("slate", **ROOF, **equipment)
    rate = Decimal(result["removal_kg"]) / Decimal(result["slate_area_m2"])
    assert (rounded(rate * 75, 4), rounded(rate, 4)) == (a_day, per_m2)


def test_own_equipment_runs_on_the_projects_grid():
    book = shipped_book(["hk-2008"], year=2002)
    result = estimate("slate", book=book, **ROOF, shower_watts=0, filter_watts=0, cleaner_watts=1000)
    assert Decimal(result["removal_kg"]) == Decimal("171.36") / 75 * Decimal("0.48")


def test_a_40_tonne_truck_is_computed_with_a_warning():
    result = estimate("slate", **ROOF | {"truck": 40})
    assert rounded(result["transport_kg"]) == "5.88"
    assert "outside the range of the fit, 1 to 18 t" in result["warnings"][0]
    assert result["transport_whole_loads_kg"] == result["by_truck"]["18"]["transport_whole_loads_kg"]


def test_a_size_between_the_published_ones_takes_the_fuel_use_of_the_next_up():
    (warning,) = estimate("slate", **ROOF | {"truck": "2.5"})["warnings"]
    assert "as the 3 t one" in warning


@pytest.mark.parametrize(
    "change",
    [
        *({"truck": size} for size in (0, -5, "NaN", "1e-8", "1e99", "")),
        *({"distance": distance} for distance in ("", "far", "3 kg")),
        {"building_area": "1,250"},
        {"file": [{"building_area_m2": 1, "distance_km": 1}]},
        {"trucks": 2},
    ],
    ids=str,
)
def test_what_has_no_meaning_is_refused_by_name(change):
    assert refusal(estimate, "slate", **ROOF | change).field == next(iter(change))
