"""A rate is a factor as it was applied: under chosen warming potentials and market instruments."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, Self

import orjson

from ledger.calc.factors import DIVERTED_ROUTES, PARTS, Factor
from ledger.calc.gases import GASES, weighted
from ledger.calc.market import Cover
from ledger.calc.numbers import ONE, plain
from ledger.calc.units import convert, dimension


@dataclass(frozen=True, eq=False)
class Rate:
    factor: Factor
    co2e: Decimal  # kg per `factor.per`
    gwp: str  # the warming potentials behind `co2e`
    stand_in: bool = False  # the factor is of another year than the one wanted
    unconverted: bool = False  # other warming potentials were wanted, but the source does not split its gases
    market: tuple[Cover, ...] = ()

    @classmethod
    def of(
        cls, factor: Factor, *, gwp: str = "", stand_in: bool = False, market: tuple[Cover, ...] = ()
    ) -> Self:
        gases = {gas: factor.kg[gas] for gas in GASES if gas in factor.kg}
        published = factor.kg["co2e"] if "co2e" in factor.kg else weighted(gases, factor.gwp)
        if not gwp or gwp == factor.gwp:
            return cls(factor, published, factor.gwp, stand_in, market=market)
        if published and not gases:
            return cls(factor, published, factor.gwp, stand_in, unconverted=True, market=market)
        # Adding the difference keeps the publisher's own rounding of the total.
        restated = published + weighted(gases, gwp) - weighted(gases, factor.gwp)
        return cls(factor, restated, gwp, stand_in, market=market)

    @property
    def name(self) -> str:
        return f"{self.factor.name}, {self.part_name}" if self.part_name else self.factor.name

    @property
    def part_name(self) -> str:
        return PARTS[self.factor.part]

    @property
    def grid_share(self) -> Decimal:
        """The share of power that no market instrument covers."""
        return ONE - sum(cover.share for cover in self.market)

    @cached_property
    def market_co2e(self) -> Decimal:
        covered = sum(
            cover.share * cover.kg * convert(ONE, self.factor.per, cover.per) for cover in self.market
        )
        return covered + self.grid_share * self.co2e

    @cached_property
    def per_unit(self) -> tuple[tuple[str, Decimal], ...]:
        """Each amount of a posting, for one unit of activity."""
        factor = self.factor
        amounts = {f"{substance}_kg": kg for substance, kg in factor.kg.items()} | {"co2e_kg": self.co2e}
        if factor.group == "waste" and dimension(factor.per) == "mass":
            amounts["waste_kg"] = convert(ONE, factor.per, "kg")
            if factor.route in DIVERTED_ROUTES:
                amounts["diverted_kg"] = amounts["waste_kg"]
        return tuple(amounts.items())

    @cached_property
    def canonical(self) -> bytes:
        """Equal for rates that are the same in every respect."""
        return orjson.dumps(self.as_json(), option=orjson.OPT_SORT_KEYS)

    def as_json(self) -> dict[str, Any]:
        return {
            "factor": self.factor.as_json(),
            "co2e": plain(self.co2e),
            "gwp": self.gwp,
            "stand_in": self.stand_in,
            "unconverted": self.unconverted,
            "market": [c._asdict() | {"kg": plain(c.kg), "share": plain(c.share)} for c in self.market],
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        market = tuple(
            Cover(**c | {"kg": Decimal(c["kg"]), "share": Decimal(c["share"])}) for c in data["market"]
        )
        factor = Factor.from_json(data["factor"])
        return cls(factor, Decimal(data["co2e"]), data["gwp"], data["stand_in"], data["unconverted"], market)
