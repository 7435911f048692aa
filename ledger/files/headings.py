"""The words that files put above their columns, and the fields that they stand for."""

import re
from functools import lru_cache
from typing import NamedTuple

from ledger.calc.book import spelling
from ledger.calc.fields import DISTANCE_UNITS
from ledger.calc.units import dimension
from ledger.files.amounts import unit_key
from ledger.files.options import COLUMN_FIELDS

# Ranks. A synonym's is ten times its place in its list.
OWN_NAME, BY_KEYWORD, BY_UNIT_ALONE = 0, 800, 900

_PERIOD_END = (
    "end date, date to, to date, to, end, period end, period to, period end date, period ending, "
    "bill end, bill end date, billing end, billing period end, service end, service to, until, "
    "interval end, bis, 종료일"
)
_REGISTER = (
    "reading, meter reading, current reading, present reading, register, read, zählerstand, 지침, 读数"
)
# The likelier meaning comes first.
_SYNONYMS = {
    "date": (
        f"{_PERIOD_END}, transaction date, trans date, txn date, tran date, read date, reading date, "
        "consumption date, delivery date, collection date, settlement date, date time, read date time, "
        "timestamp, day, billing period, bill period, service period, period, month, bill date, "
        "invoice date, datum, fecha, data, 날짜, 일자, 日期, 日付"
    ),
    "date_from": (
        "start date, from date, from, start, period start, period from, period start date, bill start, "
        "bill start date, billing start, billing period start, service start, service from, "
        "interval start, previous read date, von, 시작일"
    ),
    "days": (
        "number of days, no of days, billing days, days billed, days in bill, bill days, days of service"
    ),
    "time": (
        "start time, time from, read time, reading time, transaction time, end time, time to, "
        "settlement period, half hour, hh, interval"
    ),
    "kind": "activity type, activity, entry type, type, category, 구분",
    "item": (
        "product, product name, product description, product type, fuel, fuel type, fuel grade, grade, "
        "material, waste stream, waste type, vehicle type, commodity, utility, utility type, "
        "service type, supply, description, produkt, kraftstoff, produit, producto, 품목, 유종, 品名, "
        "品目"
    ),
    "quantity": (
        "qty, usage, consumption, used, use, volume, net weight, weight, mass, total usage, "
        "total consumption, units used, energy, active energy, import, exits, load, menge, verbrauch, "
        f"quantité, cantidad, 수량, 사용량, 数量, 數量, 用量, total, {_REGISTER}, value, amount"
    ),
    "unit": (
        "units, uom, unit of measure, unit of measurement, usage unit, einheit, unité, unidad, 단위, "
        "单位, 單位, 単位"
    ),
    "asset": (
        "mpan, mprn, mpr, mpxn, mpan mprn, mpan core, nmi, meter, meter name, meter point, meter id, "
        "meter number, meter no, meter serial, meter serial number, registration, "
        "vehicle registration, vehicle reg, reg, reg no, vrn, number plate, license plate, plant, "
        "equipment, machine, fleet number, unit number, site id, kennzeichen, zähler, 장비"
    ),
    "power_kw": "rated power",
    "water_litres": "water liters, shower water",
    "distance": "one way distance, distance one way, haul distance, road distance, mileage",
    "round_trip": "return, return trip, there and back",
    "trips": "loads, number of trips, journeys",
    "quality": "read type, reading type, data quality, actual estimated",
    "zone": "block, phase, district, 구역",
    "reference": (
        "ref, docket, docket number, docket no, ticket, ticket number, ticket no, manifest, "
        "manifest number, manifest no, transaction id, transaction number, transaction no, receipt, "
        "receipt number, receipt no, voucher, invoice, invoice number, invoice no, bill number"
    ),
    "carrier": "haulier, hauler",
    "facility": "disposal site",
    "note": "notes, comment, comments, remarks, memo, bemerkung, 비고, 备注, 備考",
}
_QUANTITY_WORDS = re.compile(r"\b(quantity|qty|usage|consumption|volume|weight|readings?)\b")
NOT_ACTIVITY = re.compile(
    r"\b(per|costs?|price|charges?|rate|vat|tax|gbp|usd|eur|spend|average|avg|max|demand|temp|temperature"
    r"|reactive|kvarh?|kvah?|export|exported|generation|previous|prev|tare|odometer|(kg)?co2e?|mpg|factor)\b"
    r"|\b(betrag|preis|mwst|montant|prix|tva|importe|precio|iva)\b|금액|단가|부가세|金[额額]|[单單単][价價価]|[$£€¥₩%]"
)
_MONEY_WORDS = frozenset(
    {
        "amount",
        "value",
        "net",
        "gross",
        "netto",
        "brutto",
        "paid",
        "due",
        "discount",
        "fee",
        "fees",
        "balance",
    }
)
_BRACKETS = re.compile(r"\s*[(\[（]([^()\[\]（）]*)[)\]）]")
# These spell units too, but in a heading they are ordinary words.
_NOT_UNITS = {
    "no",
    "nr",
    "item",
    "items",
    "meter",
    "meters",
    "count",
    "min",
    "exit",
    "exits",
    "te",
    "pr",
    "cum",
}


