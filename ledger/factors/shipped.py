"""The factor sets that come with the product. Needs no database."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from ledger.calc.book import FactorBook, FactorSet
from ledger.calc.factors import Factor
from ledger.calc.problems import InputError, quoted
from ledger.factors.table import read_table

DATA_FOLDER = Path(__file__).parent / "data"


def shipped_keys() -> list[str]:
    return sorted(path.stem for path in DATA_FOLDER.glob("*.csv"))


@cache
def shipped_factors(key: str) -> tuple[Factor, ...]:
    return tuple(read_table((DATA_FOLDER / f"{key}.csv").read_text(encoding="utf-8")))


def check_set_keys(keys: Sequence[str], known: Sequence[str]) -> None:
    for key in keys:
        if key not in known:
            raise InputError.at(
                "factor_sets", f"There is no factor set {quoted(key)}. Use {', '.join(known)}."
            )


def shipped_book(
    keys: Sequence[str], *, year: int | None = None, gwp: str = "", country: str = "", grid: str = ""
) -> FactorBook:
    check_set_keys(keys, shipped_keys())
    sets = [FactorSet(key, shipped_factors(key)) for key in keys]
    return FactorBook(sets, year=year, gwp=gwp, country=country, grid=grid)
