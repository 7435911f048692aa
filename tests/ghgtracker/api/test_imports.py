import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.api import client_for
from tests.support.ledgers import fill
from workers.imports.tasks import sweep

BASE = "/api/v1/projects/tower/"
CARD = b"Date,Product,Volume\n2026-03-13,ULSD,50\n2026-03-14,Car wash,1\n"
OPTIONS = {"set": {"unit": "L"}, "items": {"ULSD": "diesel"}, "skip": {"Product": "Car wash"}}


def send(api, content=CARD, **fields):
    return api.post(
        f"{BASE}imports/", {"file": SimpleUploadedFile("card.csv", content), **fields}, "multipart"
    )


def test_upload_answer_commit_and_void(api, site):
    response = send(api)
    address = f"{BASE}imports/{response.data['id']}/"
    assert (response.status_code, response.data["state"]) == (201, "problems")
    assert api.post(f"{address}commit/").status_code == 409

    assert api.post(f"{address}check/", OPTIONS).data["summary"]["totals"]["entries"] == 1
    assert [api.post(f"{address}commit/").status_code for _ in range(2)] == [202, 202]
    sweep()
    assert (api.get(address).data["state"], site.totals().entries) == ("imported", 1)
    assert api.get(f"{address}file/").content == CARD
    assert api.delete(address).status_code == 409

    assert api.post(f"{address}void/", {"reason": "Wrong site"}).status_code == 202
    sweep()
    assert [each["state"] for each in api.get(f"{BASE}imports/").data["results"]] == ["voided"]
    assert site.totals().entries == 0


def test_one_request_can_carry_the_options_and_commit(api, site):
    assert send(api, options=json.dumps(OPTIONS), commit="true").status_code == 202
    sweep()
    assert site.totals().entries == 1


@pytest.mark.parametrize(
    "options",
    [
        "{",
        "[]",
        '{"map": {"litres": "A"}}',
        '{"colour": 1}',
        '{"skip": {"\\u0000": "a"}}',
        '{"items": {"\\ud800": "a"}}',
    ],
)
def test_bad_options_store_nothing(api, project, options):
    assert send(api, options=options).status_code == 400
    assert not project.imports.exists()


def test_a_draft_can_be_discarded_and_only_in_its_own_project(api, outsider):
    number = send(api, b"").data["id"]
    assert client_for(outsider).delete(f"/api/v1/projects/bypass/imports/{number}/").status_code == 404
    assert [api.delete(f"{BASE}imports/{number}/").status_code for _ in range(2)] == [204, 404]


def test_exports_and_templates_are_streamed(api, site):
    site.log(fill(reference="D-1"))
    assert b"D-1" in b"".join(api.get(f"{BASE}exports/entries.csv/").streaming_content)
    assert b"".join(api.get(f"{BASE}templates/fuel.xlsx/").streaming_content).startswith(b"PK")
    assert api.get(f"{BASE}exports/entries.pdf/").status_code == 404
