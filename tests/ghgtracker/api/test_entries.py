import json
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.api import client_for, problems
from tests.support.ledgers import fill, reading

PROJECT = "/api/v1/projects/tower/"
ENTRIES = f"{PROJECT}entries/"


def total(api):
    return api.get(f"{PROJECT}totals/").json()["total_kg"]


def positions(api, **query):
    return [entry["position"] for entry in api.get(ENTRIES, query).json()["results"]]


def test_an_entry_is_answered_with_its_position_and_kg(api, project):
    response = api.post(ENTRIES, fill(100))

    assert response.status_code == 201
    assert response.json() == {
        "position": 1,
        "id": "",
        "created": True,
        "co2e_kg": "261.67959",
        "warnings": [],
        "hash": project.entries.get().hash,
    }


def test_a_json_number_keeps_every_digit(api, project):
    body = json.dumps(fill("LITRES")).replace('"LITRES"', "0.10000000000000000001")
    api.post(ENTRIES, body, content_type="application/json")
    assert project.entries.get().typed["quantity"] == "0.10000000000000000001"


def test_a_list_is_answered_with_a_list(api):
    response = api.post(ENTRIES, [fill(1), fill(2)])
    assert response.status_code == 201
    assert [each["position"] for each in response.json()] == [1, 2]


def test_one_bad_row_stores_nothing_and_every_problem_names_its_row(api, project):
    response = api.post(ENTRIES, [fill(asset="Digger"), fill(-1), fill(litre=5), fill(unit="kWh")])

    assert problems(response) == [("quantity", 2), ("litre", 3), ("unit", 4)]
    assert response.json()["detail"].startswith("row 2, quantity: This cannot be negative")
    assert not project.entries.exists()
    assert not project.assets.exists()


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("", ("kind", None)),
        ("{}", ("kind", None)),
        ("[]", ("", None)),
        ("null", ("", None)),
        ('"fuel"', ("", None)),
        (json.dumps([fill(), 7]), ("", 2)),
        (json.dumps(fill(float("nan"))), ("quantity", None)),
        (json.dumps(fill([1])), ("quantity", None)),
        (json.dumps(fill("HUGE")).replace('"HUGE"', "1e999999"), ("quantity", None)),
        (json.dumps(fill(note="\ud800")), ("note", None)),
    ],
)
def test_a_body_of_the_wrong_shape_is_refused(api, body, expected):
    assert problems(api.post(ENTRIES, body, content_type="application/json")) == [expected]


def test_a_retry_is_200_and_other_content_is_409(api, project):
    first = api.post(ENTRIES, fill(100, id="a")).json()
    again = api.post(ENTRIES, fill("100.0", id="a"))

    assert (again.status_code, again.json()) == (200, first | {"created": False})
    assert problems(api.post(ENTRIES, [fill(id="b"), fill(90, id="a")]), 409) == [("id", 2)]
    assert project.entries.count() == 1


def test_a_list_is_201_only_if_it_adds_something(api):
    api.post(ENTRIES, fill(id="a"))
    longer = [fill(id="a"), fill(id="b")]
    response = api.post(ENTRIES, longer)

    assert (response.status_code, [each["created"] for each in response.json()]) == (201, [False, True])
    assert api.post(ENTRIES, longer).status_code == 200


def test_an_unusual_value_is_a_warning(api):
    api.post(ENTRIES, [fill(100)] * 3)
    response = api.post(ENTRIES, fill(1500))
    assert (response.status_code, response.json()["warnings"]) == (
        201,
        ["This is about 15 times what is usual here."],
    )


def test_a_correction_and_a_void_answer_with_their_difference(api):
    api.post(ENTRIES, fill(100))
    corrected = api.post(f"{ENTRIES}1/correct/", {"reason": "Misread", "quantity": 90})
    assert (corrected.status_code, corrected.json()["co2e_kg"]) == (201, "-26.167959")
    assert total(api) == "235.511631"

    voided = api.post(f"{ENTRIES}2/void/", {"reason": "Another site's"})
    assert (voided.status_code, voided.json()["co2e_kg"]) == (201, "-235.511631")
    assert total(api) == "0"


@pytest.mark.parametrize(("route", "change"), [("void", {}), ("correct", {"quantity": 5})])
def test_a_change_needs_a_reason_and_happens_once(api, route, change):
    api.post(ENTRIES, fill())
    address, body = f"{ENTRIES}1/{route}/", {"reason": "Misread", "id": "fix", **change}

    assert problems(api.post(address, change)) == [("reason", None)]
    assert problems(api.post(address, body | {"colour": "red"})) == [("colour", None)]
    assert [api.post(address, body).status_code for _ in range(2)] == [201, 200]
    assert problems(api.post(address, body | {"id": "other"}), 409) == [("position", None)]
    assert api.post(f"{ENTRIES}{10**30}/{route}/", body).status_code == 404


def test_site_staff_cannot_change_what_others_logged(api, worker):
    api.post(ENTRIES, fill())
    assert client_for(worker).post(f"{ENTRIES}1/void/", {"reason": "Not mine"}).status_code == 403


