import hashlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from ghgtracker.api.routes.evidence import EvidenceParser
from ledger.evidence import Attachment
from tests.support.api import client_for, problems
from tests.support.dockets import PDF, photo
from tests.support.ledgers import fill

ENTRIES = "/api/v1/projects/tower/entries/"


@pytest.fixture
def upload(api, site):
    site.log(fill())

    def send(*contents, name="docket.png"):
        files = [SimpleUploadedFile(name, content, "text/html") for content in contents]
        return api.post(f"{ENTRIES}1/evidence/", {"evidence": files}, format="multipart")

    return send


def address(content, position=1):
    return f"{ENTRIES}{position}/evidence/{hashlib.sha256(content).hexdigest()}/"


def test_a_docket_comes_back_as_a_download_of_its_real_type(upload, viewer):
    assert upload(photo(), PDF, name='a "docket".html').status_code == 201
    response = client_for(viewer).get(address(photo()), headers={"Accept": "image/png"})

    assert response.content == photo()
    assert response["Content-Type"] == "image/png"
    assert response["Content-Disposition"] == r'attachment; filename="a \"docket\".html"'
    assert response["X-Content-Type-Options"] == "nosniff"
    assert "sandbox" in response["Content-Security-Policy"]
    assert "private" in response["Cache-Control"]


def test_the_same_file_again_adds_nothing(upload, project):
    assert [upload(PDF).status_code for _ in range(2)] == [201, 200]
    assert project.entries.count() == 2


def test_a_file_is_found_only_through_an_entry_that_cites_it(api, site, outsider):
    first = site.log(fill(), attachments=[Attachment("docket.pdf", PDF)])
    site.log(fill())
    site.correct(first, quantity=5)

    assert [api.get(address(PDF, position)).status_code for position in (1, 2, 3)] == [200, 404, 200]
    assert client_for(outsider).get(address(PDF)).status_code == 404


@pytest.mark.parametrize(
    "contents",
    [[], [b""], [b"<html></html>"], [photo()[:60]], [PDF[:-8]], [PDF] * 6, [PDF, b"text"]],
    ids=["none", "empty", "page", "cut photo", "cut PDF", "six", "one of two"],
)
def test_what_is_no_docket_is_refused(upload, project, contents):
    assert problems(upload(*contents)) == [("evidence", None)]
    assert project.entries.count() == 1


def test_a_file_over_the_limit_is_refused(upload):
    assert "over 10 MB" in upload(b"%PDF-" + bytes(10 * 1024**2) + b"%%EOF").json()["detail"]


def test_an_upload_over_the_limits_is_413(upload, monkeypatch):
    assert upload(*[PDF] * 101).status_code == 413
    monkeypatch.setattr(EvidenceParser, "largest_bytes", 1000)
    assert upload(bytes(100_000)).status_code == 413
