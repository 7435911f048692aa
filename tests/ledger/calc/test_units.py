from decimal import Decimal

import pytest

from ledger.calc.units import UNITS, convert, read_unit


@pytest.mark.parametrize(
    ("unit", "spellings"),
    {
        "L": "l|Litres|liters|ltr.",
        "m3": "m³|M3|cubic metres|cu. m",
        "us_gal": "US gallons|gal (US)",
        "imp_gal": "imperial gallons|UK gal",
        "t": "tonnes|metric tons|T",
        "short_ton": "short tons|US tons",
        "lb": "lbs|pounds",
        "kWh": "KWH|kW h|kilowatt-hours",
        "therm": "Therms",
        "mi": "miles",
        "ft2": "sq ft|ft²|ft^2",
        "h": "hrs|hours",
        "each": "ea|pcs",
    }.items(),
)
def test_the_ways_people_spell_a_unit(unit, spellings):
    assert {read_unit(text) for text in spellings.split("|")} == {(unit, False)}


def test_no_unit_takes_the_key_label_or_spelling_of_another():
    for key, unit in UNITS.items():
        assert {read_unit(text)[0] for text in (key, unit.label, *unit.spellings.split())} == {key}


@pytest.mark.parametrize(
    ("text", "country", "unit"),
    [("tons", "US", "short_ton"), ("ton", "GB", "t"), ("gal", "US", "us_gal"), ("Gallons", "GB", "imp_gal")],
)
def test_a_bare_ton_or_gallon_follows_the_country_and_is_ambiguous_without_one(text, country, unit):
    assert read_unit(text, country) == (unit, True)
    with pytest.raises(ValueError, match="ambiguous"):
        read_unit(text)


@pytest.mark.parametrize(
    ("amount", "unit", "expected", "to"),
    [
        (2000, "lb", 1, "short_ton"),
        (2240, "lb", 1, "long_ton"),
        (1728, "us_gal", 231, "ft3"),
        (27, "ft3", 1, "yd3"),
        (1, "imp_gal", "0.00454609", "m3"),
        (5280, "ft", 1, "mi"),
        (43560, "ft2", 1, "acre"),
        (1, "MWh", 3600, "MJ"),
        (1, "therm", "105.505585", "MJ"),
        (10, "therm", 1, "mmBtu"),
        (90, "min", "1.5", "h"),
        (1, "short_ton*mi", Decimal("0.90718474") * Decimal("1.609344"), "t*km"),
    ],
)
def test_conversions_agree_with_the_units_definitions(amount, unit, expected, to):
    assert abs(convert(Decimal(amount), unit, to) / Decimal(expected) - 1) < Decimal("1e-8")


def test_one_kind_of_unit_never_becomes_another():
    with pytest.raises(ValueError, match="volume, not mass"):
        convert(Decimal(1), "L", "kg")
