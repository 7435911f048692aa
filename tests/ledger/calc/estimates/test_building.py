import pytest

from tests.support.estimates import VIRGIN_METALS, estimate, rounded, tonnes
from tests.support.ledgers import case_path, refusal

ONE_PEKING = {"floor_area": 43_210, "contract_value": 550_000_000}


@pytest.fixture(params=["floor area", "bill of quantities"])
def one_peking(request):
    bill = {"file": case_path("one-peking.csv").read_bytes()}
    return ONE_PEKING | (bill if request.param == "bill of quantities" else {})


def test_one_peking_comes_out(one_peking):
    result = estimate("building", **one_peking)
    assert {source: tonnes(kg) for source, kg in result["by_source"].items()} == {
        "materials": "13,330.47",
        "deliveries": "1,377.05",
        "fuel": "643.73",
        "electricity": "763.53",
        "water": "9.70",
        "waste-haul": "214.92",
    }
    assert tonnes(result["total_kg"]) == "16,339.40"
    assert (rounded(result["kg_per_m2"]), rounded(result["kg_per_1000"])) == ("378.14", "29.71")


def test_virgin_metals_add_6329_75_tonnes_and_that_becomes_the_budget(one_peking):
    result = estimate("building", **one_peking, swap=VIRGIN_METALS)
    assert tonnes(result["what_if"]["difference_kg"]) == "6,329.75"
    assert tonnes(result["what_if"]["after_kg"]) == tonnes(result["budget_kg"]) == "22,669.15"
    assert "rebar-virgin in place of rebar-recycled" in result["budget_basis"]


def test_a_floor_area_alone_says_how_rough_it_is():
    result = estimate("building", floor_area="10000 sq ft")
    assert rounded(result["kg_per_m2"]) == "378.14"
    assert "266 to 1,100" in result["warnings"][0]


def test_a_bill_needs_no_dates_or_kinds():
    result = estimate("building", file="Material;Quantity;Unit\nconcrete;2,5;t\nFloat glass;100;kg\n")
    assert result["total_kg"] == "610.8"


def test_an_item_with_no_factor_is_refused_with_its_row_and_never_priced_as_zero():
    problem = refusal(estimate, "building", file="item,quantity,unit\nconcrete,1,t\nunobtainium,1,t\n")
    assert problem.field == "file"
    assert problem.message.startswith("Row 3")


def test_it_needs_an_area_or_a_bill():
    assert refusal(estimate, "building").field == "floor_area"
