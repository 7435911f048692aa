import re
from contextlib import contextmanager

import pytest
import schemathesis
from django.core.management import call_command
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance

from ledger.calc.fields import FIELDS
from ledger.calc.kinds import KINDS
from projects.tokens import issue_token
from tests.support.ledgers import case_rows, fill, reading

ENTRIES = "/api/v1/projects/tower/entries/"
# These are shared among the routes, so the test takes as long however many there are.
CASES = settings().max_examples * 14


def test_the_schema_is_valid_openapi_with_no_warnings(db, tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=tmp_path / "schema.yaml")
    assert "/api/v1/projects/{code}/entries/:" in (tmp_path / "schema.yaml").read_text()


def test_an_entrys_schema_follows_from_its_kind(client, db):
    operation = client.get("/api/v1/schema/").json()["paths"]["/api/v1/projects/{code}/entries/"]["post"]
    one, _ = operation["requestBody"]["content"]["application/json"]["schema"]["oneOf"]
    by_kind = {each["properties"]["kind"]["enum"][0]: each for each in one["oneOf"]}

    assert {key: set(each["properties"]) for key, each in by_kind.items()} == {
        key: {"kind", "id", *kind.uses} for key, kind in KINDS.items()
    }
    assert set(by_kind["meter"]["required"]) == {"kind", "date", "quantity", "asset"}


def test_the_docs_page_loads_nothing_from_other_hosts(client, db):
    page = client.get("/api/v1/", follow=True)
    addresses = re.findall(r'(?:src|href)="([^"]+)"', page.text)

    assert len(addresses) >= 4
    assert [address for address in addresses if not re.match(r"/\w", address)] == []
    assert {client.head(address).status_code for address in addresses} == {200}
    assert "//" not in page["Content-Security-Policy"]


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


@pytest.fixture
def schema(db):
    """The API as a WSGI application that, like Django's test client, leaves the test's connection open."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield schemathesis.openapi.from_wsgi("/api/v1/schema/", get_wsgi_application())
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def test_schemathesis_finds_no_server_error_and_no_answer_that_breaks_the_schema(schema, site, admin):
    entry, *_ = site.log_all(
        [fill(asset="Digger", zone="East"), reading(0, "2026-02-01"), reading(9, "2026-03-05")]
    )
    real = {"code": "tower", "position": entry.position, "month": "2026-03"}
    ids = {"assets": entry.asset_id, "zones": site.project.zones.get().pk, "members": site.by.user.pk}
    headers = {
        "Authorization": f"Token {issue_token(user=admin, name='tests')}",
        "Accept-Encoding": "identity",
    }
    operations = [result.ok() for result in schema.get_all_operations()]
    answered = set()

    def fuzz(operation):
        known = real | {"id": next((pk for name, pk in ids.items() if f"/{name}/" in operation.path), 1)}

        @settings(
            max_examples=CASES // len(operations),
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(
            case=st.one_of(*map(operation.as_strategy, schemathesis.GenerationMode)), stray=st.integers(0, 9)
        )
        def call(case, stray):
            # Made-up addresses end at 404, so most calls go to things that exist.
            if stray < 9 and case.path_parameters:
                case.path_parameters = {
                    name: known.get(name, value) for name, value in case.path_parameters.items()
                }
            with undone():
                response = case.call(headers=headers)
            answered.add(response.status_code)
            case.validate_response(response, checks=[not_a_server_error, response_schema_conformance])

        call()

    for operation in operations:
        fuzz(operation)
    assert {200, 201, 400, 404} <= answered


# Generated entries seldom name a real item, so these start from real ones to reach the pricing.
REAL_ENTRIES = {
    (row["kind"], *row): row
    for row in [
        *case_rows("one-peking.csv"),
        *case_rows("abatement.csv"),
        {"kind": "equipment", "date": "2026-03-10", "quantity": 8, "power_kw": 2},
    ]
}
AWKWARD = [
    None,
    True,
    0,
    "-0",
    "1e-99",
    999_999_999,
    "1,250",
    "1950-01-01",
    "t",
    "min",
    "ship",
    "grid",
    "İ" * 100,
]


@settings(max_examples=settings().max_examples * 3)
@given(
    entry=st.sampled_from(list(REAL_ENTRIES.values())),
    changes=st.dictionaries(st.sampled_from(list(FIELDS)), st.sampled_from(AWKWARD), min_size=1, max_size=2),
)
def test_a_real_entry_with_awkward_values_is_taken_or_refused_by_field(api, entry, changes):
    with undone():
        response = api.post(ENTRIES, entry | changes)
    assert response.status_code == 201 or {error["field"] for error in response.json()["errors"]} <= set(
        FIELDS
    )
