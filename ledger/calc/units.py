"""Units, the ways people spell them, and exact conversion between them."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from ledger.calc.problems import quoted


class Unit(NamedTuple):
    dimension: str
    size: Decimal  # in the dimension's first unit
    label: str
    spellings: str


def _unit(dimension: str, size: str, label: str, spellings: str = "") -> Unit:
    return Unit(dimension, Decimal(size), label, spellings)


# Sizes are the legal definitions; the therm is 100,000 International Table Btu.
UNITS = {
    "L": _unit("volume", "1", "L", "litre liter ltr lt litres 리터 升 公升"),
    "m3": _unit("volume", "1000", "m³", "cubicmetre cubicmeter cum cbm kl kilolitre kiloliter 立方米"),
    "us_gal": _unit("volume", "3.785411784", "US gal", "usgallon galus gallonus gallonsus usg"),
    "imp_gal": _unit(
        "volume", "4.54609", "imp gal", "impgallon imperialgallon imperialgal ukgallon ukgal galuk galimp"
    ),
    "ft3": _unit("volume", "28.316846592", "ft³", "cubicfoot cubicfeet cuft cf scf"),
    "ccf": _unit("volume", "2831.6846592", "ccf", "hcf"),
    "mcf": _unit("volume", "28316.846592", "Mcf"),
    "yd3": _unit("volume", "764.554857984", "yd³", "cubicyard cuyd cy"),
    "kg": _unit("mass", "1", "kg", "kilo kilogram kilogramme 公斤 千克"),
    "t": _unit("mass", "1000", "t", "tonne metricton metrictonne te mt 톤 吨 公噸"),
    "g": _unit("mass", "0.001", "g", "gram gramme"),
    "lb": _unit("mass", "0.45359237", "lb", "pound"),
    "short_ton": _unit("mass", "907.18474", "short ton", "uston tonus tonsus shton"),
    "long_ton": _unit("mass", "1016.0469088", "long ton", "imperialton"),
    "kWh": _unit("energy", "1", "kWh", "kilowatthour kwhr"),
    "MWh": _unit("energy", "1000", "MWh", "megawatthour"),
    "Wh": _unit("energy", "0.001", "Wh", "watthour"),
    "therm": _unit("energy", "29.307107017", "therm", "thm"),
    "mmBtu": _unit("energy", "293.07107017", "mmBtu", "dekatherm dth"),
    "GJ": _unit("energy", "277.77777777777777777778", "GJ", "gigajoule"),
    "MJ": _unit("energy", "0.27777777777777777777778", "MJ", "megajoule"),
    "km": _unit("distance", "1", "km", "kilometre kilometer 公里"),
    "mi": _unit("distance", "1.609344", "mi", "mile"),
    "nmi": _unit("distance", "1.852", "nmi", "nauticalmile"),
    "m": _unit("distance", "0.001", "m", "metre meter"),
    "ft": _unit("distance", "0.0003048", "ft", "foot feet linearft linearfeet"),
    "m2": _unit("area", "1", "m²", "squaremetre squaremeter sqm"),
    "ft2": _unit("area", "0.09290304", "ft²", "squarefoot squarefeet sqft sf"),
    "ha": _unit("area", "10000", "ha", "hectare"),
    "km2": _unit("area", "1000000", "km²", "sqkm"),
    "acre": _unit("area", "4046.8564224", "acre"),
    "h": _unit("time", "1", "h", "hr hour"),
    "min": _unit("time", "0.016666666666666666666667", "min", "minute"),
    "each": _unit("count", "1", "each", "ea no nr pc piece item kit exit count bag"),
    "pair": _unit("count", "2", "pair", "pr"),
    "t*km": _unit("freight", "1", "t·km", "tkm tonnekm tonnekilometre"),
    "short_ton*mi": _unit("freight", "1.45997231821056", "short ton·mi", "shorttonmile"),
}

_SHORT_TON_COUNTRIES = {"US", "PR", "GU", "VI", "AS", "MP"}
_IMPERIAL_GALLON_COUNTRIES = {"GB", "IE", "CA", "AU", "NZ", "HK", "SG", "MY", "IN", "ZA", "AE", "MM"}
_MILE_COUNTRIES = {"US", "GB"}


def _squeeze(text: str) -> str:
    return re.sub(r"[\s._\-()^*·]", "", unicodedata.normalize("NFKC", text).casefold())


_BY_SPELLING = {
    _squeeze(spelling): key for key, unit in UNITS.items() for spelling in (key, *unit.spellings.split())
}


@lru_cache(maxsize=1024)
def read_unit(text: str, country: str = "") -> tuple[str, bool]:
    """A unit's key, and whether the country had to settle it."""
    squeezed = _squeeze(text)
    singular = squeezed.removesuffix("s")
    if key := _BY_SPELLING.get(squeezed) or _BY_SPELLING.get(singular):
        return key, False
    if singular == "ton":
        choices, key = "t or short_ton", "short_ton" if country in _SHORT_TON_COUNTRIES else "t"
    elif singular in ("gal", "gallon"):
        choices, key = "us_gal or imp_gal", "imp_gal" if country in _IMPERIAL_GALLON_COUNTRIES else "us_gal"
    else:
        raise ValueError(f"{quoted(text)} is not a known unit. Use one such as L, kg, t, kWh, m3, km or mi.")
    if not country:
        raise ValueError(f"{quoted(text)} is ambiguous with no country to go by. Write {choices}.")
    return key, True


def road_unit(country: str) -> str:
    return "mi" if country in _MILE_COUNTRIES else "km"


def dimension(unit: str) -> str:
    return UNITS[unit].dimension


def label(unit: str) -> str:
    return UNITS[unit].label


def units_of(*dimensions: str) -> list[str]:
    return [key for key, unit in UNITS.items() if unit.dimension in dimensions]


def convert(amount: Decimal, unit: str, to: str) -> Decimal:
    if unit == to:
        return amount
    source, target = UNITS[unit], UNITS[to]
    if source.dimension != target.dimension:
        raise ValueError(f"{source.label} measures {source.dimension}, not {target.dimension}.")
    return amount * source.size / target.size
