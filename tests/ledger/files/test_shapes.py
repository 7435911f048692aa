"""The shapes that suppliers send: fuel cards, bills, readings sheets and interval data."""

from datetime import datetime, time, timedelta
from decimal import Decimal

import pytest

from ledger.calc.book import FactorBook, FactorSet
from ledger.calc.factors import Factor
from ledger.calc.reading import Reader
from ledger.files.calculating import calculate_file
from ledger.files.options import Options
from tests.support.files import (
    as_csv,
    as_xlsx,
    calculate,
    entries_in,
    problems_in,
    remarks_on,
    supplier_file,
    values_in,
)

GAS = {"item": "natural-gas", "unit": "therm"}
CARD = """Transaction Date,Time,Card No,Vehicle,Mileage,Site,Product,Quantity,Unit Price,Amount,Receipt
13/03/2026,08:00,7001,AB12 CDE,1204511,Total A40,Diesel,50.5,1.42,71.71,901
13/03/2026,08:30,7001,AB12 CDE,,Total A40,Car Wash,1,8.00,8.00,902
13/03/2026,09:00,7002,XY34 ZZZ,88,Total A40,ULSD,20,1.42,28.40,903
"""


@pytest.mark.parametrize(
    ("name", "options", "count", "total"),
    [
        ("uk-halfhourly-long.csv", {}, 10, "4468.5"),
        ("uk-halfhourly-long.csv", {"map": {"date": ["ReadDatetime"], "quantity": ["kWh"]}}, 10, "4468.5"),
        ("uk-halfhourly-long.csv", {"set": {"kind": "meter", "item": "grid"}}, 10, "4468.5"),
        ("uk-halfhourly-wide-sheffield.csv", {"country": "GB"}, 2, "1099.849"),
        ("uk-halfhourly-wide-sheffield.csv", {"country": "GB", "map": {"quantity": ["kWh"]}}, 2, "1099.849"),
        (
            "uk-halfhourly-wide-sheffield.csv",
            {"country": "GB", "map": {"quantity": ["kWh_*"]}},
            2,
            "1099.849",
        ),
        ("gasbills-national-grid.csv", {}, 38, "3935"),
        ("gasbills-national-grid.csv", {"map": {"kind": ["TYPE"]}}, 38, "3935"),
        ("gasbills-national-grid.csv", {"set": {"kind": "fuel", **GAS}}, 38, "3935"),
        ("gasbills-eversource.csv", {"set": GAS}, 36, "3354"),
        (
            "gasbills-eversource.csv",
            {"set": GAS, "map": {"date": ["Read Date"]}, "country": "GB"},
            36,
            "3354",
        ),
    ],
)
def test_real_exports_give_their_control_totals(name, options, count, total):
    quantities = values_in(supplier_file(name).read_bytes(), "quantity", **options)
    assert (len(quantities), sum(map(Decimal, quantities))) == (count, Decimal(total))


def test_a_fuel_card_needs_its_unit_and_its_words_settled():
    assert [problem.rows for problem in calculate(CARD, set={"unit": "L"}).problems] == [[3], [4]]
    options = {"set": {"unit": "L"}, "skip": {"product": ["car wash"]}, "items": {"ulsd": "diesel"}}
    fill = {"kind": "fuel", "date": "2026-03-13", "unit": "L"}
    assert entries_in(CARD, **options) == [
        fill | {"item": "Diesel", "quantity": "50.5", "asset": "AB12 CDE", "reference": "901"},
        fill | {"item": "diesel", "quantity": "20", "asset": "XY34 ZZZ", "reference": "903"},
    ]
    assert "Row 3: Left out as asked: Product is “Car Wash”." in remarks_on(CARD, **options)


def test_fills_at_regular_times_are_not_intervals():
    assert "interval" not in remarks_on(CARD)
    assert problems_in(CARD)[0] == "Row 2, field unit: The file has no column for this. Fill in “Unit”."


def test_money_is_never_taken_for_the_quantity():
    assert "which column holds the quantity" in problems_in("Date,Product,Amount\n2026-03-10,Diesel,71.71")[0]


