"""The factors that an installation holds, and the book that a project is priced from."""

from functools import lru_cache

from ledger.calc.book import FactorBook
from ledger.factors.shipped import shipped_book, shipped_keys
from projects.models import Project


def set_keys() -> list[str]:
    return shipped_keys()


def suggested_sets(country: str) -> list[str]:
    """Sets that between them price every daily activity in a country."""
    return ["kr-2013", "hk-2008", "rcp"] if country == "KR" else ["hk-2008", "rcp"]


def project_book(project: Project) -> FactorBook:
    return _book(tuple(project.factor_sets), project.factor_year, project.gwp, project.country, project.grid)


@lru_cache(maxsize=64)
def _book(keys: tuple[str, ...], year: int | None, gwp: str, country: str, grid: str) -> FactorBook:
    return shipped_book(keys, year=year, gwp=gwp, country=country, grid=grid)
