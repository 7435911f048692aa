"""Reading one input of an estimator from its text."""

from collections.abc import Callable, Mapping
from decimal import Decimal

from ledger.calc import fields
from ledger.calc.estimates.declaring import Pairs, Value
from ledger.calc.fields import Field, as_text
from ledger.calc.numbers import plain, read_number
from ledger.calc.problems import quoted
from ledger.calc.units import convert, label, read_unit
from ledger.files.amounts import Amount, split_amount

NUMBERS = ("number", "whole", "share")

_DISTANCE = Value("distance", "Distance", unit="km", limit=100_000)
_SMALLEST = Decimal("1e-9")
_LONGEST_TEXT = 200
_LAST_YEAR = 2200
_MOST_PAIRS = 50


def read_value(
    value: Value, text: str, *, country: str, unit: str = "", amount: Callable[[str], Amount] | None = None
) -> tuple[fields.Value, str]:
    """With what was assumed, if anything. Raises ValueError.

    A column gives the `unit` in its heading, and its own way of reading an `amount`.
    """
    limit = min(value.limit, _LONGEST_TEXT) if value.type == "text" else value.limit
    field = Field(
        value.name, value.type, value.label, "", limit, value.above_zero, value.choices, value.synonyms
    )
    if value.type not in NUMBERS:
        read = field.read(text, country)[0]
        if getattr(read, "year", 0) > _LAST_YEAR:
            raise ValueError(f"{read} is after {_LAST_YEAR}. Check the year.")
        return read, ""
    digits, own_unit, assumed = amount(text) if amount else _typed_amount(text, country)
    number, unit = Decimal(digits), own_unit or unit
    if number < 0:
        raise ValueError("This cannot be negative.")
    if unit == "%" and not value.unit and value.type != "whole":
        number /= 100
    elif unit and not value.unit:
        raise ValueError(f"{quoted(text)} has a unit. Give just the number.")
    elif unit:
        key, is_assumed = read_unit(unit, country)
        number = convert(number, key, value.unit)
        assumed = f"{quoted(unit)} was taken as {label(key)}, as in {country}." if is_assumed else assumed
    if 0 < number < _SMALLEST:
        raise ValueError("This is too small to mean anything. Check the number and its unit.")
    return field.read(f"{min(number, Decimal(limit + 1)):.20f}".rstrip("0"), "")[0], assumed


def _typed_amount(text: str, country: str) -> Amount:
    digits, unit = split_amount(text) or (text, "")
    number, is_assumed = read_number(digits, country)
    return Amount(
        plain(number), unit, f"{quoted(digits)} was read as {number}, as in {country}." * is_assumed
    )


def read_pairs(pairs: Pairs, given: object, *, country: str) -> dict[str, fields.Value]:
    """From a mapping, a list of `ITEM=NEW`, or those with commas between. Raises ValueError."""
    if isinstance(given, Mapping):
        listed = [(as_text(item), as_text(new)) for item, new in given.items()]
    else:
        texts = given if isinstance(given, list) else as_text(given).split(",")
        listed = [(a.strip(), b.strip()) for a, _, b in (as_text(text).partition("=") for text in texts)]
    if len(listed) > _MOST_PAIRS:
        raise ValueError(f"Give at most {_MOST_PAIRS} changes.")
    read: dict[str, fields.Value] = {}
    for item, new in listed:
        if not (item and new):
            raise ValueError(f"Give both the item and its new {pairs.to}.")
        if item in read:
            raise ValueError(f"{quoted(item)} is changed twice. Keep one.")
        read[item] = read_value(_DISTANCE, new, country=country)[0] if pairs.to == "distance" else new
    return read