@pytest.mark.parametrize(
    ("content", "amounts"),
    [
        ("Date,Unit,Product,Total,Gallons\n3/13/2026,T-12,Diesel,105,30", [("30", "Gallons")]),
        ("Date,Fuel,Amount\n3/13/2026,Diesel,120 L", [("120", "L")]),
        ("Date,Material,Gross (t),Tare (t),Net (t)\n3/13/2026,Sand,30,10,20", [("20", "t")]),
        ("Read Date,Usage (CCF),Usage (Therms)\n3/13/2026,100,103", [("103", "Therms")]),
        ("From,To,Day kWh,Night kWh,Total kWh\n2/1/2026,2/28/2026,100,50,150", [("150", "kWh")]),
        ("Bill From,Bill To,Day kWh,Night kWh\n2/1/2026,2/28/2026,100,50", [("100", "kWh"), ("50", "kWh")]),
    ],
)
def test_the_quantity_is_found_among_other_numbers(content, amounts):
    assert values_in(content, "quantity", "unit", country="US") == amounts


def test_a_flag_beside_each_half_hour_is_no_field():
    slots = [cell for slot in range(48) for cell in (f"{slot // 2}:{slot % 2 * 30:02}", "Type")]
    rows = [
        ["ID", "MPAN", "Date", *slots],
        *(["s", "7", f"2026-03-0{day}", *[1, "A"] * 48] for day in (1, 2)),
    ]
    assert values_in(as_csv(rows), "item", "quantity") == [("grid", "48")] * 2


def test_three_different_fills_on_one_day_are_three_entries():
    rows = "".join(f"2026-03-10 08:{minute},Diesel,{minute}\n" for minute in (10, 20, 30))
    assert values_in(f"Date,Product,Litres\n{rows}", "quantity") == ["10", "20", "30"]


def test_a_value_that_matches_two_items_is_a_question():
    twins = [Factor("s", "1", key, key, "fuel", "L", {"co2e": Decimal(1)}, aliases=("oil",)) for key in "ab"]
    reader = Reader(FactorBook([FactorSet("s", twins)]), None)
    totals, (problem,) = calculate_file(b"Date,Product,Litres\n2026-03-10,Oil,5", Options(), reader)
    assert (totals.entries, problem.column, problem.remedy) == (0, "Product", "items")
    assert "Do you mean a or b?" in problem.message


@pytest.mark.parametrize(
    "content",
    [
        "Bill date,Period start,Period end,Previous reading,Reading,Usage (therms)\n2026-03-20,2026-02-11,2026-03-12,5,35,30",  # noqa: E501
        "End Date,Days In Bill,Meter Read,Read Type,Usage (Therms),Usage (Cost)\n2026-03-12,30,35,ACTUAL,30,$9.00",  # noqa: E501
    ],
)
def test_a_bill_is_spread_over_its_period(content):
    assert list(calculate(content).totals.by_month.values()) == [18, 12]


def test_a_sheet_with_a_column_for_each_meter():
    content = "Date,Site main (kWh),Water (m3)\n2026-01-31,100,5\n2026-02-28,400,\n2026-03-31,450,9\n"
    assert values_in(content, "kind", "asset", "item", "quantity") == [
        ("meter", "Site main", "grid", "100"),
        ("meter", "Water", "water", "5"),
        ("meter", "Site main", "grid", "400"),
        ("meter", "Site main", "grid", "450"),
        ("meter", "Water", "water", "9"),
    ]
    assert "taken as meter readings" in remarks_on(content)


def test_two_dozen_numbered_meters_are_not_a_days_intervals():
    content = as_csv([["Date", *(f"Cabin {number}" for number in range(24))], ["2026-01-31", *[5] * 24]])
    assert len(set(values_in(content, "asset", set={"kind": "meter", "unit": "kWh"}))) == 24


def test_readings_under_from_and_to_are_not_dates():
    assert values_in("Date,From,To,Usage (kWh)\n2026-01-31,44000,44100,100", "date") == ["2026-01-31"]


def test_readings_that_could_be_amounts_are_a_question():
    content = "Date,Cabins,Crane\n2026-01-31,100,5\n"
    assert "readings or amounts used" in problems_in(content, set={"unit": "kWh"})[0]
    assert values_in(content, "asset", set={"kind": "meter", "unit": "kWh"}) == ["Cabins", "Crane"]


def test_a_falling_reading_names_its_meters_column():
    content = "Meter readings\nDate,Cabins kWh,Crane kWh\n2026-01-31,100,50\n2026-02-28,200,5\n"
    assert problems_in(content)[0].startswith("Row 4, column “Crane kWh” (quantity): This is lower")


def test_a_sheet_with_a_column_for_each_supply():
    content = (
        "Month,Diesel (L),Electricity (kWh),Cost\nJan 2026,10,300,9\nFeb 2026,20,200,9\nMar 2026,30,250,9\n"
    )
    assert values_in(content, "kind", "quantity")[:2] == [("fuel", "10"), ("electricity", "300")]


