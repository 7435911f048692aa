"""The factors that an installation holds, and the book that a project is priced from."""

from functools import lru_cache

from ledger.calc.book import FactorBook
from ledger.factors.shipped import shipped_book, shipped_keys
from projects.models import Project

_SUGGESTED = {
    "GB": ("uk-desnz", "rcp"),
    "US": ("us-epa", "rcp", "uk-desnz"),
    "KR": ("world-grid", "kr-2013", "uk-desnz", "rcp"),
    "HK": ("world-grid", "uk-desnz", "rcp", "hk-2008"),
    **dict.fromkeys(("PR", "GU", "VI", "AS", "MP"), ("world-grid", "us-epa", "rcp", "uk-desnz")),
}


def set_keys() -> list[str]:
    return shipped_keys()


def suggested_sets(country: str) -> list[str]:
    """Sets that between them price every daily activity in a country."""
    # `world-grid` goes before any set with a plain `grid`, unless that set is the country's own.
    return list(_SUGGESTED.get(country, ("world-grid", "uk-desnz", "rcp")))


def project_book(project: Project) -> FactorBook:
    return _book(tuple(project.factor_sets), project.factor_year, project.gwp, project.country, project.grid)


@lru_cache(maxsize=64)
def _book(keys: tuple[str, ...], year: int | None, gwp: str, country: str, grid: str) -> FactorBook:
    return shipped_book(keys, year=year, gwp=gwp, country=country, grid=grid)
