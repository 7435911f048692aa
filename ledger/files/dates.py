"""Dates as files spell them, and settling whether a column puts the day or the month first."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from babel import Locale, UnknownLocaleError

from ledger.calc.months import last_day
from ledger.calc.problems import quoted
from ledger.files.options import DATE_ORDERS

DAY_MINUTES = 24 * 60

_TIME = re.compile(
    r"(?:^|[\s,t]+)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?\s*(?:(?P<half>[ap])\.?m\.?)?"
    r"\s*(?:z|[a-z]{3,4})?\s*(?:[+-]\d\d(?::?\d\d)?)?$"
)
_HALF_FIRST = re.compile(r"(?:(?P<am>오전|上午|午前)|오후|下午|午後)\s*(?P<time>\d\d?:\d\d(?::\d\d)?)$")
_PERIOD = re.compile(r"\s+(?:-|to|bis|au)\s+|\s*[–—~]\s*")
_SERIAL = re.compile(r"([2-7]\d{4})(?:[.,](\d+))?")
_SERIAL_ZERO = date(1899, 12, 30)
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de)\b|[년월일年月日]|\([^\W\d]{1,3}\)")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b")
_LANGUAGES = ("en", "de", "fr", "es", "it", "nl", "pt")


class Moment(NamedTuple):
    day: date
    first: date | None = None  # of a month or a period that ends on `day`
    minute: int | None = None  # of the day


class DoubtError(ValueError):
    """The file cannot settle this, and `remedy` is the option that would."""

    def __init__(self, message: str, remedy: str) -> None:
        super().__init__(message)
        self.remedy = remedy


@lru_cache(maxsize=8192)
def meanings(text: str) -> dict[str, Moment]:
    """What the text means in each date order where it is a date; under "" if the order is no matter."""
    text = unicodedata.normalize("NFKC", text).casefold().lstrip("'")
    text = _half_last(text)
    if len(text) > 80:
        return {}
    if len(ends := _PERIOD.split(text)) == 2 and (starts := meanings(ends[0])):
        stops = meanings(ends[1])
        return {
            order: Moment(stop.day, start.first or start.day)
            for order in {*starts, *stops}
            if (start := starts.get(order) or starts.get("")) and (stop := stops.get(order) or stops.get(""))
        }
    if serial := _SERIAL.fullmatch(text):
        minutes = round(float(f"0.{serial[2]}") * DAY_MINUTES) if serial[2] else None
        return {"": Moment(_SERIAL_ZERO + timedelta(int(serial[1])), None, minutes)}
    if time := _TIME.search(text):
        minute = _minute(time)
        days = _days(text[: time.start()]) if minute is not None else {}
        return {order: moment._replace(minute=minute) for order, moment in days.items()}
    return _days(text)


def is_written_date(text: str) -> bool:
    """A bare number may be a spreadsheet's date, but far more often it is an amount."""
    return bool(meanings(text)) and not re.fullmatch(r"\d{1,7}([.,]\d+)?", text)


def minute_of(text: str) -> int | None:
    """The time of day in a cell. Of a span such as 00:00-00:30, its start."""
    time = _TIME.search(re.sub(r"^(\d\d?:\d\d)\s*[-–]\s*\d\d?:\d\d$", r"\1", _half_last(text.casefold())))
    return _minute(time) if time else None


def _half_last(text: str) -> str:
    """East Asian spreadsheets put their word for a.m. or p.m. before the time."""
    return (
        text
        if text.isascii()
        else _HALF_FIRST.sub(lambda at: f" {at['time']} {'am' if at['am'] else 'pm'}", text)
    )


def _minute(time: re.Match[str]) -> int | None:
    hour = int(time["hour"])
    if time["half"]:
        hour = hour % 12 + (12 if time["half"] == "p" else 0)
    minute = hour * 60 + int(time["minute"])
    return minute if minute <= DAY_MINUTES and int(time["minute"]) < 60 else None


@lru_cache(maxsize=8192)
def _days(text: str) -> dict[str, Moment]:
    if compact := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", text):
        return _valid({"": compact.groups()})
    cleaned = _FILLER.sub(" ", _WEEKDAY.sub("", text))
    parts = re.findall(r"[0-9]+|[^\W\d]+", cleaned)
    if re.search(r"[^\w\s./,'-]", cleaned) or len(parts) not in (2, 3):
        return {}
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    if len(numbers) == len(parts) - 1:
        month = _month_number(next(part for part in parts if part not in numbers))
        if len(numbers) == 1:
            # "Mar-26" is how a spreadsheet shows a month, but "26 Mar" and "Mar 26" are days with no year.
            is_month = len(numbers[0]) == 4 or (parts[1] == numbers[0] and "-" in text)
            return _valid({"": (numbers[0], month, "")}) if is_month else {}
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return _valid({"": (year, month, day)})
    if len(numbers) != len(parts):
        return {}
    if len(numbers) == 2:
        month, year = sorted(numbers, key=len)
        return _valid({"": (year, month, "")}) if len(year) == 4 else {}
    one, two, three = numbers
    if len(one) == 4:
        return _valid({"": (one, two, three)})
    return _valid({"dmy": (three, two, one), "mdy": (three, one, two), "ymd": (one, two, three)})