def test_a_bill_and_readings_for_the_same_days_are_warned_of():
    content = """date,date_from,kind,item,quantity,unit,asset
2026-01-31,,meter,grid,0,kWh,Main
2026-02-28,,meter,grid,9,kWh,Main
2026-02-28,2026-02-01,electricity,grid,9,kWh,Main"""
    assert "Row 4: A bill and readings of Main both cover 2026-02-01 to 2026-02-28" in remarks_on(content)


def half_hours(first, count=96, meter="A"):
    start = datetime.fromisoformat(first)
    return [[meter, start + timedelta(minutes=30 * step), 1] for step in range(count)]


@pytest.mark.parametrize("first", ["2026-02-28 00:00", "2026-02-28 00:30"])
def test_times_may_start_or_end_their_half_hours(first):
    rows = [["MPAN", "Timestamp", "kWh"], *half_hours(first)[::-1], *half_hours(first, 48, "B")]
    expected = [("A", "2026-02-28", "48"), ("A", "2026-03-01", "48"), ("B", "2026-02-28", "48")]
    assert values_in(as_csv(rows), "asset", "date", "quantity") == expected
    assert values_in(as_xlsx({"HH": rows}), "asset", "date", "quantity") == expected


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Date,Start Time,End Time", lambda at: f"{at:%Y-%m-%d,%H:%M},{at + timedelta(minutes=29):%H:%M}"),
        ("Start,End", lambda at: f"{at:%Y-%m-%dT%H:%M:00+01:00},{at + timedelta(minutes=30)}"),
        ("Date,Period", lambda at: f"{at:%Y-%m-%d},{at.hour * 2 + at.minute // 30 + 1}"),
        ("Date,Time", lambda at: f"{at:%Y-%m-%d},{at.hour + (at.minute + 30) // 60}:{30 - at.minute:02}"),
    ],
)
def test_times_in_columns_of_their_own(headings, cells):
    rows = "".join(f"{cells(at)},1,7\n" for _, at, _ in half_hours("2026-02-28 00:00"))
    content = f"{headings},Consumption (kWh),Export (kWh)\n{rows}"
    assert values_in(content, "date", "quantity") == [("2026-02-28", "48"), ("2026-03-01", "48")]


def test_repeated_intervals_count_once_except_when_the_clocks_go_back():
    headings, day = ["Meter", "Start", "kWh"], half_hours("2025-10-26 00:00", 48)
    assert values_in(as_csv([headings, *day, *day]), "quantity") == ["48"]
    assert values_in(as_csv([headings, *day, *day[2:4]]), "quantity") == ["50"]
    assert "another amount" in problems_in(as_csv([headings, *day, ["A", day[20][1], 9]]))[0]


def test_a_register_read_every_half_hour_gives_a_reading_a_day():
    rows = [[meter, at, 100 + step] for step, (meter, at, _) in enumerate(half_hours("2026-02-28 00:00", 97))]
    readings = values_in(as_csv([["Meter", "Timestamp", "Reading (kWh)"], *rows]), "kind", "date", "quantity")
    assert readings == [
        ("meter", "2026-02-27", "100"),
        ("meter", "2026-02-28", "148"),
        ("meter", "2026-03-01", "196"),
    ]


@pytest.mark.parametrize(
    "label",
    [
        lambda slot: f"{slot // 2:02}:{slot % 2 * 30:02}",
        lambda slot: f"HH{slot + 1:02}",
        lambda slot: slot + 1,
        lambda slot: time((slot + 1) // 2 % 24, (slot + 1) % 2 * 30),
    ],
)
def test_a_row_of_half_hours_is_one_day(label):
    headings = ["MPAN", "Date", "Total kWh", *(label(slot) for slot in range(48))]
    whole, part = ["7", "2026-03-01", 96, *[2] * 48], ["7", "2026-03-02", 94, "", *[2] * 47]
    content = as_csv([headings, whole, whole, part, ["7", "2026-03-03"]])
    assert values_in(content, "kind", "quantity") == [("electricity", "96"), ("electricity", "94")]
    remarks = remarks_on(content)
    assert "Row 3: Left out: it repeats" in remarks
    assert "Row 4: Some of this day's intervals are missing" in remarks
    assert "Row 5: Left out: all its intervals are blank." in remarks


def test_a_gas_meters_kwh_are_not_electricity():
    content = as_csv([["MPRN", "Timestamp", "kWh"], *half_hours("2026-02-28 00:30", 48)])
    assert values_in(content, "kind", "item", "quantity") == [("fuel", "natural-gas", "48")]
