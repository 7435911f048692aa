"""Finding the item that someone means, and the factor that prices it on a day."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from datetime import date, timedelta
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from ledger.calc.factors import GROUPS, OWN_SET, Factor
from ledger.calc.market import Instrument, covers
from ledger.calc.problems import quoted
from ledger.calc.rates import Rate
from ledger.calc.units import dimension, label

GRID = "grid"


class NoFactorError(LookupError):
    """Nothing in the book can price this. It is never priced as zero."""


class WrongUnitError(NoFactorError):
    pass


class Item(NamedTuple):
    key: str
    name: str
    group: str
    set: str
    pers: tuple[str, ...]
    traits: tuple[str, ...]


def spelling(text: str) -> str:
    """Text as it is compared: letter case, spacing and punctuation do not matter."""
    return " ".join(re.findall(r"[^\W_]+|[<>]", unicodedata.normalize("NFKC", text).casefold()))


class FactorSet:
    """One set's factors over all its editions. Of two for the same year, the later given wins."""

    def __init__(self, key: str, factors: Iterable[Factor]) -> None:
        self.key = key
        self.by_item: dict[str, list[Factor]] = {}
        self.by_spelling: dict[str, dict[str, None]] = {}
        for factor in factors:
            self.by_item.setdefault(factor.item, []).append(factor)
        for item, own in self.by_item.items():
            for text in {text for factor in own for text in (factor.name, *factor.aliases)}:
                self.by_spelling.setdefault(spelling(text), {})[item] = None
        self.keys = {spelling(item): item for item in self.by_item}

    def item(self, key: str) -> Item:
        direct = [factor for factor in self.by_item[key] if factor.part == "direct"]
        latest = direct[-1]
        pers = tuple(dict.fromkeys(factor.per for factor in direct))
        return Item(key, latest.name, latest.group, self.key, pers, latest.traits)


