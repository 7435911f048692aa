from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from ledger.models import Edition
from tests.support.dockets import PDF
from tests.support.factors import bill, load, site_in
from tests.support.ledgers import fill
from tests.support.pages import Visitor
from workers.restatements.running import advance, busy_restatements

pytestmark = pytest.mark.usefixtures("mid_june")

EDITION = "set,item,year,per,co2e\nus-epa,diesel,2026,us_gal,11\n"


def test_the_library_is_searched_by_any_name_and_gives_each_origin(viewer):
    text = Visitor(viewer).open("/factors/?text=red+diesel&set=uk-desnz&year=2025").text
    assert all(words in text for words in ("Gas oil", "2.75541", "ID 1_101_1014_8_1", "Open Government"))
    assert "Butane" not in text


def test_an_admin_sees_what_an_edition_changes_before_loading_it(admin):
    upload = Visitor(admin).open("/factors/upload/")

    refused = upload.send("edition", file=SimpleUploadedFile("epd.pdf", PDF))
    preview = upload.send("edition", file=SimpleUploadedFile("2026.csv", EDITION.encode()))

    assert "PDF" in refused.text
    assert ("10.48738" in preview.text, Edition.objects.count()) == (True, 0)
    assert "us-epa 2026 is loaded" in preview.send("offer").text
    assert "Nothing was loaded" in preview.send("offer", offer="changed").text
    assert Edition.objects.count() == 1


def test_an_own_factor_is_offered_on_the_form_and_its_entry_shows_the_source(site, manager):
    visitor = Visitor(manager)
    form = visitor.open("/projects/tower/factors/own/new/")
    given = {"name": "<b>Low</b> mix", "group": "material", "per": "m3", "source": "EPD 1234"}

    refused = form.send("co2e_kg", **given, co2e_kg="a lot")
    added = form.send("co2e_kg", **given, co2e_kg="180,5", evidence_file=SimpleUploadedFile("epd.pdf", PDF))

    assert refused.form("co2e_kg")[1]["source"] == "EPD 1234"
    assert all(words in added.text for words in ("<b>Low</b> mix", "180.5", "epd.pdf"))
    log = visitor.open("/projects/tower/today/material/")
    (item,) = (key for key in log.options["item"] if "low" in key and "mix" in key)
    log.send("quantity", item=item, quantity="10", unit="m3")
    assert site.totals().total_kg == 1805
    assert "EPD 1234" in visitor.open("/projects/tower/entries/1/").text


def test_a_tariff_added_on_its_page_gives_market_based_scope_2(manager):
    site = site_in("GB", manager, factor_year=2025)
    form = Visitor(manager).open("/projects/in-gb/factors/market/new/")
    period = {"valid_from": "2026-01-01", "valid_to": "2026-12-31"}
    form.send("basis", basis="certificates", name="Wind", co2e_kg="0", percent="75", source="REGO", **period)

    site.project.refresh_from_db()
    site.log(bill(1000))

    assert site.totals().beside["market_kg"] == Decimal("44.25")


def test_a_manager_sees_stand_ins_previews_gives_a_reason_and_applies(manager):
    site = site_in("US", manager)
    site.log(fill(100, unit="us_gal"))
    load(EDITION)
    start = Visitor(manager).open("/projects/in-us/factors/restate/")
    assert "Diesel" in start.text

    preview = start.send("first_month")
    assert "51.3" in preview.text
    assert preview.send("reason", reason="").form("reason")
    assert busy_restatements() == []

    applying = preview.send("reason", reason="The 2026 edition")
    (number,) = busy_restatements()
    advance(number, now=site.now, batches=10)

    assert b"<progress" in applying.response.content
    assert "The 2026 edition" in Visitor(manager).open("/projects/in-us/entries/2/").text
    assert site.totals().total_kg == 1100
