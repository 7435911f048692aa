"""Files that could be read to a plausible wrong total."""

import io

import openpyxl
import pytest

from tests.support.files import problems_in, remarks_on, values_in

DIESEL = {"item": "diesel", "unit": "L"}
READINGS = {"kind": "meter", "item": "grid", "unit": "kWh"}
BILL = "From,To,Meter,Previous reading,Present reading{}\n2026-01-01,2026-01-31,A,1000,1500{}\n"


def workbook(**sheets):
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "given", "words"),
    [
        ("date,item,unit,quantity\n2026-01-01,diesel,L,9,99\n", {}, "9,99 is one number"),
        ("Date,Litres,Notes\n2026-01-01,1,250,\n", DIESEL, "1,250 is one number"),
        ("Date,Diesel (L)\n2026-01-01,1\n2026-01-02,2\n\nDate,kWh\n2026-01-31,5000\n", {}, "Another table"),
        (BILL.format("", ""), {"kind": "electricity", "unit": "kWh"}, "holds a meter's readings"),
    ],
)
def test_it_is_refused(content, given, words):
    assert words in str(problems_in(content, set=given))


def test_a_formula_with_no_value_is_not_a_blank():
    content = workbook(Log=[["Date", "Diesel (L)", "kWh used"], ["2026-01-01", "=2*3", 5]])
    assert "no saved value" in str(problems_in(content, map={"quantity": ["B,C"]}))


@pytest.mark.parametrize(
    ("content", "given", "quantities"),
    [
        (BILL.format(",Billed kWh", ",500"), {"kind": "electricity"}, ["500"]),
        (BILL.format(",Billed kWh", ",500"), {}, ["500"]),
        ("Date,Meter,Reading,Usage\n2026-01-01,A,1500,500\n", READINGS, ["1500"]),
        ("From,To,Meter,Day usage (kWh),Night kWh\n2026-01-01,2026-01-31,A,7,3\n", {}, ["7", "3"]),
        ("From,To,Gas (therms),Gas (ccf)\n2026-01-01,2026-01-31,104,100\n", {}, ["104"]),
        ("Date,Fuel drawn,Net,Gross\n2026-01-01,50,20,24\n", DIESEL, ["50"]),
        ("Date,Diesel,Hours\n2026-01-01,50,5\n", DIESEL, ["50"]),
        ("Date,Litres\n2026-01-01,50\n2026-01-02,5\n\nDate,Signed\n", DIESEL, ["50", "5"]),
        ("Date,Litres,Cost\n2026-01-01,50,70,\n", DIESEL, ["50"]),
        ("일자,품목,수량,단위\n2026-01-03 오후 3:00,경유,50,L\n", {}, ["50"]),
    ],
)
def test_the_right_columns_count(content, given, quantities):
    assert values_in(content, "quantity", set=given) == quantities


@pytest.mark.parametrize(
    ("content", "given", "kind"),
    [
        ("Month,Electricity (kWh)\nJan 2026,100\nFeb 2026,200\nMar 2026,300\n", {}, "electricity"),
        ("Month,Electricity (kWh)\n" + "".join(f"2025-0{n},{n}00\n" for n in range(1, 7)), {}, "meter"),
        ("Date,Digger,Dumper\n2026-01-01,5,2\n2026-01-02,6,3\n2026-01-03,7,4\n", DIESEL, "fuel"),
        ("Date,Cabins (kWh),Water (L)\n2026-01-01,5,2\n2026-01-02,6,3\n2026-01-03,7,4\n", {}, "meter"),
    ],
)
def test_rising_numbers_are_not_always_readings(content, given, kind):
    assert set(values_in(content, "kind", set=given)) == {kind}


@pytest.mark.parametrize("names", ["M1,M2,M3", "Office,Plant,Crane"])
def test_a_meter_may_be_named_like_a_unit_or_a_field(names):
    content = f"Date,{names}\n2026-01-01,1,2,3\n2026-01-02,4,5,6\n"
    assert values_in(content, "asset", set=READINGS) == names.split(",") * 2


def test_a_sheets_name_gives_its_item_or_meter_but_a_month_or_a_total_does_not():
    fills, readings = [["Date", "Litres"], ["2026-01-01", 5]], [["Date", "Reading (kWh)"], ["2026-01-01", 5]]
    content = workbook(Diesel=fills, Crane=readings, Total=fills)
    assert values_in(content, "item", "asset") == [("diesel", ""), ("grid", "Crane")]
    assert "field asset" in str(problems_in(workbook(January=readings)))


def test_a_set_unit_that_contradicts_the_heading_is_pointed_out():
    remarks = remarks_on("Date,Litres\n2026-01-01,5\n", set=DIESEL | {"unit": "us_gal"})
    assert "in place of the heading's “Litres”" in str(remarks)


def test_an_unused_column_of_an_item_is_pointed_out():
    assert "diesel were not counted" in str(remarks_on("Date,Diesel (L),kWh\n2026-01-01,5,7\n"))
