"""Tokens, and limits on rate, size and nesting."""

from datetime import timedelta

import pytest
import time_machine
from rest_framework.test import APIClient

from projects.models import ApiToken
from projects.tokens import issue_token
from tests.support.api import client_for
from tests.support.ledgers import NOW, fill

PROJECTS = "/api/v1/projects/"
ENTRIES = f"{PROJECTS}tower/entries/"


def test_a_token_is_stored_only_as_a_hash(manager):
    token = issue_token(user=manager, name="Telematics")
    assert APIClient().get(PROJECTS, headers={"Authorization": f"Token {token}"}).status_code == 200
    assert token[10:] not in str(list(ApiToken.objects.values()))


@pytest.mark.parametrize("header", ["", "Token", "Token a b", "Token unknown", "Token é", "Basic YTpi"])
def test_a_bad_token_is_401(db, header):
    assert APIClient().get(PROJECTS, headers={"Authorization": header}).status_code == 401


def test_revoking_a_token_or_closing_its_account_ends_it(api, manager, worker):
    theirs = client_for(worker)
    manager.tokens.all().delete()
    worker.is_active = False
    worker.save()
    assert [client.get(PROJECTS).status_code for client in (api, theirs)] == [401, 401]


def test_each_token_has_its_own_allowance_each_minute(api, manager, settings):
    assert settings.API_REQUESTS_PER_MINUTE >= 6000
    settings.API_REQUESTS_PER_MINUTE = 2
    with time_machine.travel(NOW + timedelta(seconds=45), tick=False) as clock:
        answers = [api.get(PROJECTS) for _ in range(3)]
        assert [answer.status_code for answer in answers] == [200, 200, 429]
        assert answers[-1]["Retry-After"] == "15"
        assert client_for(manager).get(PROJECTS).status_code == 200
        clock.shift(15)
        assert api.get(PROJECTS).status_code == 200


@pytest.mark.parametrize("limit", ["API_LARGEST_BODY_BYTES", "API_MOST_ENTRIES"])
def test_too_much_at_once_is_413(api, project, settings, limit):
    setattr(settings, limit, 200)
    assert api.post(ENTRIES, [fill()] * 201).status_code == 413
    assert not project.entries.exists()


def test_a_body_over_djangos_own_limit_for_forms_is_taken(api):
    body = '{"kind": "water", "date": "2026-03-10", "quantity": 1, "unit": "m3"}' + " " * 3_000_000
    assert api.post(ENTRIES, body, content_type="application/json").status_code == 201


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (b"[" * 20 + b"]" * 20, "nested"),
        (b'{"a":' * 100_000, "nested"),
        (b"{'kind': 'fuel'}", "not valid JSON"),
        (b'"\xff"', "not valid JSON"),
        (b"1" * 5000, "not valid JSON"),
        (b"1e99999999999999999999", "not valid JSON"),
    ],
    ids=["deep", "very deep", "quotes", "encoding", "digits", "exponent"],
)
def test_json_that_cannot_be_read_is_400(api, body, words):
    response = api.post(ENTRIES, body, content_type="application/json")
    assert (response.status_code, words in response.json()["detail"]) == (400, True)


def test_a_missing_slash_or_content_type_is_explained_in_json(api):
    assert "ends in a slash" in api.post(ENTRIES[:-1], fill()).json()["detail"]
    response = api.post(ENTRIES, "{}", content_type="application/x-www-form-urlencoded")
    assert (response.status_code, "application/json" in response.json()["detail"]) == (415, True)
