"""Dates, numbers and units: settled by the file, else by the country, else asked."""

import pytest

from tests.support.files import as_csv, as_xlsx, calculate, problems_in, remarks_on, values_in


def fills(*amounts, dates=(), unit="L", **dialect):
    days = dates or ["2026-03-10"] * len(amounts)
    rows = [
        (day, "fuel", "diesel", amount, unit)
        for day, amount in zip(days, amounts or [1] * len(days), strict=True)
    ]
    return as_csv([("date", "kind", "item", "quantity", "unit"), *rows], **dialect)


def test_a_decimal_comma_is_never_dropped():
    assert values_in(fills("9,99"), "quantity") == ["9.99"]
    assert values_in(fills("9,99"), "quantity", country="US") == ["9.99"]


def test_a_lone_1_comma_250_is_a_question():
    (problem,) = calculate(fills("40", "1,250")).problems
    assert (problem.rows, problem.column, problem.remedy) == ([3], "quantity", "decimal")
    assert "1250 or 1.250" in problem.message


@pytest.mark.parametrize(("country", "litres"), [("GB", "1250"), ("DE", "1.25")])
def test_the_country_settles_it_and_says_so(country, litres):
    assert values_in(fills("1,250"), "quantity", country=country) == [litres]
    assert f"read as {litres}, as in {country}" in remarks_on(fills("1,250"), country)


@pytest.mark.parametrize(
    ("doubtful", "witness", "country", "litres"),
    [
        ("1,250", "9,99", "GB", "1.25"),
        ("1,250", "9.5", "DE", "1250"),
        ("1,250", "1,000,000", "DE", "1250"),
        ("1.250", "9,99", "GB", "1250"),
        ("1.250", "0.125", "DE", "1.25"),
    ],
)
def test_the_rest_of_the_column_settles_it_before_the_country(doubtful, witness, country, litres):
    content = fills(doubtful, *["5"] * 1200, witness)
    assert values_in(content, "quantity", country=country)[0] == litres
    assert "was read as" not in remarks_on(content, country)


def test_a_column_of_prices_settles_it_too():
    assert values_in("Date;Product;Litres;Cost\n2026-03-10;Diesel;1,250;2,10 €", "quantity") == ["1.25"]


def test_a_point_is_in_doubt_only_where_commas_mark_decimals():
    assert values_in(fills("1.250"), "quantity") == ["1.25"]
    assert "ambiguous" in problems_in(fills("1.250", delimiter=";"))[0]
    assert values_in(fills("1.250", delimiter=";"), "quantity", decimal="comma") == ["1250"]


def test_a_workbooks_own_numbers_are_never_in_doubt():
    rows = [
        ["Date", "Product", "Litres"],
        ["2026-03-10", "Diesel", 1.125],
        ["2026-03-10", "Diesel", 2.1 + 0.2],
    ]
    assert values_in(as_xlsx({"Fuel": rows[:2]}), "quantity", country="DE") == ["1.125"]
    assert values_in(as_xlsx({"Fuel": rows}), "quantity")[1] == "2.3"


@pytest.mark.parametrize(
    "cell", ["", "n/a", "NaN", "inf", "#REF!", "about 5", "-5", "(5)", "1,2,3", "$5", "1e99"]
)
def test_what_is_no_amount_is_a_problem_of_its_row_and_column(cell):
    (problem,) = problems_in(fills("40", cell))
    assert problem.startswith("Row 3, column “quantity”")


def test_an_unquoted_comma_does_not_cut_a_number_short():
    content = "date,item,unit,quantity,note\n2026-03-10,diesel,L,5,\n2026-03-11,diesel,L,1,250,\n"
    assert "If 1,250 is one number" in problems_in(content)[0]


def test_a_day_and_month_that_could_swap_are_one_question():
    (problem,) = problems_in(fills(dates=["03/04/2026", "05/04/2026"]))
    assert problem.startswith("Rows 2, 3, column “date”")
    assert "3 April 2026 or 4 March 2026" in problem


