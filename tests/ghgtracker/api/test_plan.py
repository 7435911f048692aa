import pytest
import time_machine

from ledger.calc.estimates import ESTIMATORS
from tests.support.api import client_for, problems
from tests.support.estimates import rounded
from tests.support.ledgers import NOW, fill

PROJECT = "/api/v1/projects/tower"
PROGRAMME = {"first_day": "2026-04-27", "last_day": "2026-08-04"}


@pytest.fixture
def post(manager):
    return client_for(manager).post


@pytest.mark.parametrize("key", ESTIMATORS)
def test_each_estimator_gives_its_workings_source_and_limits(post, key):
    estimator = ESTIMATORS[key]
    result = post(f"/api/v1/estimates/{key}/", estimator.example).json()
    assert (result["source"], result["limits"]) == (estimator.source, list(estimator.limits))
    assert result["workings"]
    assert next(iter(estimator.outputs)) in result


def test_a_problem_names_its_input_and_row(post):
    segments = [{"road": "freeway", "structure": "ford", "length_km": 1, "width_m": 20}]
    assert problems(post("/api/v1/estimates/road/", {"file": segments})) == [("file", 1), ("years", None)]


def test_what_if_is_on_the_projects_entries(post, site):
    site.log(fill(1000, kind="electricity", item="grid", unit="kWh"))
    result = post(f"{PROJECT}/estimates/what-if/", {"swap": {"grid": "grid-territory"}}).json()
    assert (result["what_if"]["before_kg"], result["what_if"]["after_kg"]) == ("570", "700")


def test_an_estimate_becomes_a_budget_that_says_where_it_came_from(post):
    terms = {"estimator": "abatement", "inputs": ESTIMATORS["abatement"].example, **PROGRAMME}
    estimated = post(f"{PROJECT}/estimates/abatement/", terms["inputs"]).json()
    first, again = (post(f"{PROJECT}/budgets/", terms) for _ in range(2))
    assert (first.status_code, again.status_code, again.json()["revision"]) == (201, 200, 1)
    assert rounded(first.json()["total_kg"]) == rounded(estimated["total_kg"])
    assert "Floor tile: 5,000 ft²" in first.json()["reason"]


@time_machine.travel(NOW)
def test_revisions_are_listed_and_the_outlook_is_under_the_latest(site, manager):
    api = client_for(manager)
    assert api.get(f"{PROJECT}/outlook/").status_code == 404
    api.post(f"{PROJECT}/budgets/", {"total_kg": 1000, **PROGRAMME})
    api.post(f"{PROJECT}/budgets/", {"total_kg": "2000.5", "reason": "A second block"})
    site.log(fill(100, "2026-05-10"))
    assert [each["total_kg"] for each in api.get(f"{PROJECT}/budgets/").json()["results"]] == [
        "2000.5",
        "1000",
    ]
    assert api.get(f"{PROJECT}/outlook/").json()["forecast_kg"] == "523.359"


@pytest.mark.parametrize(
    "terms",
    [{}, {"total_kg": 0}, {"total_kg": "NaN"}, {"total_kg": "1e30"}, {"total_kg": 5, "estimator": "road"}],
    ids=str,
)
def test_a_budget_needs_one_sensible_figure(post, terms):
    assert {field for field, _ in problems(post(f"{PROJECT}/budgets/", terms | PROGRAMME))} == {"total_kg"}
