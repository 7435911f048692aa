import pytest
from playwright.sync_api import expect

from ledger.models import Entry
from tests.support.browser import DESKTOP, assert_usable
from tests.support.dockets import photo
from tests.support.ledgers import fill

TODAY = "/projects/tower/today/"
COUNT_TAPS = "addEventListener('pointerdown', () => sessionStorage.taps = +(sessionStorage.taps ?? 0) + 1)"


def newest():
    return Entry.objects.latest("position")


@pytest.mark.parametrize(
    ("button", "number", "remembered"),
    [
        ("Fuel fill", "120", {"quantity": "120", "item": "diesel", "unit": "L", "asset": "Digger"}),
        ("Meter reading", "5500", {"quantity": "5500", "asset": "Main"}),
        ("Decon exits", "9", {"quantity": "9", "item": "ppe-level-b"}),
        (
            "Waste manifest",
            "3,5",
            {"quantity": "3,5", "item": "acm-friable", "vehicle": "truck", "distance": "20"},
        ),
        ("Truck trip", "35", {"distance": "35", "item": "crew-truck", "round_trip": "yes"}),
    ],
)
def test_a_routine_entry_takes_three_taps_and_one_number(visit, routine, worker, button, number, remembered):
    page = visit(worker, has_touch=True, is_mobile=True)
    page.add_init_script(COUNT_TAPS)
    page.goto(TODAY)

    page.get_by_role("link", name=button, exact=True).tap()
    # An iPhone shows its number pad only after a tap on the field, even a focused one.
    page.locator("[inputmode=decimal]:focus").tap()
    page.keyboard.press("ControlOrMeta+A")
    page.keyboard.type(number)
    save = page.get_by_role("button", name="Save", exact=True)
    expect(save).to_be_in_viewport(ratio=1)
    save.tap()

    expect(page.get_by_role("status")).to_contain_text(f"Saved: {newest_after(page).co2e_kg:,.1f} kg CO₂e")
    assert page.evaluate("sessionStorage.taps") == "3"
    assert remembered.items() <= newest().typed.items()
    assert newest().author == worker


def newest_after(page):
    page.wait_for_url("**/today/?saved=*")
    return newest()


def test_a_fill_is_logged_and_undone_by_keyboard_alone(visit, routine, worker):
    page, before = visit(worker, DESKTOP), routine.totals().total_kg
    page.goto(TODAY)

    def tab_to(words):
        for _ in range(30):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.innerText").strip() == words:
                return page.keyboard.press("Enter")
        pytest.fail(f"Tab never reached {words}.")

    tab_to("Fuel fill")
    expect(page.get_by_label("Quantity")).to_be_focused()
    page.keyboard.type("80\n")
    assert newest_after(page).typed["quantity"] == "80"
    tab_to("Undo")

    expect(page.get_by_role("status")).to_contain_text("Undone")
    assert routine.totals().total_kg == before


def test_an_unusual_value_is_asked_about_and_keeps_its_photo(visit, routine, worker, yesterday):
    routine.log_all([fill(100, yesterday, asset="Digger")] * 2)
    page = visit(worker)
    page.goto(f"{TODAY}fuel/")
    page.get_by_label("Quantity").fill("1500")
    page.get_by_label("Photo or PDF").set_input_files(
        {"name": "d.png", "mimeType": "image/png", "buffer": photo()}
    )
    page.get_by_role("button", name="Save", exact=True).click()

    expect(page.get_by_role("alert")).to_contain_text("Is this right? This is about 15 times")
    assert_usable(page)
    page.get_by_role("button", name="Yes, save it").click()

    assert [file["name"] for file in newest_after(page).evidence] == ["d.png"]


def test_a_lower_reading_brings_out_the_question_that_explains_it(visit, routine, worker):
    page = visit(worker)
    page.goto(TODAY)
    page.get_by_role("link", name="Main").click()
    expect(page.get_by_text("Last reading: 5,420 kWh")).to_be_visible()
    page.get_by_label("Reading").fill("3")
    page.keyboard.press("Enter")

    expect(page.get_by_role("alert")).to_contain_text("lower than the reading before")
    assert_usable(page)
    page.get_by_label("Why is it lower?").select_option("replaced")
    page.get_by_role("button", name="Save", exact=True).click()

    assert newest_after(page).typed["meter_change"] == "replaced"


def test_choosing_an_item_offers_only_units_that_can_price_it(visit, routine, worker):
    page = visit(worker)
    page.goto(f"{TODAY}material/")
    for item, unit in (("poly-sheeting", "m2"), ("concrete", "t")):
        page.get_by_label("Material").select_option(item)
        expect(page.locator("[name=unit]")).to_have_value(unit)
    expect(page.locator("[name=unit] [value=m2]")).to_be_disabled()


def test_an_entry_is_repeated_and_then_corrected_with_a_reason(visit, routine, manager):
    page = visit(manager)
    page.goto("/projects/tower/entries/1/")
    page.get_by_role("link", name="Same again").click()
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_role("link", name="Fuel fill, 100 L").first.click()
    page.get_by_role("link", name="Correct").click()
    page.get_by_label("Quantity").fill("10")
    page.get_by_label("Why is it changing?").fill("An extra nought")
    page.get_by_role("button", name="Save the correction").click()

    expect(page.get_by_role("heading", level=1)).to_have_text("Fuel fill, 10 L")
    expect(page.get_by_text("Quantity: 100 → 10")).to_be_visible()
    assert (newest().supersedes_position, newest().reason) == (6, "An extra nought")


def test_a_logging_page_transfers_under_150_kb(visit, routine, worker):
    page, sizes = visit(worker), []
    page.on("requestfinished", lambda request: sizes.append(sum(request.sizes().values())))
    page.goto(f"{TODAY}waste/", wait_until="networkidle")
    assert len(sizes) > 5
    assert sum(sizes) < 150_000
