from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from ledger.calc.estimates import ESTIMATORS
from ledger.planning.running import LARGEST_SENT_BYTES
from projects.budgets import set_budget
from projects.models import Project
from tests.support.ledgers import NOW, case_path, fill
from tests.support.pages import Visitor

PLAN = "/projects/tower/plan/"


def upload(content):
    return {"file-upload": SimpleUploadedFile("districts.csv", content)}


@pytest.mark.parametrize("key", ESTIMATORS)
def test_each_estimators_example_shows_its_workings_source_and_limits(viewer, key):
    page = Visitor(viewer).open(f"/estimators/{key}/?example")
    assert all(said in page.text for said in ("Workings", ESTIMATORS[key].source, ESTIMATORS[key].limits[0]))
    assert "Use as the budget" not in page.text


def test_bad_input_is_named_and_what_was_typed_is_kept(viewer):
    page = Visitor(viewer).open(f"{PLAN}slate/").send("truck", building_area="120", distance="far", truck="5")
    assert "“far” is not a number" in page.text
    assert page.form("truck")[1]["building_area"] == "120"


def test_a_file_is_kept_while_other_inputs_change(viewer):
    districts = upload(case_path("korea-slate-districts.csv").read_bytes())
    page = Visitor(viewer).open("/estimators/slate/").send("truck", truck="5", **districts)
    assert "47,200.91 t" in page.text
    page = page.send("truck", truck="18")
    assert "Transport, fitted 21,66" in page.text
    assert "or a table of districts" in page.send("truck", **{"file-kept": None}).text


def test_a_file_over_the_limit_is_refused(viewer):
    page = Visitor(viewer).open("/estimators/slate/")
    assert "over 5 MB" in page.send("truck", truck="5", **upload(b"1" * (LARGEST_SENT_BYTES + 1))).text


def test_what_if_on_an_estimate_offers_what_it_uses(viewer):
    page = Visitor(viewer).open("/estimators/building/?example")
    assert "rebar-recycled" in page.options["swap-0-from"]
    assert "rebar-virgin" not in page.options["swap-0-from"]
    page = page.send("floor_area", **{"swap-0-from": "rebar-recycled", "swap-0-to": "rebar-virgin"})
    page = page.send("floor_area", **{"swap-1-from": "aluminium-recycled", "swap-1-to": "aluminium-virgin"})
    assert "+6,329.75 t" in page.text


def test_a_viewer_tries_a_what_if_on_the_ledger(site, viewer):
    assert "Nothing is logged yet" in Visitor(viewer).open(f"{PLAN}what-if/").text
    site.log(fill(1000, kind="electricity", item="grid", unit="kWh"))
    page = Visitor(viewer).open(f"{PLAN}what-if/")
    assert "Say what to change" in page.send().text
    assert "+130.00 kg" in page.send(**{"swap-0-from": "grid", "swap-0-to": "grid-territory"}).text


def test_an_estimate_made_outside_a_project_becomes_its_budget(manager, other_project):
    visitor = Visitor(manager)
    page = visitor.open("/estimators/road/?example")
    assert page.options["project"] == ["tower"]
    attrs, values = page.form("basis")
    form = visitor.open(visitor.client.get(attrs["action"], values).url)
    assert form.values["total_kg"] == "66849.194"
    page = form.send(first_day="2026-01-01", last_day="2027-12-31", reason=values["basis"])
    assert "Revision 1: 66,849.19 t In force" in page.text
    assert "Road life cycle estimate (construction only)" in page.text


def test_the_plan_shows_the_forecast_with_its_method_and_every_revision(site, viewer, mid_june):
    for kg, reason in ((1000, "Tender"), (400, "<b>Cut</b>")):
        days = {"first_day": date(2026, 4, 27), "last_day": date(2026, 8, 4)}
        set_budget(by=site.by, total_kg=Decimal(kg), reason=reason, now=NOW, **days)
    site.log(fill(100, "2026-05-10"))
    text = Visitor(viewer).open(PLAN).text
    for said in (
        "Heading over",
        "Forecast at completion 523.4 kg",
        "divided by 50.0%",
        "Tender",
        "<b>Cut</b>",
    ):
        assert said in text


def test_a_budget_that_is_refused_keeps_its_form(manager):
    page = (
        Visitor(manager)
        .open(f"{PLAN}budget/")
        .send(total_kg="9,5", first_day="2026-05-01", last_day="2026-04-01")
    )
    assert "cannot be before the first" in page.text
    assert page.values["total_kg"] == "9,5"


def test_the_waste_forms_help_offers_only_what_the_project_can_price(worker):
    def form_with(*sets):
        Project.objects.update(factor_sets=list(sets))
        return Visitor(worker).open("/projects/tower/today/waste/").text

    assert "Lead paint debris PCB material" in form_with("rcp")
    assert "PCB material" not in form_with("hk-2008")
    assert "Floor tile" in form_with("hk-2008")


def test_a_metric_project_is_asked_in_metric_units(viewer):
    page = Visitor(viewer).open(f"{PLAN}abatement/")
    assert "Floor tile, m²" in page.text
    assert "reaches 161.5 ft²" in page.send("crew", crew="2", days="1", floor_tile="15").text
    assert "reaches 10,000 ft²" in Visitor(viewer).open(f"{PLAN}abatement/?example").text
