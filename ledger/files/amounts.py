"""Numbers as files spell them, and settling whether a comma marks decimals or thousands."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache
from typing import NamedTuple

from ledger.calc.numbers import decimal_mark, plain, read_number
from ledger.calc.problems import quoted
from ledger.calc.units import read_unit
from ledger.files.dates import DoubtError

_AMOUNT = re.compile(r"'?([+\-−]?(?:[0-9][0-9.,'’ ]*|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?)\s*(%|[^\W\d_].*)?")
_IN_DOUBT = re.compile(r"[+\-−]?[1-9]\d{0,2}([.,])\d{3}")
CURRENCY_SIGNS = "$£€¥₩ "
_OTHER = {".": ",", ",": "."}


class Amount(NamedTuple):
    number: str  # plain, as an entry takes it
    unit: str = ""  # as the cell has it
    assumed: str = ""


def unit_key(text: str) -> str:
    """The unit that this spells in some country, or nothing."""
    try:
        return read_unit(text, "US")[0]
    except ValueError:
        return ""


def may_mean(loose: str, exact: str) -> bool:
    """Whether two spellings are one unit, as "gal" and "imp_gal" can be."""
    if not (unit_key(loose) and unit_key(exact)):
        return False
    return any(read_unit(loose, country)[0] == unit_key(exact) for country in ("US", "GB"))


def split_amount(text: str) -> tuple[str, str] | None:
    """The digits and any unit of a cell such as "120 L", if it is an amount at all."""
    found = _AMOUNT.fullmatch(unicodedata.normalize("NFKC", text))
    if found and (found[2] in (None, "%") or unit_key(found[2])):
        return found[1].strip(), found[2] or ""
    return None


@lru_cache(maxsize=8192)
def _mark_shown(text: str) -> str:
    """The decimal mark that a cell proves, if it proves one."""
    digits, _ = split_amount(text.strip(CURRENCY_SIGNS)) or ("", "")
    marks = [letter for letter in digits if letter in _OTHER]
    if not marks or _IN_DOUBT.fullmatch(digits):
        return ""
    try:
        read_number(digits)
    except ValueError:
        return ""
    return _OTHER[marks[-1]] if marks.count(marks[-1]) > 1 else marks[-1]


class Amounts:
    """Reads a column's numbers. Only one such as 1,250 needs more than itself to go by.

    That is the mark given, else the one its column shows, else the file's other columns, else the country.
    """

    def __init__(
        self,
        evidence: Iterable[Callable[[], Iterable[str]]],
        *,
        mark: str,
        country: str,
        expect_point: bool,
    ) -> None:
        self._evidence, self._mark, self._country, self._expect_point = evidence, mark, country, expect_point
        self._asked = ""
        self.read = lru_cache(maxsize=16384)(self._read)

    def _read(self, text: str) -> Amount:
        """Raises ValueError."""
        if text.isascii() and text.isdigit():
            return Amount(text.lstrip("0") or "0")
        if (parts := split_amount(text)) is None:
            raise ValueError(f"{quoted(text)} is not a number. Write one such as 120, 9.5 or 120 L.")
        digits, unit = parts
        assumed = ""
        if doubt := _IN_DOUBT.fullmatch(digits):
            mark, assumed = self._settle(digits, doubt[1])
            digits = digits.replace(doubt[1], "." if doubt[1] == mark else "")
        return Amount(plain(read_number(digits)[0]), unit, assumed)

    def _settle(self, digits: str, separator: str) -> tuple[str, str]:
        if self._mark:
            return self._mark, ""
        if len(self._shown) == 1:
            return next(iter(self._shown)), ""
        local = decimal_mark(self._country) if self._country else ""
        if not self._shown and separator == "." and self._expect_point and local != ",":
            return ".", ""
        if local:
            example = f"1{separator}250"
            taken = "1.25" if local == separator else "1250"
            return local, f"A number such as {example} was read as {taken}, as in {self._country}."
        self._asked = self._asked or (
            f"{quoted(digits)} is ambiguous: it could be {digits.replace(separator, '')} or "
            f"{digits.replace(separator, '.')}, and the file does not show whether its "
            f"{'comma' if separator == ',' else 'point'} marks thousands or decimals."
        )
        raise DoubtError(self._asked, "decimal")

    @cached_property
    def _shown(self) -> set[str]:
        for cells in self._evidence:
            if marks := {_mark_shown(text) for text in cells() if "," in text or "." in text} - {""}:
                return marks
        return set()
