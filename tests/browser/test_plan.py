from playwright.sync_api import expect

from ledger.models import Entry
from projects.models import Project
from tests.support.browser import assert_usable


def test_the_waste_forms_help_classifies_and_weighs_with_no_signal(visit, worker):
    Project.objects.update(units="us")
    page = visit(worker)
    page.goto("/projects/tower/today/waste/")
    page.context.set_offline(True)
    page.get_by_text("No weight, or not sure of the stream?").click()
    item, answer = page.locator("[name=item]"), page.locator("#help-answer")
    for material, question, typed, stream in (
        ("PCB material", "PCB, ppm", "50", "pcb-incinerated"),
        ("PCB material", "PCB, ppm", "49,9", "pcb-landfill"),
        ("Lead paint debris", "TCLP result", "5", "lead-hazardous"),
        ("Lead paint debris", "TCLP result", "4.9", "construction-waste"),
        ("Something untested", "Year built", "1979", "acm-non-friable"),
    ):
        page.get_by_label("What is it?").select_option(label=material)
        page.get_by_label(question).fill(typed)
        page.keyboard.press("Enter")
        expect(item).to_have_value(stream)

    page.get_by_label("What is it?").select_option(label="Floor tile")
    for area, said in (("5,000", "type a number"), ("159", "About 636 lb"), ("5000", "NESHAP")):
        page.get_by_label("Area removed").fill(area)
        page.get_by_role("button", name="Fill in the form").click()
        expect(answer).to_contain_text(said)
        assert ("NESHAP" in answer.inner_text()) == (area == "5000")
    assert_usable(page)

    page.context.set_offline(False)
    page.get_by_role("button", name="Save", exact=True).click()
    page.wait_for_url("**/today/*")
    expect(page.locator(".saved")).to_be_visible()
    logged = Entry.objects.get().typed
    assert [logged[name] for name in ("item", "quantity", "unit", "quality")] == [
        *("acm-non-friable", "20000", "lb", "estimated")
    ]


def test_an_estimate_becomes_the_budget_on_a_phone(visit, manager):
    page = visit(manager)
    page.goto("/projects/tower/plan/slate/")
    for label, typed in (("Building area", "120"), ("Distance to landfill", "85"), ("Truck's load", "40")):
        page.get_by_label(label).fill(typed)
    page.get_by_role("button", name="Estimate").click()
    expect(page.get_by_text("outside the range of the fit")).to_be_visible()
    assert_usable(page)

    page.get_by_role("button", name="Use as the budget").click()
    page.get_by_label("First day").fill("2026-03-02")
    page.get_by_label("Last day").fill("2026-03-04")
    page.get_by_role("button", name="Save the budget").click()
    expect(page.locator("#outlook")).to_contain_text("193.0")
    assert_usable(page)
