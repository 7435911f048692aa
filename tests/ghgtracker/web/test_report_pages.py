import pytest
from django.test import Client
from django.utils import timezone

from projects.access import Access
from projects.members import recipient_emails, set_recipients
from tests.support.ledgers import NOW, Site, fill
from tests.support.reports import issue, pdf_text, postings_in, unzipped, workbook, zipped
from workers.reports.issuing import issue_requested
from workers.reports.mail.delivering import deliver_waiting
from workers.reports.models import Delivery, Report, ReportRequest
from workers.reports.pack.checking import check_pack

pytestmark = pytest.mark.usefixtures("mid_june")

REPORTS, CLIENT = "/projects/tower/reports/", "client@example.org"


@pytest.fixture
def client(client, site, manager):
    site.log(fill(100))
    set_recipients(by=site.by, emails=[CLIENT], now=NOW)
    client.force_login(manager)
    return client


def posted(client, address, **fields):
    return client.post(address, fields, follow=True).text


def test_a_manager_issues_a_report_and_a_viewer_reads_it(client, site, viewer):
    assert "The report for June falls due on 3 July at 08:00" in client.get(REPORTS).text
    assert "Waiting for a worker" in posted(client, REPORTS, month="2026-03", do="send")
    issue_requested(site.project.pk, timezone.now())
    assert "Issued as revision 1" in client.get(REPORTS).text

    client.force_login(viewer)
    listing = client.get(REPORTS).text
    assert ("March 2026" in listing, CLIENT in listing) == (True, False)
    page = client.get(f"{REPORTS}2026-03/").text
    assert ("261.68" in page, site.project.entries.get().hash in page) == (True, True)
    assert client.get(f"{REPORTS}2026-03/json/").json()["totals"]["total_kg"] == "261.67959"
    assert not check_pack(zipped(unzipped(client.get(f"{REPORTS}2026-03/pack/").getvalue()))).faults
    for missing in ("2026-04/", "2026-03/?revision=2", "2026-03/?revision=x", "2026-03/exe/"):
        assert client.get(REPORTS + missing).status_code == 404


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({}, "Choose the month"),
        ({"month": "March"}, "is not a month"),
        ({"month": "2026-07"}, "July 2026 has not begun"),
        ({"month": "2026-03", "to": "2026-01"}, "must not be after the last"),
    ],
)
def test_a_period_that_cannot_be_reported_is_explained(client, fields, said):
    assert said in posted(client, REPORTS, **fields, do="send")
    assert not ReportRequest.objects.exists()


def test_a_preview_and_a_test_issue_nothing_and_reach_no_recipient(client, manager, mail_server, settings):
    settings.MAIL_FOLDER = None
    assert "Category 12" in posted(client, REPORTS, close_out="on", do="preview")
    assert "This is a preview" in pdf_text(client.get(f"{REPORTS}preview/pdf/?month=2026-03").content)
    assert "A test was sent" in posted(client, REPORTS, month="2026-01", to="2026-03", do="test")
    ((recipients, message),) = mail_server.received
    assert (recipients, message["Subject"]) == (
        [manager.email],
        "Test: Tower, January to March 2026: 261.68 kg CO2e",
    )
    mail_server.fail("permanent")
    assert "550 5.1.1" in posted(client, REPORTS, month="2026-03", do="test")
    assert (Report.objects.count(), ReportRequest.objects.count()) == (0, 0)


def test_recipients_are_added_and_removed(client, project):
    assert "valid email" in posted(client, f"{REPORTS}recipients/", email="nobody")
    posted(client, f"{REPORTS}recipients/", email="Auditor@Example.org")
    posted(client, f"{REPORTS}recipients/", remove=CLIENT)
    assert recipient_emails(project) == ["auditor@example.org"]


def test_a_failed_email_is_shown_and_resent_only_in_its_own_project(client, site, outsider, mail_server):
    mail_server.fail("permanent", times=1)
    issue(site, "2026-03")
    deliver_waiting(site.project.pk, NOW)
    assert "No such mailbox" in client.get(REPORTS).text
    failed, stranger = Delivery.objects.get(), Client()
    stranger.force_login(outsider)
    assert stranger.post(f"/projects/bypass/reports/deliveries/{failed.pk}/").status_code == 404
    posted(client, f"{REPORTS}deliveries/{failed.pk}/")
    deliver_waiting(site.project.pk, timezone.now())
    assert len(mail_server.messages_to(CLIENT)) == 1


def test_a_recipient_stops_the_emails_with_no_account(client, site):
    address = f"/reports/stop/{issue(site, '2026-03').deliveries.get().token}/"
    stranger = Client(enforce_csrf_checks=True)
    assert "Stop these emails?" in stranger.get(address).text
    assert recipient_emails(site.project) == [CLIENT]
    assert "have stopped" in stranger.post(address, {"List-Unsubscribe": "One-Click"}).text
    assert "asked to stop" in posted(client, f"{REPORTS}recipients/", email=CLIENT)
    assert recipient_emails(site.project) == []
    assert stranger.post("/reports/stop/guess/").status_code == 404


def test_a_portfolio_report_holds_only_ones_own_projects(client, other_project, admin):
    Site(Access.of_operator(other_project)).log(fill(1000))
    boss = Client()
    boss.force_login(admin)
    assert "Waiting for a worker" in posted(boss, "/reports/2025/?start=4")
    issue_requested(None, timezone.now())
    page = boss.get("/reports/2025/?start=4").text
    assert all(
        said in page for said in ("April 2025 to March 2026", "Revision 1, issued", "2,878.48", "Audit pack")
    )
    assert len(postings_in(workbook(boss.get("/reports/2025/xlsx/?start=4&revision=1").content))) == 2

    own = client.get("/reports/2025/?start=4").text
    assert ("261.68" in own, "2,878.48" in own, "bypass" in own.lower()) == (True, False, False)
    assert {row["project"] for row in postings_in(workbook(client.get("/reports/2026/xlsx/").content))} == {
        "tower"
    }
    assert client.get("/reports/2025/json/?start=4&revision=1").status_code == 403
    for missing in ("2026/?start=13", "2026/?start=x", "2027/", "0/", f"{10**30}/", "2026/pack/"):
        assert client.get(f"/reports/{missing}").status_code == 404