class FactorBook:
    """Factor sets in order, with a project's choices. The first set with the item wins."""

    def __init__(
        self,
        sets: Sequence[FactorSet],
        *,
        year: int | None = None,
        gwp: str = "",
        country: str = "",
        grid: str = "",
        instruments: Sequence[Instrument] = (),
    ) -> None:
        self.sets, self.year, self.gwp, self.country, self.grid = sets, year, gwp, country, grid
        self.instruments = instruments
        spans = [(each.first_day, each.last_day) for each in instruments] + [
            (factor.valid_from, factor.valid_to)
            for factor_set in sets
            if factor_set.key == OWN_SET
            for factors in factor_set.by_item.values()
            for factor in factors
        ]
        # Days, other than New Year, on which the rate for an item can change.
        self.change_days = sorted(
            {first for first, _ in spans if first}
            | {last + timedelta(1) for _, last in spans if last and last < date.max}
        )
        self.find = lru_cache(maxsize=1024)(self._find)
        self.rates = lru_cache(maxsize=16384)(self._rates)
        self._rate = lru_cache(maxsize=None)(Rate.of)

    def items(self, groups: Collection[str]) -> list[Item]:
        """What can be priced in these groups, each key once."""
        found: dict[str, Item] = {}
        for factor_set in self.sets:
            for key in (GRID, *factor_set.by_item):
                if key not in found and (actual := self._key_in(factor_set, key)):
                    found[key] = factor_set.item(actual)._replace(key=key)
        return [item for item in found.values() if item.group in groups]

    def _find(self, text: str, groups: tuple[str, ...]) -> Item:
        """The one item of these groups with this key, name or alias."""
        wanted = spelling(text)
        if wanted in (GRID, "electricity") and "electricity" in groups:
            return self._item(GRID)
        misplaced = None
        for factor_set in self.sets:
            exact = [factor_set.keys[wanted]] if wanted in factor_set.keys else []
            for keys in (exact, factor_set.by_spelling.get(wanted, ())):
                matches = [self._item(key) for key in keys]
                fitting = [item for item in matches if item.group in groups]
                if len(fitting) > 1:
                    choices = " or ".join(item.key for item in fitting)
                    raise NoFactorError(f"{quoted(text)} matches more than one item. Do you mean {choices}?")
                if fitting:
                    return fitting[0]
                misplaced = misplaced or next(iter(matches), None)
        if misplaced:
            raise NoFactorError(
                f"{quoted(text)} is {GROUPS[misplaced.group]}, and this entry needs "
                f"{' or '.join(GROUPS[group] for group in groups)}. {self._suggestion(wanted, groups)}"
            )
        raise NoFactorError(f"{self._lacks(text)} {self._suggestion(wanted, groups)}")

    def _rates(self, item: str, unit: str, day: date, meter: str = "") -> tuple[Rate, ...]:
        """The direct rate for an item's key, then its upstream ones. `unit` need only be convertible."""
        factors = self.factors_on(item, day)
        fitting = [factor for factor in factors if dimension(factor.per) == dimension(unit)]
        direct = [factor for factor in fitting if factor.part == "direct"]
        if not direct:
            pers = list(dict.fromkeys(f"{dimension(f.per)}, such as {label(f.per)}" for f in factors))
            raise WrongUnitError(
                f"{label(unit)} measures {dimension(unit)}, but {factors[-1].name} is priced by "
                f"{' or by '.join(pers)}. Use that kind of unit."
            )
        wanted = self.year or day.year
        year = _nearest_year({factor.year for factor in direct}, wanted)
        edition = [factor.edition for factor in direct if factor.year == year][-1]
        # The unit as typed goes last, so that it wins over others of its dimension.
        published = sorted(
            (factor for factor in fitting if (factor.year, factor.edition) == (year, edition)),
            key=lambda factor: factor.per == unit,
        )
        parts = {factor.part: factor for factor in published}
        main = parts.pop("direct")
        stand_in = year not in (None, wanted)
        market = covers(self.instruments, meter=meter, day=day) if main.group == "electricity" else ()
        return (
            self._rate(main, gwp=self.gwp, stand_in=stand_in, market=market),
            *(self._rate(factor, gwp=self.gwp, stand_in=stand_in) for factor in parts.values()),
        )

    def factors_on(self, item: str, day: date) -> list[Factor]:
        """The item's factors in the first set that has one valid on the day."""
        for factor_set in self.sets:
            key = self._key_in(factor_set, item)
            if key and (valid := [factor for factor in factor_set.by_item[key] if factor.valid_on(day)]):
                return valid
        raise NoFactorError(f"{self._lacks(item, f' on {day}')} Add a factor for it, or a set that has one.")

    def grid_alias(self, key: str) -> str:
        """`grid` for the key that it stands for here; any other key as it is."""
        return GRID if key in (self.grid, f"{GRID}-{self.country.lower()}") else key

    def _item(self, key: str) -> Item:
        for factor_set in self.sets:
            if actual := self._key_in(factor_set, key):
                return factor_set.item(actual)._replace(key=key)
        raise NoFactorError(f"{self._lacks(self.grid or key)} Add a factor for it, or a set that has one.")

    def _key_in(self, factor_set: FactorSet, key: str) -> str | None:
        if key != GRID or (factor_set.key == OWN_SET and GRID in factor_set.by_item):
            candidates: tuple[str, ...] = (key,)
        else:
            candidates = (self.grid,) if self.grid else (GRID, f"{GRID}-{self.country.lower()}")
        return next((candidate for candidate in candidates if candidate in factor_set.by_item), None)

    def _lacks(self, text: str, when: str = "") -> str:
        names = ", ".join(factor_set.key for factor_set in self.sets) or "no factor sets"
        return f"There is no factor for {quoted(text)}{when} in {names}."

    def _suggestion(self, wanted: str, groups: tuple[str, ...]) -> str:
        keys = [item.key for item in self.items(groups)]
        close = [key for key in keys if wanted and wanted in spelling(key)] or get_close_matches(wanted, keys)
        if close:
            return f"Do you mean {' or '.join(close[:4])}?"
        if keys:
            return f"Use one such as {', '.join(keys[:4])}, or add a factor for it."
        return "Add a factor for it, or a set that has one."


def _nearest_year(years: set[int | None], wanted: int) -> int | None:
    """The year wanted, else a factor for any year, else the latest earlier, else the earliest later."""
    if wanted in years:
        return wanted
    if None in years:
        return None
    known = [year for year in years if year is not None]
    return max((year for year in known if year < wanted), default=min(known))
