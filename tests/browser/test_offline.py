"""A phone with no signal. The signal is a proxy, so that it can also fail halfway."""

import socket
import socketserver
import threading
from contextlib import suppress
from urllib.parse import urlsplit

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from ledger.models import Entry
from projects.models import Asset
from tests.support.browser import PHONE, assert_usable, chromium_options, sign_in
from tests.support.dockets import photo
from tests.support.ledgers import PASSWORD

TODAY = "/projects/tower/today/"


class Signal(socketserver.ThreadingTCPServer):
    """`state` is "good", "none", or "loses-answers", where a POST arrives but its answer does not."""

    daemon_threads = True

    def __init__(self, upstream):
        super().__init__(("127.0.0.1", 0), None)
        self.upstream, self.state = upstream, "good"
        self.url = f"http://127.0.0.1:{self.server_address[1]}"

    def finish_request(self, phone, _address):
        posted = threading.Event()

        def pass_on(source, target):
            with suppress(OSError):
                while (data := source.recv(65536)) and self.state != "none":
                    if source is phone and data.startswith(b"POST"):
                        posted.set()
                    elif source is not phone and posted.is_set() and self.state == "loses-answers":
                        break
                    target.sendall(data)
            with suppress(OSError):
                target.shutdown(socket.SHUT_RDWR)

        with socket.create_connection(self.upstream) as server:
            threading.Thread(target=pass_on, args=(phone, server), daemon=True).start()
            pass_on(server, phone)


class Phone:
    def __init__(self, playwright, profile, signal):
        self.playwright, self.profile, self.signal = playwright, profile, signal
        self.context = None

    def restart(self):
        cookies = self.context.cookies() if self.context else []
        self.switch_off()
        self.context = self.playwright.chromium.launch_persistent_context(
            self.profile, base_url=self.signal.url, viewport=PHONE, **chromium_options()
        )
        self.context.add_cookies(cookies)
        self.page = self.context.pages[0]

    def switch_off(self):
        if self.context:
            self.context.close()

    def log(self, button, number, docket=None):
        self.page.get_by_role("link", name=button, exact=True).click()
        self.page.locator("[inputmode=decimal]:focus").fill(number)
        if docket:
            self.page.locator("[type=file]").set_input_files(
                {"name": "d.png", "mimeType": "image/png", "buffer": docket}
            )
        self.page.get_by_role("button", name="Save", exact=True).click()
        self.page.wait_for_url(f"**{TODAY}")

    def signal_returns(self):
        self.signal.state = "good"
        self.page.evaluate("dispatchEvent(new Event('online'))")

    @property
    def outbox(self):
        return self.page.locator("#outbox")


@pytest.fixture
def phone(playwright, live_server, tmp_path, routine, worker):
    """It has shown the Today page once, and has then lost its signal."""
    address = urlsplit(live_server.url)
    with Signal((address.hostname, address.port)) as signal:
        threading.Thread(target=signal.serve_forever, daemon=True).start()
        phone = Phone(playwright, tmp_path, signal)
        phone.restart()
        sign_in(phone.context, worker, signal.url)
        phone.page.goto(TODAY)
        phone.page.wait_for_selector("[data-works-offline]")
        signal.state = "none"
        yield phone
        phone.switch_off()
        signal.shutdown()


def logged_by(user):
    return list(Entry.objects.filter(author=user).order_by("position"))


def test_a_day_without_signal_outlasts_a_restart_and_is_sent_once(phone, worker):
    phone.log("Fuel fill", "120", docket=photo())
    phone.restart()
    phone.page.goto("/today/")
    phone.log("Decon exits", "9")
    phone.page.goto(f"{TODAY}meter/?asset_id={Asset.objects.get(name='Main').pk}")
    phone.page.get_by_label("Reading").fill("5500")
    phone.page.keyboard.press("Enter")
    expect(phone.outbox).to_contain_text("3 entries are on this device")
    assert_usable(phone.page)
    assert logged_by(worker) == []

    phone.signal.state = "loses-answers"
    assert phone.page.evaluate("outbox.flush()")["unsent"]
    assert len(logged_by(worker)) == 1
    phone.signal_returns()

    expect(phone.outbox).to_be_hidden(timeout=30_000)
    sent = [(entry.kind, entry.typed["quantity"], len(entry.evidence)) for entry in logged_by(worker)]
    assert sent == [("fuel", "120", 1), ("decon", "9", 0), ("meter", "5500", 0)]


def test_a_refused_entry_stays_to_be_fixed_with_its_photo(phone, worker):
    phone.log("Meter reading", "550", docket=photo())
    phone.signal_returns()
    expect(phone.outbox).to_contain_text("Not saved: This is lower", timeout=30_000)

    phone.outbox.get_by_role("link", name="Fix").click()
    expect(phone.page.get_by_label("Reading")).to_have_value("550")
    phone.page.get_by_label("Reading").fill("5500")
    phone.page.keyboard.press("Enter")

    phone.page.wait_for_url("**?saved=*")
    assert [(entry.typed["quantity"], len(entry.evidence)) for entry in logged_by(worker)] == [("5500", 1)]
    assert phone.page.evaluate("outbox.all()") == []


def test_an_entry_waits_through_an_expired_sign_in_and_for_its_own_author(phone, worker, manager):
    page = phone.page

    def sign_in_as(user):
        page.goto(f"/login/?next={TODAY}")
        page.get_by_label("Email").fill(user.email)
        page.get_by_label("Password").fill(PASSWORD)
        page.keyboard.press("Enter")
        page.wait_for_url(f"**{TODAY}*")

    phone.log("Fuel fill", "77")
    Session.objects.all().delete()
    phone.signal_returns()
    expect(phone.outbox).to_contain_text("Sign in again to send", timeout=30_000)

    sign_in_as(manager)
    expect(phone.outbox).to_contain_text("until whoever logged")
    assert page.evaluate("outbox.flush()")["saved"] == []
    assert not Entry.objects.filter(typed__quantity="77").exists()

    sign_in_as(worker)
    expect(page.get_by_text("Fuel fill, 77 L").first).to_be_visible()
    expect(phone.outbox).to_be_hidden(timeout=30_000)
    assert Entry.objects.get(typed__quantity="77").author == worker


def test_the_app_is_installable_and_says_which_pages_need_a_signal(phone):
    phone.signal.state = "good"
    assert phone.context.new_cdp_session(phone.page).send("Page.getInstallabilityErrors") == {
        "installabilityErrors": []
    }
    phone.signal.state = "none"
    phone.page.goto("/projects/tower/entries/")
    expect(phone.page.get_by_role("heading")).to_have_text("This page needs a signal")
