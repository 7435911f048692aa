from decimal import Decimal

import pytest

from ledger.calc.kinds import KINDS
from projects.models import Asset, Project
from tests.support.ledgers import fill, reading
from tests.support.pages import Visitor

SETTINGS = "/projects/tower/settings/"


def test_a_first_project_needs_a_name_and_a_country_and_then_guides_its_manager(admin):
    visitor = Visitor(admin)
    assert "Start with your first site" in visitor.open("/").text

    dashboard = visitor.open("/new-project/").send(name="Mill Lane", country="US", timezone="America/Chicago")

    project = Project.objects.get()
    assert (project.code, project.units) == ("mill-lane", "us")
    assert "Get this project going" in dashboard.text
    today = visitor.open("/projects/mill-lane/today/").text
    assert all(kind.label in today for kind in KINDS.values() if kind.daily)


def test_settings_are_saved_and_only_real_changes_are_logged(project, manager):
    form = Visitor(manager).open(SETTINGS)
    logged = project.changes.count()

    form.send(
        report_day="5", report_recipients="Client@example.org; audit@example.org", floor_area_m2="1 250,5"
    )

    project.refresh_from_db()
    assert (project.report_day, project.floor_area_m2) == (5, Decimal("1250.5"))
    assert [each.email for each in project.recipients.all()] == ["audit@example.org", "client@example.org"]
    assert project.changes.count() == logged + 3
    assert "Report day 3 5" in Visitor(manager).open(f"{SETTINGS}changes/").text


@pytest.mark.parametrize(
    ("field", "value", "said"),
    [
        ("factor_sets", "hk-2008, moon", "no factor set “moon”"),
        ("report_recipients", "nobody", "not an email address"),
        ("report_day", "31", "28"),
        ("contract_value", "1e40", "no more than"),
    ],
)
def test_a_bad_setting_changes_nothing(project, manager, field, value, said):
    assert said in Visitor(manager).open(SETTINGS).send(name="Renamed", **{field: value}).text
    assert Project.objects.get().name == "Tower"


def test_a_meter_is_added_with_its_multiplier_and_gets_a_label(site, manager):
    visitor = Visitor(manager)
    form = visitor.open(f"{SETTINGS}assets/new-meter/")
    assert "measured in a unit such as kWh" in form.send(name="Main", unit="m3").text
    form.send(name="Main", multiplier="40")
    assert "has this name" in form.send(name="MAIN").text

    site.log_all([reading(0, "2026-03-01"), reading(1, "2026-03-02")])

    assert site.project.postings.get().quantity == 40
    labels = visitor.open(f"{SETTINGS}labels/").response.content.decode()
    assert f"/projects/tower/today/meter/?asset_id={Asset.objects.get().pk}" in labels


def test_a_van_first_named_on_a_fill_can_be_made_a_vehicle_whose_trips_post_nothing(site, manager):
    site.log(fill(asset="Van"))
    form = Visitor(manager).open(f"{SETTINGS}assets/{Asset.objects.get().pk}/?kind=vehicle")
    form.send(item="crew-truck", counted_elsewhere="on")
    assert site.log({"kind": "trip", "date": "2026-03-10", "asset": "Van", "distance": 9}).co2e_kg == 0


def test_a_zone_that_entries_carry_keeps_its_name(site, manager):
    visitor = Visitor(manager)
    visitor.open(f"{SETTINGS}zones/").send(name="Block A")
    site.log(fill(zone="Block A"))
    form = visitor.open(f"{SETTINGS}zones/{site.project.zones.get().pk}/")
    assert "cannot change" in form.send(name="Block B").text
    form.send(is_active=None)
    assert not site.project.zones.get().is_active


def test_a_removed_member_is_shut_out_at_once(project, manager, worker):
    on_site = Visitor(worker)
    assert on_site.open("/").path == "/projects/tower/today/"
    Visitor(manager).open(f"{SETTINGS}members/").send(f"members/{worker.pk}/", remove="")
    assert on_site.open("/projects/tower/today/").status == 404


def test_the_last_manager_cannot_step_down(project, manager):
    refused = Visitor(manager).open(f"{SETTINGS}members/").send(f"members/{manager.pk}/", role="viewer")
    assert "A project needs a manager" in refused.text