@pytest.mark.parametrize(
    ("dates", "options", "first"),
    [
        (["03/04/2026"], {"country": "GB"}, "2026-04-03"),
        (["03/04/2026"], {"country": "US"}, "2026-03-04"),
        (["03/04/2026"], {"country": "US", "date_order": "dmy"}, "2026-04-03"),
        (["03/04/2026", "13/04/2026"], {"country": "US"}, "2026-04-03"),
        (["03/04/26", "3/14/26"], {"country": "GB"}, "2026-03-04"),
        (["26.03.04"], {"country": "KR"}, "2026-03-04"),
        (["04/04/2026"], {}, "2026-04-04"),
    ],
)
def test_the_order_comes_from_the_user_then_the_column_then_the_country(dates, options, first):
    content = fills(dates=dates)
    assert values_in(content, "date", **options)[0] == first
    assumed = "Dates were read" in remarks_on(content, **options)
    assert assumed == (len(dates) == 1 and list(options) == ["country"])


def test_a_column_of_both_orders_is_refused_whatever_the_country():
    content = fills(dates=["13/04/2026", "04/14/2026"])
    assert "row 2 has “13/04/2026”, but row 3 has “04/14/2026”" in problems_in(content, "GB")[0]
    assert problems_in(content, date_order="dmy")[0].startswith("Row 3, column “date”")


@pytest.mark.parametrize(
    "cell",
    [
        "4th March 2026",
        "Mar. 4, 2026",
        "4 März 2026",
        "4 mars 2026",
        "2026년 3월 4일",
        "2026年3月4日",
        "46085.5",
    ],
)
def test_dates_in_words_and_other_scripts(cell):
    assert values_in(fills(dates=[cell]), "date") == ["2026-03-04"]


@pytest.mark.parametrize("cell", ["Feb 2026", "Feb-26", "2026-02", "01/02/2026 - 28/02/2026"])
def test_a_month_or_a_period_is_spread_over_its_days(cell):
    assert values_in(fills(dates=[cell]), "date_from", "date") == [("2026-02-01", "2026-02-28")]


@pytest.mark.parametrize(
    "cell", ["", "31/02/2026", "4 Mar", "soon", "2026-03-04 25:00", "0001-01-01", "2099-01-01"]
)
def test_what_is_no_date_is_a_problem(cell):
    assert problems_in(fills(dates=["2026-03-04", cell]))[0].startswith("Row 3, column “date”")


def test_gallons_follow_the_country_or_are_asked():
    assert "ambiguous" in problems_in(fills("10", unit="gallons"))[0]
    assert "taken as imp gal" in remarks_on(fills("10", unit="gallons"), "GB")
    assert values_in(fills("10 gal", unit=""), "unit", set={"unit": "us_gal"}) == ["us_gal"]


def test_a_unit_in_the_cell_must_agree_with_its_column():
    assert values_in(fills("120 L", "5litres", unit=""), "quantity", "unit") == [
        ("120", "L"),
        ("5", "litres"),
    ]
    assert "Make them agree" in problems_in(fills("120 kg"))[0]


@pytest.mark.parametrize(
    "heading", ["Quantity (L)", "quantity_l", "Volume [litres]", "Qty in litres", "LITRES"]
)
def test_a_unit_in_the_heading(heading):
    (problem_free,) = values_in(f"Date,Fuel,{heading}\n2026-03-10,diesel,120", "quantity")
    assert problem_free == "120"


def test_units_in_a_row_below_the_headings():
    content = "date,item,quantity,vehicle,distance,sea distance\n,,t,,km,nmi\n2026-03-10,sand,2,truck,5,100"
    assert values_in(content, "unit", "distance_unit", "sea_distance") == [("t", "km", "185.2")]


def test_every_problem_of_a_row_is_told_at_once():
    problems = calculate("date,kind,item,quantity,unit\nsoon,fuel,petrl,x,L\n").problems
    assert {problem.field_name for problem in problems} == {"date", "item", "quantity"}
