"""Figures that no real factor has, whether a manager types it or loads it in a table."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from ledger.calc.factors import GROUPS
from ledger.calc.gases import GASES, weighted
from ledger.calc.numbers import ZERO, brief
from ledger.calc.problems import Problem

# Only goods and waste can be net of stored carbon.
_NEVER_NEGATIVE = ("fuel", "electricity", "water", "sewage", "vehicle", "burning")
_ROUNDING = Decimal("1.05")


def mass_problems(group: str, kg: Mapping[str, Decimal], gwp: str) -> Iterator[Problem]:
    """`kg` is by substance, which each problem gives as its field."""
    if group in _NEVER_NEGATIVE:
        for name in ("co2e", "co2"):
            if kg.get(name, ZERO) < 0:
                yield Problem(name, f"A factor for {GROUPS[group]} cannot be negative.")
        # Gases typed in grams, or already as CO2e, would be multiplied up by a restatement.
        gases = weighted({gas: kg.get(gas, ZERO) for gas in (GASES if gwp else ("co2",))}, gwp)
        if "co2e" in kg and gases > kg["co2e"] * _ROUNDING >= 0:
            advice = "Give each in kg of that gas."
            yield Problem("co2e", f"Its gases come to {brief(gases)} kg CO₂e, more than this total. {advice}")
