from urllib.parse import urlsplit

import pytest
from django.urls import resolve
from django.utils import timezone
from playwright.sync_api import expect

from ghgtracker.demo import load_demo
from ledger.evidence import Attachment
from tests.support.browser import DESKTOP, PHONE, usability_faults
from tests.support.dockets import photo
from tests.support.ledgers import fill

# Reached only by a link in an email or by a mishap.
UNLINKED = ["/login/", "/password/", "/password/sent/", "/password/x/y/", "/no-signal/", "/no-such-page/"]


def kind_of_page(address):
    match = resolve(urlsplit(address).path)
    return match.url_name, *(
        value for name, value in match.kwargs.items() if name in ("kind", "key", "estimator")
    )


def test_every_page_that_links_reach_is_usable_on_a_phone(visit, admin):
    load_demo(now=timezone.now())
    page = visit(admin)
    waiting, seen, faults = (
        ["/projects/generated/", "/projects/", *UNLINKED],
        {("project",), ("portfolio",)},
        {},
    )
    while waiting:
        address = waiting.pop(0)
        if "text/html" not in page.request.head(address).headers["content-type"]:
            continue
        assert page.goto(address).status == (404 if address == "/no-such-page/" else 200), address
        page.evaluate("document.querySelectorAll('main details').forEach((each) => each.open = true)")
        faults[address] = usability_faults(page)
        for link in page.evaluate(
            "[...document.querySelectorAll('a[href^=\"/\"]')].map((a) => a.getAttribute('href'))"
        ):
            if not link.startswith("/api/") and (kind := kind_of_page(link)) not in seen:
                seen.add(kind)
                waiting.append(link)

    assert {("entry",), ("correct",), ("log", "waste"), ("labels",), ("reports",)} <= seen
    assert {address: found for address, found in faults.items() if found} == {}


@pytest.mark.parametrize("viewport", [PHONE, DESKTOP], ids=["phone", "desktop"])
def test_a_bar_of_the_chart_leads_to_a_docket(visit, site, viewer, viewport):
    site.log(fill(80, "2026-02-03"))
    site.log(fill(120, "2026-03-10"), attachments=[Attachment("docket.png", photo())])
    page = visit(viewer, viewport)
    page.goto("/projects/tower/")
    assert usability_faults(page) == []

    page.locator(".chart").get_by_role("link", name="March 2026").click()
    expect(page.locator("#figure")).to_have_text("314.02 kg CO₂e")
    page.get_by_role("link", name="Fuel fill").click()
    with page.expect_response("**/evidence/*/") as opened:
        page.get_by_role("link", name="docket.png").click()

    assert page.request.get(opened.value.url).body() == photo()


def test_the_dashboard_refreshes_itself(visit, site, viewer):
    site.log(fill(100))
    page = visit(viewer)
    page.clock.install()
    page.goto("/projects/tower/")
    site.log(fill(100))
    page.clock.run_for(6000)
    expect(page.locator("#total")).to_have_text("523.4 kg")


def test_the_usability_check_finds_each_kind_of_fault(visit):
    page = visit()
    page.set_content('<html lang="en"><title>Bad</title><main><input><pre>' + "wide " * 40 + "</pre></main>")
    assert [fault.split()[0] for fault in usability_faults(page)] == ["label:", "HTML", "too"]
