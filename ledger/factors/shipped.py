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
    if key not in shipped_keys():
        return ()
    return tuple(read_table((DATA_FOLDER / f"{key}.csv").read_text(encoding="utf-8")))


def check_set_keys(keys: Sequence[str], known: Sequence[str], *, field: str = "factor_sets") -> None:
    for key in keys:
        if key not in known:
            raise InputError.at(field, f"There is no factor set {quoted(key)}. Use {', '.join(known)}.")


def shipped_book(
    keys: Sequence[str],
    *,
    year: int | None = None,
    gwp: str = "",
    country: str = "",
    grid: str = "",
    loaded: Sequence[Factor] = (),
) -> FactorBook:
    """`loaded` are factors from a file, which join their sets as later editions."""
    check_set_keys(keys, sorted({*shipped_keys(), *(factor.set for factor in loaded)}))
    sets = [FactorSet(key, [*shipped_factors(key), *(f for f in loaded if f.set == key)]) for key in keys]
    return FactorBook(sets, year=year, gwp=gwp, country=country, grid=grid)
