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