def _squeezed(text: str) -> str:
    return spelling(text).replace(" ", "")


def _listed(words: str) -> list[str]:
    return [_squeezed(word) for word in words.split(",")]


_MEANINGS = {
    word: (name, 10 * rank)
    for name, words in _SYNONYMS.items()
    for rank, word in enumerate(_listed(words), 1)
} | {_squeezed(name): (name, OWN_NAME) for name in COLUMN_FIELDS}
_AS_A_UNIT = _MEANINGS["total"][1] - 5  # "Litres" goes before "Total"
_PERIOD_ENDS = frozenset(_listed(_PERIOD_END))


class Heading(NamedTuple):
    stem: str  # the heading without its unit
    unit: str = ""
    field: str = ""
    rank: int = 1000  # the lower, the surer that the column is this field

    @property
    def words(self) -> str:
        return words_of(self.stem)

    @property
    def ends_a_period(self) -> bool:
        return _squeezed(self.stem) in _PERIOD_ENDS or bool(re.search(r"\b(to|end)\b", self.words))

    @property
    def is_vague(self) -> bool:
        return self.words in ("amount", "value", "total") and not self.unit

    @property
    def may_be_money(self) -> bool:
        return not self.unit and bool(self.words) and _MONEY_WORDS.issuperset(self.words.split())

    @property
    def is_a_register(self) -> bool:
        return _squeezed(self.stem) in _listed(_REGISTER) or "reading" in self.words


def words_of(text: str) -> str:
    return spelling(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text))


def same_heading(first: str, second: str) -> bool:
    return first == second or _squeezed(first) == _squeezed(second) != ""


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    if meaning := _MEANINGS.get(_squeezed(text)):
        return Heading(text, "", *meaning)
    stem, unit = _without_unit(text)
    words = words_of(stem)
    if NOT_ACTIVITY.search(f"{words_of(text)} {text}") and not text.rstrip(") ").endswith("%"):
        return Heading(stem, unit)
    meaning = _MEANINGS.get(_squeezed(stem))
    # "Fuel (L)" is an amount of fuel, and "Distance (km)" is still the distance.
    if meaning and (not unit or meaning[0] in ("quantity", "distance", "sea_distance", "water_litres")):
        return Heading(stem, unit, *meaning)
    if unit and unit_key(unit) in DISTANCE_UNITS:
        return Heading(stem, unit, "sea_distance" if "sea" in words.split() else "distance", BY_KEYWORD)
    if re.search(r"\bdate(time)?\b|\b(from|start|to|end)$", words) and not unit:
        starts = re.search(r"\b(start|from|begin)\b", words)
        return Heading(stem, unit, "date_from" if starts else "date", BY_KEYWORD + ("due" in words.split()))
    if unit and words == "net":
        return Heading(stem, unit, *_MEANINGS["netweight"])
    if unit and not stem:
        return Heading(stem, unit, "quantity", _AS_A_UNIT + (dimension(unit_key(unit)) == "time"))
    if _QUANTITY_WORDS.search(words):
        return Heading(stem, unit, "quantity", BY_KEYWORD)
    return Heading(stem, unit, "quantity", BY_UNIT_ALONE) if unit else Heading(stem)


def _without_unit(text: str) -> tuple[str, str]:
    for bracket in _BRACKETS.finditer(text):
        inside = bracket[1].strip().removeprefix("in ")
        if unit_key(inside):
            return (text[: bracket.start()] + text[bracket.end() :]).strip(), inside
    bare = _BRACKETS.sub("", text)
    if _squeezed(bare) in _MEANINGS:
        return bare, ""
    words = [word for word in re.split(r"[\s_,/]+|(?<=[a-z]{2})(?=[Kk][Ww][Hh]$)", text) if word]
    splits = [(words[:-size], words[-size:]) for size in (2, 1)] + [(words[1:], words[:1])]
    for rest, spelled in splits:
        unit = " ".join(spelled)
        is_letter = len(unit) == 1 and _squeezed(" ".join(rest)) not in _MEANINGS and rest
        if unit_key(unit) and unit.lower() not in _NOT_UNITS and not is_letter:
            return " ".join(rest).removesuffix(" in"), unit
    return text, ""
