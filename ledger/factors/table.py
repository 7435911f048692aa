"""The product's own CSV of factors: a row for each item, year, unit and part, a column for each substance."""

import csv
import io
from collections.abc import Iterable, Mapping
from decimal import Decimal

from ledger.calc.factors import Factor
from ledger.calc.gases import SUBSTANCES
from ledger.calc.numbers import plain

COLUMNS = (
    *("set", "edition", "item", "name", "group", "year", "part", "per"),
    *SUBSTANCES,
    *("gwp", "route", "traits", "aliases", "publisher", "row", "licence", "note"),
)
_TEXT = (
    "set",
    "edition",
    "item",
    "name",
    "group",
    "per",
    "gwp",
    "route",
    "publisher",
    "row",
    "licence",
    "note",
)


def read_table(text: str) -> list[Factor]:
    """Factors from a table that `write_table` wrote."""
    return [factor_from_row(row) for row in csv.DictReader(io.StringIO(text, newline=""))]


def factor_from_row(row: Mapping[str, str]) -> Factor:
    return Factor(
        set=row["set"],
        edition=row["edition"],
        item=row["item"],
        name=row["name"],
        group=row["group"],
        per=row["per"],
        kg={substance: Decimal(row[substance]) for substance in SUBSTANCES if row.get(substance)},
        year=int(row["year"]) if row.get("year") else None,
        part=row.get("part") or "direct",
        gwp=row.get("gwp", ""),
        route=row.get("route", ""),
        traits=tuple(filter(None, row.get("traits", "").split("|"))),
        aliases=tuple(filter(None, row.get("aliases", "").split("|"))),
        publisher=row.get("publisher", ""),
        row=row.get("row", ""),
        licence=row.get("licence", ""),
        note=row.get("note", ""),
    )


def write_table(factors: Iterable[Factor]) -> str:
    out = io.StringIO()
    writer = csv.DictWriter(out, COLUMNS, lineterminator="\n")
    writer.writeheader()
    aliases: dict[tuple[str, str], set[str]] = {}
    for factor in factors:
        # An alias finds the item, not one row of it, so once is enough.
        written = aliases.setdefault((factor.set, factor.item), set())
        new = [alias for alias in factor.aliases if alias not in written]
        written.update(new)
        writer.writerow(
            {name: getattr(factor, name) for name in (*_TEXT, "year", "part")}
            | {"traits": "|".join(factor.traits), "aliases": "|".join(new)}
            | {substance: plain(kg) for substance, kg in factor.kg.items()}
        )
    return out.getvalue()
