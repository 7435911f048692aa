"""Reading, rounding and writing decimal numbers."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache

from babel import Locale, UnknownLocaleError

from ledger.calc.problems import quoted

ZERO = Decimal(0)
ONE = Decimal(1)
PLACES = 9
_STEP = Decimal(1).scaleb(-PLACES)
_WIDE = Context(prec=80, rounding=ROUND_HALF_UP)

_PLAIN = re.compile(r"[+-]?(\d{1,30}(\.\d{0,30})?|\.\d{1,30})([eE][+-]?\d{1,2})?", re.ASCII)
_VAST = re.compile(r"[1-9]\d{30,}(\.\d*)?|[1-9]\d*(\.\d*)?[eE]\+?[1-9]\d{2,}", re.ASCII)
_COMMA_IN_DOUBT = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+", re.ASCII)
_GROUPED = re.compile(
    r"(?P<whole>[+-]?[1-9]\d{0,2}(?P<gap>[,. '’])(?:\d{2,3}(?P=gap))*\d{3})"
    r"(?:(?!(?P=gap))[.,](?P<fraction>\d+))?",
    re.ASCII,
)


def read_number(text: str, country: str = "") -> tuple[Decimal, bool]:
    """The number that someone typed, and whether the country had to settle its comma."""
    if _PLAIN.fullmatch(text):
        return Decimal(text), False
    spelled = " ".join(text.replace("−", "-").split())
    assumed = bool(_COMMA_IN_DOUBT.fullmatch(spelled))
    if assumed:
        as_thousands, as_decimal = spelled.replace(",", ""), spelled.replace(",", ".")
        if not country:
            raise ValueError(
                f"{quoted(text)} could be {as_thousands} or {as_decimal}. Type it as one of those."
            )
        spelled = as_decimal if decimal_mark(country) == "," else as_thousands
    elif _DECIMAL_COMMA.fullmatch(spelled):
        spelled = spelled.replace(",", ".")
    elif grouped := _GROUPED.fullmatch(spelled):
        spelled = f"{grouped['whole'].replace(grouped['gap'], '')}.{grouped['fraction'] or ''}"
    if _VAST.fullmatch(spelled):
        raise ValueError("This is far too large. Check the number and its unit.")
    if not _PLAIN.fullmatch(spelled):
        raise ValueError(f"{quoted(text)} is not a number. Type digits only, such as 120 or 9.5.")
    return Decimal(spelled), assumed


@cache
def decimal_mark(country: str) -> str:
    try:
        locale = Locale.parse(f"und_{country}")
    except (UnknownLocaleError, ValueError):
        return "."
    return str(locale.number_symbols["latn"]["decimal"])


def stored(amount: Decimal) -> Decimal:
    """An amount at the ledger's precision. Adding zero turns -0 into 0, as PostgreSQL would."""
    return amount.quantize(_STEP) + ZERO


def plain(amount: Decimal) -> str:
    """Every digit, with no exponent and no trailing zeros."""
    text = f"{amount:f}"
    if "." in text:
        text = text.rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def shown(amount: Decimal, places: int = 2) -> str:
    """Rounded for people, halves up, with thousands separators."""
    rounded = amount.quantize(ONE.scaleb(-places), context=_WIDE)
    return f"{rounded or abs(rounded):,f}"


def brief(amount: Decimal, places: int = 4) -> str:
    """Like `shown`, without trailing zeros."""
    text = shown(amount, places)
    return text.rstrip("0").rstrip(".") if "." in text else text
