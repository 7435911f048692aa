from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledger.models import Head
from ledger.planning.in_project import items_in_use, project_what_if
from projects.access import Access
from projects.models import Project
from tests.support.estimates import VIRGIN_METALS, estimate, rounded, tonnes
from tests.support.ledgers import NOW, Site, calc, case_rows, fill, make_project, reading, refusal


def delivery(item="concrete", quantity=10, **fields):
    route = {"vehicle": "truck", "distance": 20, "distance_unit": "km"}
    return (
        {"kind": "material", "date": "2026-03-10", "item": item, "quantity": quantity, "unit": "t"}
        | route
        | fields
    )


def difference(entries, **changes):
    return Decimal(
        estimate("what-if", file=entries, factors="hk-2008,rcp", **changes)["what_if"]["difference_kg"]
    )


def what_if(site, **changes):
    return project_what_if(site.project, changes, totals=site.totals(), now=NOW).as_json()["what_if"]


def test_a_distance_changes_for_one_item_or_for_all_that_a_vehicle_carries():
    entries = [delivery(), delivery("sand", distance=20, distance_unit="mi")]
    assert difference(entries, distance={"concrete": 30}) == Decimal("15.9")
    assert difference(entries, distance={"sand": "20 mi"}) == 0
    assert rounded(difference(entries, distance={"truck": 0})) == "-82.98"
    assert difference(entries, sea_distance={"concrete": 1000}) == 165


def test_a_vehicle_changes_everywhere_or_for_one_item():
    trip = {"kind": "trip", "vehicle": "crew-truck", "distance": 100, "distance_unit": "mi"}
    assert difference([trip], swap={"crew-truck": "decon-trailer"}) == Decimal("58.1")
    entries = [delivery(), delivery("sand")]
    assert difference(entries, carry_by={"sand": "ship"}) == Decimal("-28.5")
    assert difference(entries, swap={"truck": "ship"}) == -57


def test_a_vehicle_priced_by_the_trip_in_place_of_one_priced_by_load_gets_a_warning():
    result = estimate(
        "what-if", file=[delivery()], factors="hk-2008,rcp", carry_by={"concrete": "crew-truck"}
    )
    assert "priced by the trip" in result["warnings"][-1]


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({}, "Say what to change"),
        ({"swap": {"glass": "sand"}}, "No entry uses glass"),
        ({"swap": {"concrete": "unobtainium"}}, "There is no factor"),
        ({"swap": {"concrete": "diesel"}}, "is a fuel"),
        ({"swap": ["concrete"]}, "Give both"),
        ({"distance": {"diesel": 5}}, "No entry has a journey for diesel"),
        ({"carry_by": {"concrete": "sand"}}, "needs a vehicle"),
    ],
    ids=str,
)
def test_a_change_that_cannot_be_made_is_refused_and_never_shown_as_no_difference(changes, said):
    assert said in refusal(difference, [delivery(), fill()], **changes).message


days = st.sampled_from(["2002-03-10", "2002-09-01", "2003-01-05"])
amounts = st.sampled_from([0, 1, 7, "12.5"])
entries = st.one_of(
    st.builds(
        delivery,
        st.just("rebar-recycled"),
        amounts,
        date=days,
        vehicle=st.sampled_from(["truck", "crew-truck"]),
    ),
    st.builds(fill, amounts, days, kind=st.just("electricity"), item=st.just("grid"), unit=st.just("kWh")),
    st.builds(
        fill, st.integers(0, 9), days, kind=st.just("decon"), item=st.just("ppe-level-c"), unit=st.just("")
    ),
)


@given(st.lists(entries, min_size=1, max_size=12))
def test_the_difference_is_that_of_logging_the_other_items(log):
    others = {"rebar-recycled": "rebar-virgin", "grid": "grid-territory", "ppe-level-c": "ppe-level-b"}
    swapped = [entry | {"item": others[entry["item"]]} for entry in log]
    swap = {entry["item"]: others[entry["item"]] for entry in log}
    assert abs(difference(log, swap=swap) - (calc(*swapped).total_kg - calc(*log).total_kg)) < Decimal(
        "0.002"
    )


def test_one_pekings_ledger_with_virgin_metals_and_nothing_is_written(db, django_assert_max_num_queries):
    site = Site(Access.of_operator(make_project("peking", factor_sets=["hk-2008"], factor_year=2002)))
    site.log_all(case_rows("one-peking.csv"))
    head = Head.objects.values().get()
    with django_assert_max_num_queries(12) as queries:
        result = what_if(site, swap=VIRGIN_METALS)
    assert [tonnes(result[f"{name}_kg"]) for name in ("before", "difference", "after")] == [
        "16,339.40",
        "6,329.75",
        "22,669.15",
    ]
    assert all(query["sql"].split()[0] in ("SELECT", "DECLARE") for query in queries)
    assert Head.objects.values().get() == head


def test_only_the_entries_that_stand_are_changed(site):
    site.void(site.log(delivery("sand")))
    site.correct(site.log(delivery("rebar-recycled", 99)), quantity=1)
    site.log_all([reading(0, "2026-01-31"), reading(1000, "2026-03-31")])
    assert items_in_use(site.project) == {"rebar-recycled", "truck", "grid"}
    assert what_if(site, swap={"rebar-recycled": "rebar-virgin"})["difference_kg"] == "953"
    assert what_if(site, swap={"grid": "grid-territory"})["by_source"] == {"electricity": "130"}


def test_hvo_for_diesel_saves_what_logging_it_would(db):
    site = Site(Access.of_operator(make_project("school", country="GB", factor_sets=["uk-desnz"])))
    site.log_all([fill(400), fill(600, "2025-03-10")])
    hvo = calc(fill(400, item="hvo"), fill(600, "2025-03-10", item="hvo"), sets=["uk-desnz"])
    assert rounded(what_if(site, swap={"diesel": "hvo"})["after_kg"]) == rounded(hvo.total_kg)


def test_a_change_of_factors_since_logging_is_not_counted_as_a_saving(site):
    site.log(reading(0, "2026-01-31") | {"kind": "electricity", "quantity": 1000})
    Project.objects.update(factor_year=2002)
    site.project.refresh_from_db()
    result = what_if(site, swap={"grid": "grid-territory"})
    assert (result["before_kg"], result["difference_kg"]) == ("570", "220")
