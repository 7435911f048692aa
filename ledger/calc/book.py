"""Finding the item that someone means, and the factor that prices it on a day."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from datetime import date, timedelta
from difflib import get_close_matches
from functools import cached_property, lru_cache
from typing import NamedTuple

from ledger.calc.factors import GROUPS, OWN_SET, Factor
from ledger.calc.market import Instrument, covers
from ledger.calc.problems import quoted
from ledger.calc.rates import Rate
from ledger.calc.units import dimension, label

GRID = "grid"
WORLD_GRID = "grid-world"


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
    route: str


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

    @cached_property
    def latest_year(self) -> int:
        """Zero if no factor has a year."""
        return max((factor.year or 0 for own in self.by_item.values() for factor in own), default=0)

    def item(self, key: str) -> Item:
        direct = [factor for factor in self.by_item[key] if factor.part == "direct"]
        latest = direct[-1]
        pers = tuple(dict.fromkeys(factor.per for factor in direct))
        return Item(key, latest.name, latest.group, self.key, pers, latest.traits, latest.route)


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
        self.sets, self.year, self.gwp, self.country = sets, year, gwp, country
        self.grid = "" if grid == GRID else grid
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
        """What to offer in these groups, each key once. Other places' grids are left to `regions`."""
        return [item for item in self._all_items if item.group in groups and not _is_region(item)]

    def regions(self) -> list[Item]:
        """The grids that `grid` could be set to stand for."""
        return [
            item
            for item in self._all_items
            if item.group == "electricity" and item.key.startswith(f"{GRID}-")
        ]

    @cached_property
    def _all_items(self) -> list[Item]:
        keys = dict.fromkeys([GRID, *(key for factor_set in self.sets for key in factor_set.by_item)])
        return [self._item(key) for key in keys if self._holders(key)]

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
        factors = self.factors_on(item, day, unit)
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

    def factors_on(self, item: str, day: date, unit: str = "") -> list[Factor]:
        """The item's factors in the first set that has one valid on the day.

        An own factor replaces the published one only for its own kind of unit.
        """
        found: list[Factor] = []
        for factor_set, key in self._holders(item):
            found = [factor for factor in factor_set.by_item[key] if factor.valid_on(day)] or found
            if factor_set.key != OWN_SET or any(
                not unit or dimension(f.per) == dimension(unit) for f in found
            ):
                break
        if not found:
            raise self._missing(item, f" on {day}")
        return found

    def grid_alias(self, key: str) -> str:
        """`grid` for the key that it stands for here; any other key as it is."""
        return GRID if key in (self.grid, f"{GRID}-{self.country.lower()}") else key

    def _item(self, key: str) -> Item:
        items = [factor_set.item(actual) for factor_set, actual in self._holders(key)[:2]]
        if not items:
            raise self._missing(key)
        behind = items[-1].pers if items[0].set == OWN_SET else ()
        return items[0]._replace(key=key, pers=tuple(dict.fromkeys(items[0].pers + behind)))

    def _holders(self, key: str) -> list[tuple[FactorSet, str]]:
        """The sets that have an item, each with its key there."""
        found = []
        for factor_set in self.sets:
            if actual := self._key_in(factor_set, key):
                found.append((factor_set, actual))
            # If the set of every country's grid lacks this country's, a later set's is another country's.
            if key == GRID and not self.grid and WORLD_GRID in factor_set.by_item:
                break
        return found

    def _missing(self, key: str, when: str = "") -> NoFactorError:
        if key == GRID and not self.grid and any(WORLD_GRID in each.by_item for each in self.sets):
            opening = (
                f"There is no grid factor for {self.country}{when}." if self.country else "Say whose grid."
            )
            return NoFactorError(
                f"{opening} In the project's settings (or with --country or --grid), choose "
                f"{'a grid region' if self.country else 'a country, or a grid region'} such as {WORLD_GRID}, "
                "or add an own factor for “grid”."
            )
        lacking = self.grid if key == GRID and self.grid else key
        return NoFactorError(f"{self._lacks(lacking, when)} Add a factor for it, or a set that has one.")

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
        keys = [item.key for item in self._all_items if item.group in groups]
        close = [key for key in keys if wanted and wanted in spelling(key)] or get_close_matches(wanted, keys)
        if close:
            return f"Do you mean {' or '.join(close[:4])}?"
        # Where the sets have no supply, sewage is not a way to price it.
        if keys and wanted not in groups:
            return f"Use one such as {', '.join(keys[:4])}, or add a factor for it."
        return "Add a factor for it, or a set that has one."


def _is_region(item: Item) -> bool:
    return item.key.startswith(f"{GRID}-") and item.set != OWN_SET


def _nearest_year(years: set[int | None], wanted: int) -> int | None:
    """The year wanted, else a factor for any year, else the latest earlier, else the earliest later."""
    if wanted in years:
        return wanted
    if None in years:
        return None
    known = [year for year in years if year is not None]
    return max((year for year in known if year < wanted), default=min(known))
