from decimal import Decimal

import pytest

from ledger.calc.estimates.declaring import published_rows
from tests.support.estimates import estimate, rounded, tonnes
from tests.support.ledgers import refusal


def segment(road="freeway", structure="earthwork", length_km=10, width_m="30.6"):
    return {"road": road, "structure": structure, "length_km": length_km, "width_m": width_m}


def test_ten_km_of_six_lane_freeway():
    result = estimate("road", file=[segment()], years=30)
    assert result["construction"] == {
        "co2e_kg": "41682150",
        "energy_toe": "5898.3",
        "cost_krw": "367500000000",
    }
    assert result["maintenance_per_year"]["co2e_kg"] == "18300"
    assert result["operation_per_year"]["co2e_kg"] == "276100"
    assert Decimal(result["life_cycle"]["co2e_kg"]) == 41_682_150 + 30 * (18_300 + 276_100)
    assert result["budget_kg"] == "41682150"


def test_a_km_of_four_lanes_is_each_published_unit_amount():
    for row in published_rows("road-unit-amounts.csv"):
        width = {"freeway": "20.4", "highway": "17.5"}[row["road"]]
        result = estimate("road", file=[segment(row["road"], row["structure"], 1, width)], years=1)
        amounts = result.get(row["stage"]) or result[f"{row['stage']}_per_year"]
        assert list(map(Decimal, amounts.values())) == [
            Decimal(row["tco2e_per_km"]) * 1000,
            Decimal(row["toe_per_km"]),
            Decimal(row["cost_100m_krw_per_km"]) * 10**8,
        ]


def test_structures_are_given_apart_and_add_up():
    result = estimate("road", file=[segment(), segment("highway", "tunnel", 2, 35), segment()], years=20)
    parts = {name: Decimal(life["life_cycle"]["co2e_kg"]) for name, life in result["by_structure"].items()}
    assert parts["tunnel"] == 4 * 17_325_610 + 20 * (4 * 1_300 + 2 * 552_030)
    assert parts["tunnel"] + parts["earthwork"] == Decimal(result["life_cycle"]["co2e_kg"])


def test_the_papers_tunnel_maintenance_is_4_3_times_what_its_construction_implies():
    km = round(Decimal(4_191_412) / Decimal("13883.26"), 6)
    result = estimate("road", file=[segment("freeway", "tunnel", km, "20.4")], years=1)
    maintenance = result["maintenance_per_year"]
    assert (tonnes(result["construction"]["co2e_kg"], 0), rounded(maintenance["energy_toe"], 0)) == (
        "4,191,412",
        "127",
    )
    assert rounded(1_679_000 / Decimal(maintenance["co2e_kg"]), 1) == "4.3"


def test_an_own_amount_replaces_just_what_it_gives():
    own = [{"road": "freeway", "structure": "earthwork", "tco2e_per_km": 1000}]
    built = estimate("road", file=[segment()], years=0, unit_amounts=own)["construction"]
    assert (built["co2e_kg"], built["energy_toe"]) == ("15000000", "5898.3")


def test_finished_projects_give_their_total_over_their_total_length():
    samples = "road,structure,length_km,width_m,tco2e\nfreeway,bridge,1,,9000\nfreeway,bridge,2,40.8,11000\n"
    result = estimate("road", file=[segment("freeway", "bridge", 1, "20.4")], years=0, samples=samples)
    assert result["construction"]["co2e_kg"] == "4000000"


def test_a_width_that_is_a_count_of_lanes_gets_a_warning():
    (warning,) = estimate("road", file=[segment(), segment(width_m=4)], years=1)["warnings"]
    assert warning.startswith("Row 2: a width outside")


@pytest.mark.parametrize(
    "change",
    [{"road": "lane"}, {"structure": ""}, {"length_km": -1}, {"width_m": 0}, {"width_m": ""}],
    ids=str,
)
def test_a_bad_segment_is_refused_by_row_and_column(change):
    problem = refusal(estimate, "road", file=[segment(), segment(**change)], years=1)
    assert (problem.field, problem.row, problem.message.split(":")[0]) == ("file", 2, *change)
