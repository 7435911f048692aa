from decimal import Decimal

import pytest

from ledger.calc.estimates import ESTIMATORS
from ledger.factors.shipped import shipped_book
from tests.support.estimates import estimate, rounded
from tests.support.ledgers import calc, case_rows, refusal

GUIDES_JOB = ESTIMATORS["abatement"].example
SMALL_JOB = {"crew": 2, "days": 1, "base_distance": 10}


def manifests(**inputs):
    entries = estimate("abatement", **SMALL_JOB, **inputs)["planned_entries"]
    return [entry for entry in entries if entry["kind"] == "waste"]


@pytest.mark.parametrize(("factors", "total"), [("rcp", "2,616.90"), ("rcp-original", "6,219.46")])
def test_the_guides_description_gives_the_jobs_logged_totals(factors, total):
    planned = estimate("abatement", **GUIDES_JOB, factors=factors)
    logged = calc(*case_rows("abatement.csv"), sets=[factors], view="client").as_json()
    assert rounded(planned["total_kg"]) == total
    for split in ("by_source", "by_category"):
        assert {key: rounded(kg, 6) for key, kg in planned[split].items()} == {
            key: rounded(kg, 6) for key, kg in logged[split].items()
        }


def test_half_the_crew_miles_give_the_guides_own_total():
    result = estimate("abatement", **GUIDES_JOB | {"crew_trucks": 1}, factors="rcp-original")
    assert rounded(result["total_kg"]) == "5,965.95"


def test_the_plan_is_estimated_entries_over_its_working_days():
    entries = estimate("abatement", **GUIDES_JOB, start="2026-02-24")["planned_entries"]
    assert {(e["date_from"], e["date"], e["quality"]) for e in entries} == {
        ("2026-02-24", "2026-03-05", "estimated")
    }


@pytest.mark.parametrize(
    ("inputs", "item"),
    [
        ({"lead": 1, "residential": True, "tclp": 90}, "lead-residential"),
        ({"lead": 1, "tclp": "4.9"}, "lead-non-hazardous"),
        ({"lead": 1, "tclp": 5}, "lead-hazardous"),
        ({"lead": 1}, "lead-hazardous"),
        ({"lead": 1, "tclp": 0, "factors": "rcp-original"}, "construction-waste"),
        ({"pcb": 1, "pcb_ppm": "49.9"}, "pcb-landfill"),
        ({"pcb": 1, "pcb_ppm": 50}, "pcb-incinerated"),
        ({"untested": 1, "year_built": 1979}, "acm-non-friable"),
        ({"untested": 1, "year_built": 1980}, "construction-waste"),
    ],
    ids=str,
)
def test_waste_goes_to_the_stream_that_the_guide_gives_it(inputs, item):
    assert [entry["item"] for entry in manifests(**inputs)] == [item]


@pytest.mark.parametrize(("waste", "needed"), [("pcb", "pcb_ppm"), ("untested", "year_built")])
def test_waste_that_cannot_be_classified_is_a_question(waste, needed):
    assert refusal(manifests, **{waste: 1}).field == needed


def test_blank_distances_take_the_guides_hauls():
    hauls = [(each["vehicle"], each["distance"]) for each in manifests(friable=1, pcb=1, pcb_ppm=60)]
    assert hauls == [("hazmat-hauler", "60"), ("high-hazard-hauler", "80")]


def test_a_load_size_gives_whole_loads_and_a_distance_of_zero_no_haul():
    assert manifests(friable=21, load_size=10)[0]["trips"] == "3"
    assert "waste-haul" not in estimate("abatement", **SMALL_JOB, friable=1, landfill_distance=0)["by_source"]


def test_a_shower_takes_ten_gallons_unless_the_water_is_given():
    assert Decimal(estimate("abatement", **SMALL_JOB)["by_source"]["water"]) == 6 * 10 * Decimal("0.00074")


@pytest.mark.parametrize(
    ("below", "at"),
    [
        ({"floor_tile": 100, "ceiling_tile": 59}, {"floor_tile": 100, "ceiling_tile": 60}),
        ({"floor_tile": "14.8 m2"}, {"floor_tile": "14.9 m2"}),
        ({"pipe_length": 259}, {"pipe_length": 260}),
        ({"other_volume": 34}, {"other_volume": 35}),
    ],
)
def test_a_plan_that_reaches_a_neshap_threshold_says_so(below, at):
    assert estimate("abatement", **SMALL_JOB, **below)["neshap_notification"] is False
    reached = estimate("abatement", **SMALL_JOB, **at)
    assert reached["neshap_notification"] is True
    assert "NESHAP" in reached["warnings"][0]


def test_a_projects_factors_come_first_and_what_is_borrowed_is_named():
    result = estimate("abatement", book=shipped_book(["uk-desnz"], country="GB"), **GUIDES_JOB)
    assert "asbestos-landfill" in {entry["item"] for entry in result["planned_entries"]}
    (borrowed,) = (warning for warning in result["warnings"] if warning.startswith("Priced from rcp"))
    assert "hepa-filter" in borrowed
    assert "sewage" not in borrowed