def _valid(candidates: dict[str, tuple[str, ...]]) -> dict[str, Moment]:
    found = {}
    for order, (year, month, day) in candidates.items():
        if len(year) in (2, 4) and len(month) <= 2 and len(day) <= 2:
            century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
            try:
                first = date(century + int(year), int(month), int(day or 1))
                found[order] = Moment(first) if day else Moment(last_day(first), first)
            except ValueError:
                continue
    return found


def _month_number(word: str) -> str:
    """Languages beyond English are loaded only when a file needs them."""
    for language in _LANGUAGES if len(word) >= 3 else ():
        if len(months := {number for name, number in _month_names(language) if name.startswith(word)}) == 1:
            return str(months.pop())
    return "0"


@cache
def _month_names(language: str) -> list[tuple[str, int]]:
    names = Locale(language).months["format"]
    return [
        (name.casefold(), number)
        for width in ("wide", "abbreviated")
        for number, name in names[width].items()
    ] + ([("mrz", 3)] if language == "de" else [])


@cache
def _country_orders(country: str) -> tuple[str, ...]:
    """The orders that a country's people would read first."""
    try:
        pattern = Locale.parse(f"und_{country}").date_formats["short"].pattern
    except (UnknownLocaleError, ValueError):
        pattern = "d/M/y"
    if pattern.index("y") < pattern.index("d"):
        return "ymd", "mdy"
    return ("dmy",) if pattern.index("d") < pattern.index("M") else ("mdy",)


class Dates:
    """Reads a table's dates, in the order given, else the one that they show, else the country's."""

    def __init__(self, cells: Callable[[], Iterable[tuple[int, str]]], *, order: str, country: str) -> None:
        self._cells, self._order, self._country = cells, order, country
        self._asked = ""
        self.read = lru_cache(maxsize=8192)(self._read)

    def _read(self, text: str) -> tuple[Moment, str]:
        """The moment, and what was assumed, if anything. Raises ValueError."""
        found = meanings(text)
        if "" in found:
            return found[""], ""
        if not found:
            raise ValueError(f"{quoted(text)} is not a date. Write it like 2026-03-31 or 31 Mar 2026.")
        orders, conflict = ([self._order], "") if self._order else self._possible
        if conflict:
            raise DoubtError(conflict, "date_order")
        fitting = {order: found[order] for order in orders if order in found}
        if not fitting:
            order = DATE_ORDERS[orders[0]]
            raise DoubtError(f"{quoted(text)} is not a date when read {order}. Correct it.", "date_order")
        if len(set(fitting.values())) == 1:
            return next(iter(fitting.values())), ""
        for order in _country_orders(self._country) if self._country else ():
            if order in fitting:
                return fitting[order], f"Dates were read {DATE_ORDERS[order]}, as in {self._country}."
        raise DoubtError(self._question(text, fitting), "date_order")

    @cached_property
    def _possible(self) -> tuple[list[str], str]:
        """The orders that fit every date, or else the words for two dates that disagree."""
        year_first = self._country and "ymd" in _country_orders(self._country)
        orders, witness = ["dmy", "mdy", *(["ymd"] if year_first else [])], ""
        known = set(orders)
        for number, text in self._cells():
            if not known.isdisjoint(found := meanings(text)):
                left = [order for order in orders if order in found]
                if not left:
                    return orders, (
                        f"The dates mix day first and month first: {witness}, but row {number} has "
                        f"{quoted(text)}. Say which is right, and correct the others."
                    )
                if left != orders:
                    orders, witness = left, f"row {number} has {quoted(text)}"
        return orders, ""

    def _question(self, text: str, fitting: dict[str, Moment]) -> str:
        """Asked of the first such date, so that all of them make one question."""
        if not self._asked:
            days = " or ".join(f"{each.day.day} {each.day:%B %Y}" for each in fitting.values())
            self._asked = (
                f"The date order is ambiguous: {quoted(text)} could be {days}, and no other date shows "
                "whether the day or the month comes first."
            )
        return self._asked
