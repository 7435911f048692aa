"""Looking through factors, each as it would be applied on a day."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ledger.calc.book import FactorBook, FactorSet, Item, NoFactorError, spelling
from ledger.calc.factors import GROUPS
from ledger.calc.rates import Rate


@dataclass(frozen=True)
class Search:
    day: date
    text: str = ""
    group: str = ""
    only_unconverted: bool = False


class Listed(NamedTuple):
    """An item's factor for one unit."""

    key: str
    direct: Rate
    upstream: Sequence[Rate]

    @property
    def parts(self) -> list[Rate]:
        return [self.direct, *self.upstream]

    @property
    def upstream_kg(self) -> Decimal | None:
        return sum((rate.co2e for rate in self.upstream), Decimal(0)) if self.upstream else None

    @property
    def unconverted(self) -> list[Rate]:
        return [rate for rate in self.parts if rate.unconverted]


class SetSummary(NamedTuple):
    key: str
    publisher: str
    licence: str
    editions: list[str]
    items: int


def summarise_set(factor_set: FactorSet) -> SetSummary:
    factors = [factor for own in factor_set.by_item.values() for factor in own]
    editions = sorted({factor.edition for factor in factors})
    first = factors[0]
    return SetSummary(factor_set.key, first.publisher, first.licence, editions, len(factor_set.by_item))


def search_library(sets: Iterable[FactorSet], search: Search, *, gwp: str = "") -> list[Listed]:
    books = [FactorBook([factor_set], gwp=gwp) for factor_set in sets]
    return _ranked(
        (each for book in books for each in _listed(book, [*book.items(GROUPS), *book.regions()], search)),
        search,
    )


def search_book(book: FactorBook, search: Search) -> list[Listed]:
    """What a project can price. Other places' grids are found only by asking for them."""
    items = [*book.items(GROUPS), *(book.regions() if search.text else ())]
    return _ranked(_listed(book, items, search), search)


def _listed(book: FactorBook, items: Iterable[Item], search: Search) -> Iterator[Listed]:
    words = spelling(search.text).split()
    for item in dict.fromkeys(items):
        if search.group in ("", item.group) and (not words or _mentions(book, item, words)):
            found = {}
            for per in item.pers:
                with suppress(NoFactorError):  # an own factor, outside its dates
                    direct, *upstream = book.rates(item.key, per, search.day)
                    found[direct] = Listed(item.key, direct, upstream)
            yield from (each for each in found.values() if each.unconverted or not search.only_unconverted)


def _mentions(book: FactorBook, item: Item, words: list[str]) -> bool:
    factors = [factor for factor_set in book.sets for factor in factor_set.by_item.get(item.key, ())]
    texts = {item.key, item.name, item.set, *(text for each in factors for text in (each.row, *each.aliases))}
    known = f" {spelling(' '.join(texts))}"
    return all(f" {word}" in known for word in words)


def _ranked(found: Iterable[Listed], search: Search) -> list[Listed]:
    """An exact match first, then by group."""
    wanted, groups = spelling(search.text), list(GROUPS)
    return sorted(
        found, key=lambda each: (spelling(each.key) != wanted, groups.index(each.direct.factor.group))
    )
