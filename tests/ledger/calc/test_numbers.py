from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledger.calc.numbers import plain, read_number, shown


@pytest.mark.parametrize(
    ("text", "number"),
    {
        "9,99": "9.99",
        "0,250": "0.25",
        "1250,500": "1250.5",
        "1.250": "1.25",
        ".5": "0.5",
        "1,250.5": "1250.5",
        "1.250,5": "1250.5",
        "1,250,000": "1250000",
        "1\u00a0250,5": "1250.5",
        "1'250.5": "1250.5",
        "1,25,000": "125000",
        "1.2e3": "1200",
    }.items(),
)
def test_a_number_that_settles_itself(text, number):
    assert read_number(text) == (Decimal(number), False)


def test_a_lone_comma_before_three_digits_follows_the_country_or_is_a_question():
    assert read_number("1,250", "GB") == (1250, True)
    assert read_number("1,250", "DE") == (Decimal("1.25"), True)
    with pytest.raises(ValueError, match=r"could be 1250 or 1\.250"):
        read_number("1,250")


@pytest.mark.parametrize("text", ["", "NaN", "inf", "1_000", "12 L", "1,2,3", "1.2.3", "1 2", "0x10"])
def test_what_is_not_a_number(text):
    with pytest.raises(ValueError, match="not a number"):
        read_number(text, "GB")


@given(st.decimals(0, 10**9, places=9))
def test_a_written_number_reads_back_the_same_in_any_country(number):
    assert read_number(plain(number), "DE") == (number, False)


def test_showing_rounds_halves_up_and_has_no_negative_zero():
    assert [shown(Decimal(text)) for text in ("1234.565", "0.125", "-0.001")] == ["1,234.57", "0.13", "0.00"]
