"""Chromium against a live server.

`visit(user)` gives a page signed in as that person, 390 px wide; any script error or breach of the content
security policy fails the test. `assert_usable(page)` holds what is showing to the rules for every page.
"""

import os
import shutil

import pytest
from django.db import connections
from django.test import Client

PHONE = {"width": 390, "height": 844}
DESKTOP = {"width": 1280, "height": 900}
SMALLEST_TARGET = 44

_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]

# A checkbox is pressed by its label, and a link within a sentence takes the size of its line, as WCAG allows.
_SMALL_TARGETS = """(smallest) =>
    [...document.querySelectorAll("a[href], button, input, select, textarea, summary")]
    .filter((each) => each.checkVisibility() && !each.matches(".skip"))
    .filter((each) => !(each.matches("p a, li > a") && getComputedStyle(each).display === "inline"))
    .map((each) => (each.matches("[type=checkbox], [type=radio]") && each.labels[0]) || each)
    .filter((each) => {
        const box = each.getBoundingClientRect();
        return box.width && Math.min(box.width, box.height) < smallest - 0.5;
    })
    .map((each) => each.outerHTML.slice(0, 160))"""

_VIOLATIONS = """async () =>
    (await axe.run({resultTypes: ["violations"], reporter: "no-passes", preload: false})).violations"""

_SIDEWAYS = """() => [document.documentElement, ...document.querySelectorAll("main *:not(input, select)")]
    .filter((each) => each.matches("html") || /auto|scroll/.test(getComputedStyle(each).overflowX))
    .filter((each) => each.scrollWidth > each.clientWidth + 1)
    .map((each) => `${each.tagName} is ${each.scrollWidth} px wide`)"""


def chromium_options():
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH.")
    return {"executable_path": program, "args": _QUIET}


@pytest.fixture(scope="module")
def playwright():
    """For one file at a time, because its event loop would get in the way of other tests."""
    from playwright.sync_api import sync_playwright

    chromium_options()
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as started:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield started
        connections.close_all()


@pytest.fixture(scope="module")
def chromium(playwright):
    with playwright.chromium.launch(**chromium_options()) as browser:
        yield browser


def sign_in(context, user, url):
    client = Client()
    client.force_login(user)
    context.add_cookies([{"name": "sessionid", "value": client.cookies["sessionid"].value, "url": url}])


@pytest.fixture
def visit(chromium, live_server):
    contexts, faults = [], []

    def open_page(user=None, viewport=PHONE, **options):
        options = {"service_workers": "block", **options}
        context = chromium.new_context(base_url=live_server.url, viewport=viewport, **options)
        contexts.append(context)
        if user:
            sign_in(context, user, live_server.url)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
        page.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
        page.on("request", lambda sent: sent.url.startswith(live_server.url) or faults.append(sent.url))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


def usability_faults(page):
    from axe_playwright_python.sync_playwright import Axe

    # Sending back only what is read saves a third of the time.
    page.evaluate(f"{Axe().axe_script}; 0")
    violations = page.evaluate(_VIOLATIONS)
    faults = [
        f"{each['id']}: {each['nodes'][0]['html'][:160]}"
        for each in violations
        if each["impact"] in ("serious", "critical")
    ]
    faults += page.evaluate(_SIDEWAYS)
    if page.viewport_size == PHONE:
        faults += [f"too small to tap: {each}" for each in page.evaluate(_SMALL_TARGETS, SMALLEST_TARGET)]
    return faults


def assert_usable(page):
    assert usability_faults(page) == [], page.url
