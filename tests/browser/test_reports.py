from django.utils import timezone

from projects.members import set_recipients
from tests.support.browser import assert_usable
from tests.support.ledgers import fill
from tests.support.reports import issue, manifest
from workers.reports.issuing import issue_requested
from workers.reports.models import Delivery, State


def test_a_manager_previews_issues_and_reads_a_report_on_a_phone(visit, site, manager):
    set_recipients(by=site.by, emails=["a.rather.long.address@subcontractor.example.org"], now=site.now)
    wrong = site.log(fill(100))
    issue(site, "2026-03")
    Delivery.objects.update(state=State.FAILED, detail="The mail server said: 550 5.1.1 No such mailbox")
    site.correct(wrong, quantity=90)
    site.log(manifest(3, "2026-04-09", reference="WTN-17"))

    page = visit(manager)
    page.goto("/projects/tower/reports/")
    page.get_by_label("Month", exact=True).fill("2026-04")
    page.get_by_role("button", name="Preview", exact=True).click()
    page.get_by_role("heading", name="Changes to earlier months").wait_for()
    assert_usable(page)

    page.get_by_role("button", name="Issue and email").click()
    page.get_by_text("Waiting for a worker").wait_for()
    issue_requested(site.project.pk, timezone.now())
    page.get_by_text("Issued as revision 1").wait_for()
    assert_usable(page)

    page.goto(f"/reports/stop/{Delivery.objects.first().token}/")
    page.get_by_role("button", name="Stop the emails").click()
    page.get_by_role("heading", name="The emails have stopped").wait_for()
    assert_usable(page)
