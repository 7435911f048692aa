import pytest
from django.utils import timezone

from tests.support.api import client_for
from tests.support.ledgers import fill
from tests.support.reports import pdf_text, postings_in, unzipped, workbook
from workers.reports.issuing import issue_requested

REPORTS = "/api/v1/projects/tower/reports/"


@pytest.fixture
def client(manager):
    return client_for(manager)


def issued(client, site, **asked):
    accepted = client.post(REPORTS, asked)
    assert accepted.status_code == 202
    issue_requested(site.project.pk, timezone.now())
    return client.get(accepted.json()["url"]).json()


def test_a_report_is_404_until_a_worker_has_issued_it(client, site):
    entry = site.log_all([fill(40, "2026-02-10"), fill(100)])[-1]
    assert client.post(REPORTS, {"month": "2026-03"}).status_code == 202
    assert client.get(f"{REPORTS}2026-03/").status_code == 404
    issue_requested(site.project.pk, timezone.now())
    report = client.get(f"{REPORTS}2026-03/").json()
    assert (report["revision"], report["position"], report["head_hash"]) == (1, 2, entry.hash)
    assert report["totals"] == client.get("/api/v1/projects/tower/totals/?from=2026-03&to=2026-03").json()


def test_each_revision_keeps_its_figures_and_files(client, site):
    site.log(fill(100))
    first = issued(client, site, month="2026-03")
    site.log(fill(10))
    assert issued(client, site, month="2026-03")["revision"] == 2
    assert client.get(f"{REPORTS}2026-03/?revision=1").json() == first
    assert [each["total_kg"] for each in client.get(REPORTS).json()["results"]] == ["261.67959", "287.847549"]

    pdf = client.get(f"{REPORTS}2026-03/pdf/?revision=1", HTTP_ACCEPT="application/pdf")
    assert (pdf["Content-Type"], "tower-2026-03-r1.pdf" in pdf["Content-Disposition"]) == (
        "application/pdf",
        True,
    )
    assert "287.85" not in pdf_text(pdf.content)
    assert len(postings_in(workbook(client.get(f"{REPORTS}2026-03/xlsx/").content))) == 2
    assert unzipped(client.get(f"{REPORTS}2026-03/pack/?revision=1").getvalue())["report.pdf"] == pdf.content

    for missing in ("2026-03/?revision=3", f"2026-03/?revision={10**30}", "2026-04/pdf/", "soon/", "%00/"):
        assert client.get(REPORTS + missing).status_code == 404


def test_any_period_and_the_close_out_can_be_asked_for(client, site):
    site.log_all([fill(10, "2026-01-10"), fill(100)])
    span = issued(client, site, **{"from": "2026-02", "to": "2026-04", "view": "client"})
    assert (span["month"], span["totals"]["by_category"]) == ("2026-02_2026-04", {"1": "261.67959"})
    assert issued(client, site, close_out=True)["totals"]["total_kg"] == "287.847549"


@pytest.mark.parametrize(
    ("asked", "field"),
    [
        ({}, "month"),
        ({"month": "2026-13"}, "month"),
        ({"month": "2999-01"}, "month"),
        ({"month": None}, "month"),
        ({"month": "2026-03", "close_out": True}, "month"),
        ({"from": "2026-03", "to": "2026-01"}, "from"),
        ({"month": "2026-03", "view": "auditor"}, "view"),
        ({"close_out": True}, ""),
    ],
)
def test_a_bad_request_names_its_field(client, asked, field):
    response = client.post(REPORTS, asked)
    assert (response.status_code, [problem["field"] for problem in response.json()["errors"]]) == (
        400,
        [field],
    )
