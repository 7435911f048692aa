"""The factors that an installation holds, and the book that a project is priced from."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple
from uuid import UUID

from ledger.calc.book import FactorBook, FactorSet
from ledger.calc.factors import OWN_SET
from ledger.factors.shipped import shipped_factors, shipped_keys
from ledger.factors.table import read_table
from ledger.models import Edition, MarketInstrument, OwnFactor
from projects.models import Project

# `world-grid` goes before any set with a plain `grid`, unless that set is the country's own.
_USUAL_SETS = ("world-grid", "uk-desnz", "rcp")
_SETS_BY_COUNTRY = {
    "GB": ("uk-desnz", "rcp"),
    "US": ("us-epa", "rcp", "uk-desnz"),
    "KR": ("world-grid", "kr-2013", "uk-desnz", "rcp"),
    "HK": (*_USUAL_SETS, "hk-2008"),
    **dict.fromkeys(("PR", "GU", "VI", "AS", "MP"), ("world-grid", "us-epa", "rcp", "uk-desnz")),
}


class Basis(NamedTuple):
    """Everything that a project's prices depend on."""

    stamp: UUID
    sets: tuple[str, ...]
    year: int | None
    gwp: str
    country: str
    grid: str

    @classmethod
    def of(cls, project: Project) -> "Basis":
        sets = tuple(project.factor_sets)
        return cls(
            project.factors_stamp, sets, project.factor_year, project.gwp, project.country, project.grid
        )


def set_keys() -> list[str]:
    return sorted({*shipped_keys(), *Edition.objects.values_list("set", flat=True)})


def suggested_sets(country: str) -> list[str]:
    """Sets that between them price every daily activity in a country."""
    return list(_SETS_BY_COUNTRY.get(country, _USUAL_SETS))


def factor_sets(keys: Sequence[str]) -> list[FactorSet]:
    """Each with its shipped editions, then its loaded ones."""
    loaded = list(Edition.objects.filter(set__in=keys).values_list("set", "id", "file_sha256"))
    return [_factor_set(key, tuple(edition for edition in loaded if edition[0] == key)) for key in keys]


def project_book(project: Project) -> FactorBook:
    """Takes no query once it is built: the project's row says when it is out of date."""
    return _book(project.pk, Basis.of(project))


@lru_cache(maxsize=256)
def _book(project_id: int | None, basis: Basis) -> FactorBook:
    current = {"project": project_id, "withdrawn_at": None}
    own = [factor for each in OwnFactor.objects.filter(**current) for factor in each.as_factors()]
    instruments = MarketInstrument.objects.filter(**current).select_related("meter").order_by("-id")
    return FactorBook(
        [*([FactorSet(OWN_SET, own)] if own else []), *factor_sets(basis.sets)],
        year=basis.year,
        gwp=basis.gwp,
        country=basis.country,
        grid=basis.grid,
        instruments=[each.as_instrument() for each in instruments],
    )


@lru_cache(maxsize=64)
def _factor_set(key: str, editions: tuple[tuple[str, int, str], ...]) -> FactorSet:
    factors = list(shipped_factors(key))
    for edition in Edition.objects.filter(pk__in=[number for _, number, _ in editions]):
        factors += read_table(edition.table)
    return FactorSet(key, factors)
