"""Each kind against arithmetic done here, from the published factors."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.ledgers import calc, fill, priced, reading, refusal

DIESEL = 2.614 + 0.0000239 * 21 + 0.0000074 * 310


def entry(kind, item="", quantity="", unit="", **fields):
    return {"kind": kind, "date": "2007-03-10", "item": item, "quantity": quantity, "unit": unit, **fields}


def trip(item="crew-truck", **fields):
    return entry("trip", item, **{"distance": 10, "distance_unit": "mi", **fields})


HAUL = {"vehicle": "truck", "distance": 20, "distance_unit": "km"}
POWER = entry("electricity", "", 2, "MWh")
CONCRETE = entry("material", "concrete", 10, "t", **HAUL)
RUBBLE = entry("waste", "construction-waste", 10, "t", **HAUL)
ASBESTOS = entry("waste", "acm-friable", 4000, "lb")


def lines_of(fields):
    (row,) = priced(fields)
    return row.lines


def notes_of(fields, **options):
    (row,) = priced(fields, **options)
    return {note.code for note in row.activity.notes}


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (fill(100), [("fuel", "A5", 100 * DIESEL)]),
        (fill("9,99"), [("fuel", "A5", 9.99 * DIESEL)]),
        (fill(10, unit="imp_gal", item="DERV"), [("fuel", "A5", 45.4609 * DIESEL)]),
        (POWER, [("electricity", "A5", 2000 * 0.57)]),
        (entry("water", "", 100, "m3"), [("water", "A5", 41.37)]),
        (
            entry("water", "", 100, "m3", sewer_share="80%"),
            [("water", "A5", 41.37), ("water", "A5", 80 * 0.1708)],
        ),
        (
            entry("decon", "ppe-level-c", 12, water_litres=100),
            [("materials", "A5", 21.6), ("water", "A5", 0.01708)],
        ),
        (entry("equipment", "", 8, power_kw="1.5"), [("electricity", "A5", 12 * 0.57)]),
        (entry("equipment", "", 8, power_kw=2, counted_elsewhere=True), []),
        (entry("burn", "open-waste", 2, "t"), [("burning", "A5", 2 * (3.48 * 21 + 0.0464 * 310))]),
        (entry("material", "glulam", 1, "t"), [("materials", "A1-A3", -1141)]),
        (entry("material", "disposal-bag", 80, "each"), [("materials", "A5", 44)]),
        (
            CONCRETE | {"sea_distance": 500, "round_trip": "yes", "trips": 3},
            [
                ("materials", "A1-A3", 1700),
                ("deliveries", "A4", 10 * 40 * 0.159),
                ("deliveries", "A4", 10 * 500 * 0.0165),
            ],
        ),
        (RUBBLE, [("waste-disposal", "A5", 0), ("waste-haul", "A5", 10 * 20 * 0.159)]),
        (ASBESTOS | {"distance": 0}, [("waste-disposal", "A5", 36)]),
        (trip(trips=2, round_trip="yes"), [("deliveries", "A5", 40 * 0.503)]),
        (
            trip("", vehicle="crew-truck", distance="16.09344", distance_unit="km"),
            [("deliveries", "A5", 5.03)],
        ),
        (trip("truck", quantity=500, unit="kg"), [("deliveries", "A4", 0.5 * 16.09344 * 0.159)]),
        (trip(counted_elsewhere="yes"), []),
    ],
)
def test_what_an_entry_posts(fields, expected):
    posted = [(line.source, line.module, float(line.co2e_kg)) for line in lines_of(fields)]
    assert posted == [(source, module, pytest.approx(kg)) for source, module, kg in expected]


@pytest.mark.parametrize(
    ("fields", "source", "default", "own", "third_party", "client_of_own"),
    [
        (fill(), "fuel", "1", "1", "3.1", "3.1"),
        (entry("burn", "open-waste", 2, "t"), "burning", "1", "1", "3.1", "3.1"),
        (POWER, "electricity", "2", "2", "3.1", "3.1"),
        (entry("material", "sand", 1, "t"), "materials", "3.1", "3.1", "3.1", "3.1"),
        (trip(), "deliveries", "3.4", "1", "3.4", "3.4"),
        (trip(purpose="business"), "travel", "3.6", "1", "3.6", "3.1"),
        (trip(purpose="commute"), "travel", "3.7", "1", "3.7", "3.1"),
        (RUBBLE, "waste-haul", "3.5", "1", "3.5", "3.4"),
        (trip("hazmat-hauler", purpose="waste"), "waste-haul", "3.4", "1", "3.4", "3.4"),
        (ASBESTOS | {"distance": 0}, "waste-disposal", "3.5", "3.5", "3.5", "3.5"),
        (entry("water", "", 1, "m3"), "water", "3.1", "3.1", "3.1", "3.1"),
        (entry("water", "sewage", 1, "m3"), "water", "3.5", "3.5", "3.5", "3.5"),
    ],
)
def test_the_scope_follows_the_operator_and_the_view(
    fields, source, default, own, third_party, client_of_own
):
    def placed(operator, view="contractor"):
        totals = calc(fields | {"operator": operator}, view=view).as_json()
        assert list(totals["by_source"]) == [source]
        return ".".join([*totals["by_scope"], *totals["by_category"]])

    assert [placed(""), placed("own"), placed("third-party")] == [default, own, third_party]
    assert placed("own", "client") == client_of_own


def test_biogenic_co2_pollutants_and_market_scope_2_stand_beside_the_total():
    totals = calc(entry("burn", "open-waste", 1, "t"), POWER).as_json()
    assert (totals["total_kg"], totals["scope2_market_kg"]) == ("1227.464", "1140")
    assert (totals["biogenic_co2_kg"], totals["pollutants_kg"]["pm10"]) == ("1160", "19")


@pytest.mark.parametrize(
    ("item", "hauler", "miles"),
    [("acm-friable", "hazmat-hauler", 120), ("pcb-incinerated", "high-hazard-hauler", 160)],
)
def test_a_manifest_with_no_distance_takes_the_guides_haul_as_an_estimate(item, hauler, miles):
    _, haul = lines_of(ASBESTOS | {"item": item})
    assert (haul.rate.factor.item, haul.amounts["quantity"], haul.quality) == (hauler, miles, "estimated")


@pytest.mark.parametrize(
    ("year", "pinned", "factor", "stand_in"),
    [
        (2003, None, "0.56", False),
        (2020, None, "0.57", True),
        (1999, None, "0.48", True),
        (2005, 2002, "0.48", False),
    ],
)
def test_the_factor_is_of_the_year_else_the_latest_earlier_else_the_earliest(year, pinned, factor, stand_in):
    (row,) = priced(POWER | {"date": f"{year}-06-01"}, year=pinned)
    assert [(line.rate.co2e, line.rate.stand_in) for line in row.lines] == [(Decimal(factor), stand_in)]


def test_the_first_set_with_the_item_wins():
    assert calc(fill(1), sets=["kr-2013", "hk-2008"]).total_kg == calc(fill(1), sets=["kr-2013"]).total_kg
    assert calc(fill(1), sets=["hk-2008", "kr-2013"]).total_kg == Decimal("2.6167959")


def test_a_bill_takes_each_years_factor_for_its_days_both_ends_included():
    bill = entry("electricity", "", 100, "kWh", date_from="2002-12-29", date="2003-01-07")
    assert list(calc(bill).by_month.values()) == [30 * Decimal("0.48"), 70 * Decimal("0.56")]


@given(litres=st.decimals(0, 10**8, places=4), days=st.integers(1, 900))
def test_a_split_across_months_sums_exactly(litres, days):
    first = date(2026, 3, 10) - timedelta(days)
    assert calc(fill(litres, date_from=first)).total_kg == calc(fill(litres)).total_kg


def test_what_was_assumed_ignored_or_not_posted_is_said():
    assert notes_of(fill("1,250"), country="GB") == {"assumed"}
    assert notes_of(fill(unit="gallons"), country="US") == {"assumed"}
    assert notes_of(trip(distance_unit=""), country="US") == {"assumed"}
    assert notes_of(fill(power_kw=3)) == {"unused"}
    assert notes_of(trip(counted_elsewhere="yes")) == {"not-posted"}
    assert notes_of(entry("material", "glulam", 1, "t")) == {"negative"}
    assert notes_of(ASBESTOS | {"distance": 9, "distance_unit": "mi"}) == {"haul-overlap"}


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        (fill(-1), "quantity", "negative"),
        (fill(" "), "quantity", "blank"),
        (fill("NaN"), "quantity", "not a number"),
        (fill(10**12), "quantity", "too large"),
        (fill(1e30), "quantity", "too large"),
        (fill("1e999"), "quantity", "too large"),
        (fill(999_999_999, unit="m3"), "quantity", "more than any site"),
        (fill("1,250"), "quantity", "could be"),
        (fill(True), "quantity", "not a number"),
        (fill(unit="kWh"), "unit", "priced by volume"),
        (fill(unit="buckets"), "unit", "not a known unit"),
        (fill(unit="gallons"), "unit", "ambiguous"),
        (fill(item="deisel"), "item", "Do you mean diesel?"),
        (fill(item="concrete"), "item", "is a material"),
        (fill(kind="petrol"), "kind", "Use one of"),
        (fill(date="2026-06-16"), "date", "future"),
        (fill(date="2026-02-30"), "date", "not a date"),
        (fill(date="0026-03-10"), "date", "Check the year"),
        (fill(date_from="2026-03-11"), "date_from", "on or before"),
        (fill(operator="us"), "operator", "own or third-party"),
        (fill(note="a\0b"), "note", "control character"),
        (fill(zone="x" * 101), "zone", "Keep it to 100"),
        (fill(litres_used=5), "litres_used", "no such field"),
        (entry("material", "rebar", 1, "t"), "item", "rebar-recycled or rebar-virgin"),
        (CONCRETE | {"vehicle": ""}, "vehicle", "which vehicle"),
        (CONCRETE | {"distance": ""}, "distance", "or 0"),
        (entry("water", "", 1, "m3", sewer_share=80), "sewer_share", "from 0 to 1"),
        (entry("decon", "ppe-level-c", "2.5"), "quantity", "whole number"),
        (entry("equipment", "", 8), "power_kw", "Give the power"),
        (entry("equipment", "", 8, "L", power_kw=2), "unit", "hours"),
        (
            entry("material", "sand", 999_999_999, "t", **HAUL | {"distance": 10**6, "round_trip": "yes"}),
            "quantity",
            "more than any site",
        ),
        (trip("truck"), "quantity", "per tonne-km"),
        (trip(distance=""), "distance", "one way"),
        (trip(distance_unit=""), "distance_unit", "km or mi"),
        (trip(trips="1.5"), "trips", "whole number"),
        (reading(5, "2026-03-01", asset=""), "asset", "blank"),
        (reading(5, "2026-03-01", unit="L"), "unit", "priced by energy"),
    ],
)
def test_bad_input_names_its_field_and_what_to_do(fields, field, words):
    problem = refusal(calc, fields)
    assert problem.field == field
    assert words in problem.message
