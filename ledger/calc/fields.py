"""The flat fields of an entry, the same in forms, JSON and files, and how each is read."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

from ledger.calc.book import spelling
from ledger.calc.numbers import brief, plain, read_number
from ledger.calc.problems import InputError, Problem, quoted
from ledger.calc.units import label, read_unit

EARLIEST_DAY = date(1950, 1, 1)
DISTANCE_UNITS = ("km", "mi", "nmi")

_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
# Controls and lone surrogates cannot be stored, printed or put in a spreadsheet.
_UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_YES_NO = dict.fromkeys(("yes", "y", "true", "1", "on", "x"), True) | dict.fromkeys(
    ("no", "n", "false", "0", "off"), False
)

Value = str | Decimal | date | bool


@dataclass(frozen=True, slots=True)
class Field:
    name: str
    type: Literal["text", "day", "number", "whole", "share", "unit", "choice", "yes-no"]
    label: str
    help: str = ""
    limit: int = 200  # the longest text, or the largest number
    above_zero: bool = False
    choices: Mapping[str, str] = field(default_factory=dict)
    synonyms: Mapping[str, str] = field(default_factory=dict)

    def read(self, text: str, country: str) -> tuple[Value, str]:
        """The value, and how it was taken where the country had to settle it. Raises ValueError."""
        match self.type:
            case "text":
                if len(text) > self.limit:
                    raise ValueError(f"This is {len(text):,} characters long. Keep it to {self.limit:,}.")
                return text, ""
            case "day":
                return _read_day(text), ""
            case "unit":
                unit, assumed = read_unit(text, country)
                if self.choices and unit not in self.choices:
                    raise ValueError(f"{quoted(text)} will not do here. Use {' or '.join(self.choices)}.")
                return unit, label(unit) if assumed else ""
            case "choice":
                key = spelling(text).replace(" ", "-")
                key = self.synonyms.get(key, key)
                if key not in self.choices:
                    raise ValueError(f"{quoted(text)} is not a choice. Use {' or '.join(self.choices)}.")
                return key, ""
            case "yes-no":
                if text.casefold() not in _YES_NO:
                    raise ValueError(f"{quoted(text)} is not a choice. Use yes or no.")
                return _YES_NO[text.casefold()], ""
            case _:
                return self._read_number(text, country)

    def needs_settling(self, text: str) -> bool:
        """Whether its meaning depends on the project: a name to look up, a lone 1,250, a bare ton."""
        try:
            self.read(text, "")
        except ValueError:
            return True
        return self.type == "text"

    def _read_number(self, text: str, country: str) -> tuple[Decimal, str]:
        percent = self.type == "share" and text.endswith("%")
        number, assumed = read_number(text[:-1].strip() if percent else text, country)
        if percent:
            number /= 100
        if number < 0:
            raise ValueError("This cannot be negative. To take back an entry, void or correct it.")
        if self.above_zero and not number:
            raise ValueError("This must be more than zero.")
        if self.type == "share" and number > 1:
            raise ValueError("Give a share from 0 to 1, or a percentage such as 80%.")
        if number > self.limit:
            raise ValueError(f"This is too large: the most is {self.limit:,}. Check the number and its unit.")
        if self.type == "whole" and number != number.to_integral_value():
            raise ValueError("Give a whole number.")
        return number, brief(number) if assumed else ""


def _read_day(text: str) -> date:
    try:
        day = date.fromisoformat(text) if _ISO_DAY.fullmatch(text) else None
    except ValueError:
        day = None
    if day is None:
        raise ValueError(f"{quoted(text)} is not a date. Write year-month-day, such as 2026-03-31.")
    if day < EARLIEST_DAY:
        raise ValueError(f"{day} is before {EARLIEST_DAY.year}. Check the year.")
    return day


FIELDS = {
    each.name: each
    for each in (
        Field("date", "day", "Date", "The day it happened, or the last day of a bill."),
        Field("date_from", "day", "From", "The first day of a bill, which is spread evenly over its days."),
        Field("kind", "text", "Kind", "The kind of activity."),
        Field("item", "text", "Item", "A factor's key, name or alias."),
        Field("quantity", "number", "Quantity", limit=999_999_999),
        Field("unit", "unit", "Unit"),
        Field("asset", "text", "Meter, plant or vehicle", "By name.", limit=100),
        Field(
            "meter_change",
            "choice",
            "Why is it lower?",
            "Needed only when a reading is below the one before it.",
            choices={
                "rollover": "The register wrapped round to zero",
                "replaced": "First reading of a new meter",
            },
            synonyms={"roll-over": "rollover", "replacement": "replaced"},
        ),
        Field("multiplier", "number", "Multiplier", "Defaults to the meter's.", 1_000_000, above_zero=True),
        Field(
            "power_kw", "number", "Power (kW)", "The average draw while running.", 1_000_000, above_zero=True
        ),
        Field("sewer_share", "share", "Share to sewer", "From 0 to 1, or a percentage. Blank is none.", 1),
        Field("water_litres", "number", "Shower water (L)", "The total for all these exits.", 10_000_000),
        Field("vehicle", "text", "Vehicle", "A vehicle factor's key, name or alias."),
        Field("distance", "number", "Distance, one way", limit=1_000_000),
        Field("sea_distance", "number", "Distance by sea", limit=100_000),
        Field("distance_unit", "unit", "Distance unit", choices={unit: unit for unit in DISTANCE_UNITS}),
        Field("trips", "whole", "Trips", "Blank is one.", 100_000, above_zero=True),
        Field("round_trip", "yes-no", "There and back", "Doubles the road distance."),
        Field(
            "purpose",
            "choice",
            "Purpose",
            choices={"delivery": "Delivery", "waste": "Waste", "commute": "Commute", "business": "Business"},
            synonyms={"commuting": "commute"},
        ),
        Field(
            "counted_elsewhere",
            "yes-no",
            "Already counted",
            "Its fuel is logged or its power metered, so this posts nothing. Defaults to the asset's.",
        ),
        Field(
            "operator",
            "choice",
            "Run by",
            "Who controls the source. This decides the scope.",
            choices={"own": "Our own", "third-party": "A third party"},
            synonyms={"3rd-party": "third-party", "thirdparty": "third-party"},
        ),
        Field("quality", "choice", "Quality", choices={"measured": "Measured", "estimated": "Estimated"}),
        Field("zone", "text", "Zone", "A block, phase or district.", limit=100),
        Field("reference", "text", "Reference", "The docket, bill or manifest number."),
        Field("carrier", "text", "Carrier"),
        Field("facility", "text", "Facility"),
        Field("note", "text", "Note", limit=2000),
        Field("id", "text", "Id", "Your own key, unique in the project, which makes a retry harmless."),
    )
}


def as_text(value: object) -> str:
    """A value from JSON, a form or a file as the text that an entry keeps. Raises ValueError."""
    if isinstance(value, str):
        if _UNSTORABLE.search(value):
            raise ValueError("This holds a control character. Remove it.")
        return value.strip()
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal):
        return plain(value) if value.is_finite() and abs(value.adjusted()) < 60 else str(value)
    if isinstance(value, int | float | date):
        return str(value)
    raise ValueError("Give one piece of text or one number.")


def as_typed(raw: Mapping[str, object]) -> dict[str, str]:
    """The fields that were filled in, as text. Raises InputError for what is no field or no text."""
    typed, problems = {}, []
    for name, value in raw.items():
        try:
            if name not in FIELDS:
                raise ValueError(f"An entry has no such field. Its fields are {', '.join(FIELDS)}.")
            if text := as_text(value):
                typed[name] = text
        except ValueError as error:
            problems.append(Problem(ascii(name)[1:-1][:60], str(error)))
    if problems:
        raise InputError(problems)
    return typed


def same_content(first: Mapping[str, str], second: Mapping[str, str], country: str) -> bool:
    """Whether two typed entries say the same, so that 100 and 100.0 do not make a retry a conflict."""

    def meaning(name: str, text: str) -> Value:
        try:
            return FIELDS[name].read(text, country)[0]
        except ValueError:
            return text

    return first.keys() == second.keys() and all(
        text == second[name] or meaning(name, text) == meaning(name, second[name])
        for name, text in first.items()
    )