def test_positions_belong_to_their_project(api, outsider):
    api.post(ENTRIES, fill())
    assert client_for(outsider).get("/api/v1/projects/bypass/entries/1/").status_code == 404


def test_an_entry_opens_to_its_arithmetic_factor_and_history(api, site):
    first = site.log(fill(10, unit="US gallons"))
    site.correct(first, quantity=20)
    entry = api.get(f"{ENTRIES}1/").json()
    (posting,) = entry["postings"]

    assert (entry["typed"]["unit"], entry["hash"]) == ("US gallons", first.hash)
    assert (entry["superseded_by"], entry["standing_kg"], entry["standing_postings"]) == (2, "0", [])
    assert [(each["action"], each["reason"]) for each in entry["history"]] == [
        ("log", ""),
        ("correction", "Misread"),
    ]
    assert (posting["working"], posting["quantity"]) == ("10 US gal", "37.85411784")
    assert posting["other_kg"].keys() == {"co2", "ch4", "n2o"}
    factor = posting["factor"]
    assert [factor[key] for key in ("value", "unit", "edition", "row")] == [
        "2.6167959",
        "L",
        "2008",
        "Formula 3",
    ]
    assert "One Peking" in factor["origin"]
    assert Decimal(posting["co2e_kg"]) == round(Decimal(posting["quantity"]) * Decimal(factor["value"]), 9)


def test_a_reading_shows_what_it_stands_for_after_a_late_one(api, site):
    site.log_all([reading(0, "2026-03-01"), reading(100, "2026-03-11")])
    site.log(reading(70, "2026-03-05"))
    entry = api.get(f"{ENTRIES}2/").json()

    assert [each["quantity"] for each in entry["postings"]] == ["100"]
    assert [(each["quantity"], each["position"], each["subject"]) for each in entry["standing_postings"]] == [
        ("30", 3, 2)
    ]


def test_the_list_is_what_stands_unless_all_is_asked_for(api, site):
    first, second, _ = site.log_all([fill(1), fill(2), fill(3)])
    site.void(first)
    site.correct(second, quantity=5)

    assert positions(api) == [3, 5]
    assert positions(api, show="all", order="newest") == [5, 4, 3, 2, 1]


def test_an_id_finds_the_latest_version_of_its_entry(api, site):
    site.correct(site.log_all([fill(id="a"), fill(id="b")])[0], quantity=5)
    assert [positions(api, id="a"), positions(api, id="a", show="all"), positions(api, id="c")] == [
        [3],
        [1, 3],
        [],
    ]


def test_filters_narrow_the_list(api, site):
    bill = {
        "kind": "electricity",
        "date_from": "2026-01-20",
        "date": "2026-02-19",
        "quantity": 9,
        "unit": "kWh",
    }
    site.log_all(
        [fill(zone="East", asset="Digger", id="a"), fill(operator="third-party", note="Hired crane"), bill]
    )

    for query, expected in [
        ({"kind": "fuel"}, [1, 2]),
        ({"kind": "", "zone": "East"}, [1]),
        ({"asset": "digger"}, [1]),
        ({"id": "a"}, [1]),
        ({"text": "CRANE"}, [2]),
        ({"date": "2026-02-19"}, [3]),
        ({"from": "2026-01", "to": "2026-01"}, [3]),
        ({"source": "electricity"}, [3]),
        ({"scope": 1}, [1]),
        ({"category": 1}, [2]),
        ({"category": 1, "view": "client"}, [1, 2, 3]),
        ({"flag": "stand-in"}, [3]),
    ]:
        assert positions(api, **query) == expected, query


@pytest.mark.parametrize(
    ("name", "value"), [("scope", "4"), ("to", "March"), ("knd", "fuel"), ("text", "\0")]
)
def test_a_bad_filter_is_named(api, name, value):
    assert problems(api.get(ENTRIES, {name: value})) == [(name, None)]


def test_pages_cover_the_list_in_the_same_few_queries(api, site):
    site.log_all([fill(asset=f"Digger {number}") for number in range(25)])
    address, seen, queries = f"{ENTRIES}?page_size=10&kind=fuel", [], []
    while address:
        with CaptureQueriesContext(connection) as captured:
            page = api.get(address).json()
        address = page["next"]
        seen += [entry["position"] for entry in page["results"]]
        queries.append(len(captured))

    assert seen == list(range(1, 26))
    assert queries == [3, 3, 3]


@pytest.mark.parametrize("cursor", ["x", "cD14", "cD0A"])
def test_a_made_up_cursor_is_refused(api, cursor):
    assert api.get(ENTRIES, {"cursor": cursor}).status_code in (400, 404)


def test_a_long_list_takes_only_its_two_copies_more_than_one_entry(api):
    def queries(body):
        with CaptureQueriesContext(connection) as captured:
            assert api.post(ENTRIES, body).status_code == 201
        return len(captured)

    api.post(ENTRIES, fill())
    assert queries([fill(id=f"row {number}") for number in range(200)]) == queries(fill(id="one")) + 2 <= 11
