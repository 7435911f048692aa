"""Projects, and their assets, zones and members."""

import pytest

from tests.support.api import client_for, problems
from tests.support.ledgers import fill

PROJECTS = "/api/v1/projects/"
TOWER = f"{PROJECTS}tower/"
NEW = {"code": "depot", "name": "Depot", "timezone": "Europe/London", "country": "GB", "factor_sets": ["rcp"]}


def test_an_admin_opens_a_project(admin):
    sent = NEW | {"factor_year": 2002, "report_recipients": ["client@example.org"]}
    api = client_for(admin)
    assert api.post(PROJECTS, sent).status_code == 201
    assert api.get(f"{PROJECTS}depot/").json().items() >= sent.items()


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("code", "TOWER"),
        ("code", "a/b"),
        ("name", ""),
        ("timezone", "London"),
        ("country", "Britain"),
        ("factor_sets", ["unknown"]),
        ("factor_year", 26),
        ("grid", "nowhere"),
        ("colour", "red"),
    ],
)
def test_a_bad_setting_is_named(admin, project, field, value):
    assert {name for name, _ in problems(client_for(admin).post(PROJECTS, NEW | {field: value}))} == {field}


def test_null_leaves_an_optional_setting_blank(admin):
    sent = NEW | dict.fromkeys(["country", "factor_year", "report_recipients"])
    made = client_for(admin).post(PROJECTS, sent).json()
    assert (made["country"], made["factor_year"], made["report_recipients"]) == ("", None, [])


def test_a_bad_value_in_a_list_is_named_by_its_row(admin):
    sent = NEW | {"report_recipients": ["client@example.org", "nobody"]}
    assert problems(client_for(admin).post(PROJECTS, sent)) == [("report_recipients", 2)]


def test_people_see_only_their_own_projects(api, other_project):
    assert [each["code"] for each in api.get(PROJECTS).json()["results"]] == ["tower"]
    assert api.get(f"{PROJECTS}bypass/").json() == api.get(f"{PROJECTS}nothing/").json()


def test_a_change_of_settings_is_logged_and_the_code_is_fixed(api, project):
    assert api.patch(TOWER, {"report_day": 5}).json()["report_day"] == 5
    assert project.changes.values_list("subject", "before", "after")[0] == ("report_day", 3, 5)
    assert problems(api.patch(TOWER, {"code": "spire"})) == [("code", None)]


def test_an_assets_settings_fill_the_blanks_of_its_entries(api):
    api.post(f"{TOWER}zones/", {"name": "East"})
    meter = {
        "name": "Main",
        "kind": "meter",
        "item": "grid",
        "unit": "kWh",
        "multiplier": "40",
        "zone": "East",
    }
    added = api.post(f"{TOWER}assets/", meter)
    readings = [{"kind": "meter", "asset": "Main", "date": f"2007-03-0{n}", "quantity": n} for n in (1, 2)]
    api.post(f"{TOWER}entries/", readings)

    assert (added.status_code, api.get(f"{TOWER}assets/").json()["results"]) == (201, [added.json() | meter])
    assert api.get(f"{TOWER}totals/").json()["by_zone"] == {"East": "22.8"}
    changed = api.patch(f"{TOWER}assets/{added.json()['id']}/", {"zone": None, "is_active": False})
    assert changed.json() == added.json() | {"zone": None, "is_active": False}


@pytest.mark.parametrize(
    ("field", "value"),
    [("name", "DIGGER"), ("kind", "crane"), ("multiplier", 0), ("zone", "West"), ("unit", "buckets")],
)
def test_a_bad_asset_is_named(api, site, field, value):
    site.log(fill(asset="Digger"))
    response = api.post(f"{TOWER}assets/", {"name": "Main", "kind": "meter", field: value})
    assert problems(response) == [(field, None)]


def test_a_zone_can_be_renamed_until_an_entry_names_it(api, site):
    zone = f"{TOWER}zones/{api.post(f'{TOWER}zones/', {'name': 'Est'}).json()['id']}/"
    assert api.patch(zone, {"name": "East"}).json()["name"] == "East"
    site.log(fill(zone="East"))
    assert problems(api.patch(zone, {"name": "West"})) == [("name", None)]


def test_another_projects_records_cannot_be_reached_by_id(api, other_project, outsider):
    asset = other_project.assets.create(name="Digger", kind="plant")
    zone = other_project.zones.create(name="East")
    for route in (f"assets/{asset.pk}/", f"zones/{zone.pk}/", f"members/{outsider.pk}/"):
        assert api.patch(TOWER + route, {}).status_code == 404


def test_a_member_is_invited_changed_and_removed(api, outsider, mailoutbox):
    theirs = client_for(outsider)
    added = api.post(f"{TOWER}members/", {"email": "Outsider@example.org", "role": "viewer"})
    member = f"{TOWER}members/{added.json()['id']}/"
    assert (added.status_code, [mail.to for mail in mailoutbox]) == (201, [[outsider.email]])
    assert theirs.post(f"{TOWER}entries/", fill()).status_code == 403

    api.patch(member, {"role": "site"})
    assert [each["role"] for each in api.get(f"{TOWER}members/").json()["results"]] == ["manager", "site"]
    assert theirs.post(f"{TOWER}entries/", fill()).status_code == 201

    assert api.delete(member).status_code == 204
    assert theirs.get(TOWER).status_code == 404


def test_the_last_manager_cannot_leave(api, manager):
    assert problems(api.delete(f"{TOWER}members/{manager.pk}/")) == [("role", None)]
