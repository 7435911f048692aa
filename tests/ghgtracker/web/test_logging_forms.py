from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from ledger.calc.kinds import KINDS
from ledger.models import Entry
from projects.models import Asset, Project, Zone
from tests.support.dockets import PDF
from tests.support.ledgers import calc, fill, reading
from tests.support.pages import Visitor

pytestmark = pytest.mark.usefixtures("mid_june")

TODAY = "/projects/tower/today/"
HAUL = {"vehicle": "truck", "distance": "20", "distance_unit": "km"}
TYPED = {
    "fuel": {"item": "diesel", "quantity": "120", "unit": "L"},
    "meter": {"item": "grid", "quantity": "5420", "unit": "kWh", "asset": "Main"},
    "decon": {"item": "ppe-level-c", "quantity": "9", "water_litres": "300"},
    "waste": {"item": "acm-friable", "quantity": "2", "unit": "t", "reference": "M-1", **HAUL},
    "trip": {"item": "crew-truck", "distance": "30", "distance_unit": "mi", "round_trip": "yes"},
    "electricity": {"quantity": "900", "unit": "kWh", "date_from": "2026-05-16"},
    "water": {"quantity": "12", "unit": "m3", "sewer_share": "80%"},
    "material": {"item": "concrete", "quantity": "18", "unit": "t", "sea_distance": "900", **HAUL},
    "equipment": {"quantity": "8", "power_kw": "1,5"},
    "burn": {"quantity": "40", "unit": "kg"},
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_has_a_form_that_prices_as_calc_does(site, manager, kind):
    form = Visitor(manager).open(f"{TODAY}{kind}/")
    typed = TYPED[kind] | ({"item": form.options["item"][1]} if kind == "burn" else {})
    assert typed.keys() - {"round_trip"} <= form.values.keys()

    saved = form.send(**typed)

    expected = calc({"kind": kind, "date": "2026-06-15", **typed})
    assert (site.totals().entries, site.totals().total_kg) == (1, expected.total_kg)
    assert f"Saved: {expected.total_kg:,.1f} kg CO₂e" in saved.text


def test_a_form_sent_ten_times_is_one_entry(site, worker):
    form = Visitor(worker).open(f"{TODAY}fuel/")
    answers = [form.send(quantity="100") for _ in range(10)]
    assert Entry.objects.count() == 1
    assert all("Saved" in answer.text for answer in answers)


def test_a_saved_form_sent_with_another_number_asks_before_logging_it(site, worker):
    form = Visitor(worker).open(f"{TODAY}fuel/")
    form.send(quantity="100")
    asked = form.send(quantity="80")
    assert "already saved with other values" in asked.text
    assert Entry.objects.count() == 1
    asked.send()
    assert Entry.objects.count() == 2


def test_a_refused_form_keeps_what_was_typed(site, worker):
    refused = Visitor(worker).open(f"{TODAY}fuel/").send(quantity="lots", reference="D-7")
    assert "“lots” is not a number" in refused.text
    assert (refused.values["quantity"], refused.values["reference"]) == ("lots", "D-7")
    assert not Entry.objects.exists()


def test_a_form_remembers_the_asset_unit_and_route_but_not_the_number(site, manager):
    site.log(
        {"kind": "waste", "date": "2026-06-12", **TYPED["waste"], "unit": "tonnes", "carrier": "Haul Co"}
    )
    site.log(fill(unit="us gallons", asset="Digger"))
    visitor = Visitor(manager)
    fuel, waste = (visitor.open(f"{TODAY}{kind}/").values for kind in ("fuel", "waste"))
    assert (fuel["asset"], fuel["unit"], fuel["quantity"], fuel["date"]) == (
        "Digger",
        "us_gal",
        "",
        "2026-06-15",
    )
    assert HAUL.items() | {("unit", "t"), ("carrier", "Haul Co"), ("reference", "")} <= waste.items()


def test_a_form_offers_only_what_the_project_can_price_recently_used_first(site, worker):
    site.log({"kind": "material", "date": "2026-06-12", "item": "stone", "quantity": 1, "unit": "t"})
    form = Visitor(worker).open(f"{TODAY}material/")
    assert form.options["item"][:2] == ["", "stone"]
    assert "diesel" not in form.options["item"]
    assert "kWh" not in form.options["unit"]


def test_a_label_opens_its_meter_with_the_reading_before(site, worker):
    site.log_all([reading(5420, "2026-06-01"), reading(7, "2026-06-02", asset="Crane")])
    form = Visitor(worker).open(f"{TODAY}meter/?asset_id={Asset.objects.get(name='Main').pk}")
    assert form.values["asset"] == "Main"
    assert "Last reading: 5,420 kWh on 1 Jun 2026" in form.text


def test_a_lower_reading_points_to_the_field_that_explains_it(site, worker):
    site.log(reading(5420, "2026-06-01"))
    refused = Visitor(worker).open(f"{TODAY}meter/").send(quantity="3")
    assert "“Why is it lower?”" in refused.text
    assert "Saved" in refused.send(meter_change="replaced").text


def test_an_unusual_value_is_asked_about_and_then_saved(site, worker):
    site.log_all([fill(100), fill(110), fill(90)])
    asked = Visitor(worker).open(f"{TODAY}fuel/").send(quantity="1200")
    assert "about 12 times" in asked.text
    assert Entry.objects.count() == 3
    asked.send(confirmed="yes")
    assert Entry.objects.get(position=4).is_unusual


def test_undo_is_a_void_however_often_it_is_pressed(site, worker):
    saved = Visitor(worker).open(f"{TODAY}fuel/").send(quantity="100")
    assert ["Undone" in saved.send("undo").text for _ in range(2)] == [True, True]
    assert list(Entry.objects.order_by("position").values_list("action", flat=True)) == ["log", "void"]
    assert site.totals().total_kg == 0


def test_a_form_filled_in_by_one_person_is_not_saved_as_another(site, worker, manager):
    form = Visitor(worker).open(f"{TODAY}fuel/")
    form.client.force_login(manager)
    assert "Someone else filled this in" in form.send(quantity="100").text
    assert not Entry.objects.exists()


def test_a_docket_is_checked_by_its_content(site, worker):
    form = Visitor(worker).open(f"{TODAY}fuel/")
    refused = form.send(quantity="100", evidence=SimpleUploadedFile("docket.jpg", b"<script>"))
    assert "not a whole JPEG" in refused.text
    refused.send(evidence=SimpleUploadedFile("docket.pdf", PDF))
    assert [file["media_type"] for file in Entry.objects.get().evidence] == ["application/pdf"]


def test_the_last_working_day_is_repeated_after_review(site, manager):
    friday = "2026-06-12"
    trip = {"kind": "trip", "date": friday, **TYPED["trip"]}
    site.log_all([fill(100, friday, reference="D-1"), fill(50, friday), trip, reading(10, friday)])
    review = Visitor(manager).open(f"{TODAY}repeat/")
    assert Entry.objects.count() == 4

    for _ in range(2):
        review.send(**{"1-quantity": "130", "2-repeat": None})

    repeated = Entry.objects.filter(date="2026-06-15").order_by("position")
    assert [(e.kind, e.typed.get("quantity"), e.reference) for e in repeated] == [
        ("fuel", "130", ""),
        ("trip", None, ""),
    ]


def test_a_bad_row_stops_the_whole_repeat(site, manager):
    site.log_all([fill(100, "2026-06-14"), fill(50, "2026-06-14")])
    refused = Visitor(manager).open(f"{TODAY}repeat/").send(**{"2-quantity": "-5"})
    assert "cannot be negative" in refused.text
    assert Entry.objects.count() == 2


def test_a_us_project_starts_in_us_units(site, worker):
    Project.objects.update(units="us")
    visitor = Visitor(worker)
    assert visitor.open(f"{TODAY}fuel/").values["unit"] == "us_gal"
    assert visitor.open(f"{TODAY}trip/").values["distance_unit"] == "mi"


def test_today_lists_the_meters_that_are_due(site, worker):
    site.log_all([reading(1, "2026-06-05"), reading(1, "2026-06-14", asset="Crane")])
    today = Visitor(worker).open(TODAY).text
    assert "Main Last read on 5 June 3 days late" in today
    assert "Crane" not in today


def test_a_correction_changes_only_what_was_changed(site, manager):
    Zone.objects.create(project=site.project, name="Block A")
    old = site.log(fill("100.0", unit="litres", asset="digger", zone="block a", operator="Third party"))
    form = Visitor(manager).open("/projects/tower/entries/1/correct/")
    assert "This changes nothing" in form.send(reason="Misread").text

    shown = form.send(quantity="10", reason="Misread")

    assert Entry.objects.get(position=2).typed == old.typed | {"quantity": "10"}
    assert "Quantity: 100.0 → 10" in shown.text
    assert site.totals().total_kg == old.co2e_kg / Decimal(10)


def test_correcting_an_assumed_distance_keeps_the_rest_of_the_haul_as_shown(site, manager):
    site.log({"kind": "waste", "date": "2026-06-12", "item": "acm-friable", "quantity": 1, "unit": "t"})
    Visitor(manager).open("/projects/tower/entries/1/correct/").send(distance="30", reason="Measured")
    assert site.totals().by_source["waste-haul"] == 30 * 2 * Decimal("3.2")


def test_a_correction_keeps_an_asset_that_is_no_longer_in_use(site, manager):
    site.log(fill(asset="Old digger"))
    Asset.objects.update(is_active=False)
    form = Visitor(manager).open("/projects/tower/entries/1/correct/")
    assert form.values["asset"] == "Old digger"


def test_site_staff_void_their_own_entries_and_nobody_elses(site, worker):
    site.log(fill())
    visitor = Visitor(worker)
    visitor.open(f"{TODAY}fuel/").send(quantity="5")
    assert visitor.open("/projects/tower/entries/1/void/").status == 403
    assert (
        "no longer counts" in visitor.open("/projects/tower/entries/2/void/").send(reason="Wrong site").text
    )
    assert site.totals().entries == 1
