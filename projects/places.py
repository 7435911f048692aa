"""Countries and time zones."""

from functools import cache
from zoneinfo import available_timezones

from babel import Locale
from django.core.exceptions import ValidationError

# The Unicode locale data also lists groupings and placeholders.
_NOT_COUNTRIES = {"EU", "EZ", "QO", "UN", "XA", "XB", "ZZ"}


@cache
def countries() -> dict[str, str]:
    """Names by ISO code, in the order of their names."""
    names = {str(code): str(name) for code, name in Locale("en").territories.items()}
    codes = [code for code in names if code.isalpha() and code not in _NOT_COUNTRIES]
    return {code: names[code] for code in sorted(codes, key=names.__getitem__)}


@cache
def timezones() -> frozenset[str]:
    return frozenset(available_timezones() - {"localtime", "Factory"})


def country_code(text: str) -> str:
    code = text.strip().upper()
    return "GB" if code == "UK" else code


def validate_country(code: str) -> None:
    if code not in countries():
        raise ValidationError("Use a two-letter country code, such as GB or US.")


def validate_timezone(name: str) -> None:
    if name not in timezones():
        raise ValidationError("Use a time zone's name, such as Europe/London.")
