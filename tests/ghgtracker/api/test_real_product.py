"""The published cases, through the API of the running product, folded by its worker."""

import random

import pytest

from tests.support.ledgers import EXPECTED, assert_close, case_options, case_rows
from tests.support.waiting import wait_until

CASES = {f"case-{n}": case for n, case in enumerate(EXPECTED) if case["file"] != "seoul-burning.csv"}
FOLDED = """
    SELECT sum(co2e_kg) FROM projects_project project
    JOIN ledger_head head ON head.project_id = project.id
    JOIN workers_checkpoint done ON done.project_id = project.id AND done.position = head.position
    JOIN workers_monthlytotal total ON total.project_id = project.id WHERE code = %s
"""


@pytest.fixture(scope="module")
def token(product):
    return product.add_user("admin@example.org", admin=True)


@pytest.mark.parametrize("code", CASES)
def test_a_published_case_in_shuffled_order(product, token, code):
    case = CASES[code]
    options = case_options(case)
    settings = {"factor_sets": options["--factors"].split(","), "factor_year": options.get("--factor-year")}
    project = {"code": code, "name": case["file"], "timezone": "UTC", "country": "HK", **settings}
    assert product.api("POST", "projects/", project, token=token).status_code == 201

    rows, chance = case_rows(case["file"]), random.Random(code)
    chance.shuffle(rows)
    others = [row for row in rows if row["kind"] != "meter"]
    bodies = [*(row for row in rows if row["kind"] == "meter"), *others[:10], others[10:]]
    chance.shuffle(bodies)
    for body in bodies:
        response = product.api("POST", f"projects/{code}/entries/", body, token=token)
        assert response.status_code == 201, response.content

    route = f"projects/{code}/totals/?view={options.get('--view', 'contractor')}"
    at_once = product.api("GET", route, token=token).json()
    assert_close(at_once, case["expect"])
    assert at_once["entries"] == len(rows)

    with product.connect_as_owner() as database:
        folded = wait_until(lambda: database.execute(FOLDED, [code]).fetchone()[0], what="the worker")
    assert_close(folded, case["expect"]["total_kg"])
    assert product.api("GET", route, token=token).json() == at_once


def test_a_body_in_chunks_is_refused_and_not_taken_as_empty(product, token):
    headers = {
        "Authorization": f"Token {token}",
        "Content-Type": "application/json",
        "Transfer-Encoding": "chunked",
    }
    response = product.request("POST", "/api/v1/projects/", body=b"2\r\n{}\r\n0\r\n\r\n", headers=headers)
    assert response.status_code == 411
