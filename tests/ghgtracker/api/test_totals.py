import pytest

from tests.support.api import problems
from tests.support.ledgers import fill
from workers.totals.folding import fold_project

TOTALS = "/api/v1/projects/tower/totals/"


def sand(date, **fields):
    return {"kind": "material", "date": date, "item": "sand", "quantity": 1, "unit": "t", **fields}


def test_an_empty_project_has_the_whole_shape(api):
    assert api.get(TOTALS).json() == {
        "entries": 0,
        **dict.fromkeys(["total_kg", "scope2_market_kg", "biogenic_co2_kg"], "0"),
        **{
            key: {}
            for key in ("by_scope", "by_category", "by_source", "by_zone", "by_month", "pollutants_kg")
        },
        "warnings": [],
    }


def test_a_range_keeps_empty_months_and_the_total_since_the_start(api, site):
    site.log_all([sand("2026-01-05"), sand("2026-03-05", zone="East"), sand("2026-04-05")])
    totals = api.get(TOTALS, {"from": "2026-02", "to": "2026-03"}).json()

    assert (totals["entries"], totals["total_kg"], totals["by_zone"]) == (1, "7.4", {"East": "7.4"})
    assert totals["by_month"] == {
        "2026-02": {"total_kg": "0", "cumulative_kg": "7.4"},
        "2026-03": {"total_kg": "7.4", "cumulative_kg": "14.8"},
    }
    assert api.get(TOTALS, {"zone": "East"}).json()["total_kg"] == "7.4"


def test_the_client_sees_the_same_total_as_scope_3(api, site):
    site.log(fill())
    assert api.get(TOTALS, {"view": "client"}).json()["by_scope"] == {"3": "261.67959"}


def test_totals_as_of_a_position_never_change(api, site):
    answers = [api.get(TOTALS).json()]
    entry = site.log(fill())
    answers.append(api.get(TOTALS).json())
    site.void(site.correct(entry, date="2026-01-01"))
    fold_project(site.project.pk)

    assert [api.get(TOTALS, {"as_of": position}).json() for position in (0, 1)] == answers
    assert api.get(TOTALS).json() == answers[0]


@pytest.mark.parametrize(
    "query",
    [{"as_of": 1}, {"as_of": -1}, {"view": "mine"}, {"to": "2026-13"}, {"from": "2026-04", "to": "2026-03"}],
)
def test_a_bad_query_is_named(api, query):
    assert problems(api.get(TOTALS, query)) == [(next(iter(query)), None)]


def test_a_day_inside_a_month_is_widened_with_a_warning(api):
    assert api.get(TOTALS, {"from": "2026-02-01", "to": "2026-02-28"}).json()["warnings"] == []
    assert api.get(TOTALS, {"from": "2026-02-10", "to": "2026-03-01"}).json()["warnings"] == [
        "Totals are of whole months, so from=2026-02-10 was taken as 2026-02-01.",
        "Totals are of whole months, so to=2026-03-01 was taken as 2026-03-31.",
    ]


def test_a_zone_is_found_in_any_letter_case_and_an_unknown_one_is_not_a_zero(api, site):
    site.log(sand("2026-03-05", zone="East"))
    assert api.get(TOTALS, {"zone": "east"}).json()["total_kg"] == "7.4"
    assert len(api.get("/api/v1/projects/tower/entries/", {"zone": "east"}).json()["results"]) == 1
    assert problems(api.get(TOTALS, {"zone": "Eats"})) == [("zone", None)]


def test_a_wrong_choice_is_answered_with_the_right_ones(api):
    assert "Use one of contractor, client." in api.get(TOTALS, {"view": "mine"}).json()["detail"]
