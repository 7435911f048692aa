from decimal import Decimal

import pytest

from tests.support.estimates import estimate, rounded, tonnes
from tests.support.ledgers import EXPECTED, assert_close, case_path, refusal

DISTRICTS = "District,Area (km2),Population\nNorth,10,300000\nSouth,40,100000\n"


def test_seouls_inventory_comes_out_from_its_entries_and_from_its_amounts():
    (expected,) = (case["expect"] for case in EXPECTED if case["file"] == "seoul-burning.csv")
    from_file = estimate("burning", file=case_path("seoul-burning.csv").read_bytes())
    assert_close(from_file, expected)
    assert (tonnes(from_file["total_kg"]), tonnes(from_file["biogenic_co2_kg"])) == ("159.02", "2,175.82")
    typed = estimate(
        "burning",
        open_waste=1175,
        wood_fireplace="67648 kg",
        wood_stove="397563 kg",
        forest_fire="4318 m2",
        building_fire=5321,
        cremation=40130,
    )
    assert_close(typed, {key: value for key, value in expected.items() if key != "by_month"})


@pytest.mark.parametrize(
    ("burned", "published"),
    [
        ({"open_waste": 1175}, "1,465.77"),
        ({"wood_fireplace": "67648 kg"}, "126.15"),
        ({"wood_stove": "397563 kg"}, "741.39"),
    ],
)
def test_the_papers_rows_include_biogenic_co2(burned, published):
    result = estimate("burning", **burned)
    assert tonnes(Decimal(result["total_kg"]) + Decimal(result["biogenic_co2_kg"])) == published


def test_the_forest_fire_is_1533_kg_and_not_tonnes():
    result = estimate("burning", forest_fire="4318 m2")
    assert (tonnes(result["total_kg"], 3), tonnes(result["pollutants_kg"]["co"])) == ("1.533", "0.61")


def test_co_from_open_waste_is_per_short_ton():
    co = Decimal(estimate("burning", open_waste=1175)["pollutants_kg"]["co"])
    assert (tonnes(co), tonnes(co * Decimal("0.907"), 0)) == ("49.94", "45")


def test_building_fires_give_pollutants_only():
    result = estimate("burning", building_fire=5321)
    pollutants = {name: tonnes(kg, 1) for name, kg in result["pollutants_kg"].items()}
    assert pollutants == {"co": "791.2", "nox": "18.6", "pm10": "32.5", "voc": "65.4"}
    assert result["total_kg"] == "0"


def test_waste_follows_from_people():
    (entry,) = estimate("burning", population=13602)["planned_entries"]
    assert (entry["item"], rounded(entry["quantity"], 1)) == ("open-waste", "1,175.2")


def test_the_pollutant_total_leaves_out_pm25():
    assert estimate("burning", open_waste=1)["pollutant_total_kg"] == "69.278"


def test_crop_residue_needs_a_fuel_loading():
    assert refusal(estimate, "burning", crop_area=10).field == "fuel_loading"
    result = estimate("burning", crop_area=10, fuel_loading=2, crop="bean-residue")
    assert result["pollutants_kg"]["co"] == "1480"


def test_a_citys_activity_is_shared_by_weight_and_given_per_km2():
    result = estimate("burning", open_waste=100, districts=DISTRICTS)
    north, south = result["by_district"].values()
    assert (north["co_kg"], south["co_kg"]) == ("3187.5", "1062.5")
    assert (north["per_km2"]["co_kg"], result["per_km2"]["co_kg"]) == ("318.75", "85")
    assert Decimal(north["co2e_kg"]) + Decimal(south["co2e_kg"]) == Decimal(result["total_kg"])


def test_a_districts_own_activity_stays_in_it():
    districts = "name,weight,forest fire (ha)\nNorth,1,2\nSouth,1,\n"
    entries = [{"kind": "burn", "item": "building-fire", "quantity": 10, "unit": "each", "zone": "south"}]
    north, south = estimate("burning", open_waste=2, districts=districts, file=entries)[
        "by_district"
    ].values()
    assert (north["co_kg"], south["co_kg"]) == ("2862.5", "1529.5")


@pytest.mark.parametrize(
    "districts", ["name,area\nA,1\n", "name,weight\nA,0\nB,0\n", "name,weight\nA,1\na,2\n"], ids=repr
)
def test_activity_is_never_shared_by_weights_that_are_missing_or_doubled(districts):
    assert refusal(estimate, "burning", open_waste=1, districts=districts).field == "districts"


def test_people_and_their_waste_are_not_both_counted():
    assert refusal(estimate, "burning", open_waste=1, population=1).field == "open_waste"
