from tests.support.browser import assert_usable
from workers.imports.tasks import sweep

CARD = b"Date,Product,Qty,Who\n2026-03-13,Premium Diesel,50,Gen 1\n2026-03-14,Car wash,1,Van\n"


def test_a_fuel_card_is_mapped_previewed_imported_and_voided(visit, manager, site):
    page = visit(manager)
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto("/projects/tower/imports/")
    page.set_input_files("[name=file]", {"name": "card.csv", "mimeType": "text/csv", "buffer": CARD})
    page.get_by_role("button", name="Upload and preview").click()
    page.get_by_text("Row 3, column “Product” (item)").wait_for()
    assert page.get_by_label("Premium Diesel", exact=True).input_value() == "diesel"
    assert_usable(page)

    page.get_by_label("Car wash", exact=True).select_option(label="Not activity: leave these rows out")
    page.get_by_label("Who", exact=True).select_option("asset")
    page.get_by_label("Unit", exact=True).select_option("L")
    page.get_by_role("button", name="Preview again").click()
    page.get_by_text("Left out as asked").wait_for()
    assert_usable(page)

    page.get_by_role("button", name="Import 1 entry").click()
    page.get_by_text("Waiting for a worker").wait_for()
    sweep()
    page.get_by_text("Void this import").click()
    assert (site.totals().entries, site.project.assets.get().name) == (1, "Gen 1")

    page.get_by_label("Reason").fill("Another site's card")
    page.get_by_role("button", name="Void all its entries").click()
    page.get_by_text("Waiting for a worker").wait_for()
    sweep()
    page.get_by_text("it can be imported again").wait_for()
    assert site.totals().entries == 0
