"""A posting, opened out: as typed, converted, times which factor, from which row of which edition."""

from decimal import Decimal
from typing import Any

from ledger.calc.gases import LABELS
from ledger.calc.market import BASES
from ledger.calc.numbers import brief
from ledger.calc.scopes import CATEGORIES, SOURCES
from ledger.calc.units import label
from ledger.models import Posting


def opened(posting: Posting) -> dict[str, Any]:
    rate = posting.rate
    quantity = f"{brief(posting.quantity, 6)} {label(rate.factor.per)}"
    place = f"Scope {posting.scope}"
    if posting.category:
        place += f", category {posting.category}: {CATEGORIES[posting.category].lower()}"
    others = {name: getattr(posting, f"{key}_kg") for key, name in LABELS.items() if key != "co2e"}
    market: list[tuple[str, Decimal]] = []
    if rate.market:
        market = [
            (
                f"{BASES[cover.basis].lower()}, {cover.name}, "
                f"at {brief(cover.kg, 6)} kg per {label(cover.per)}",
                cover.share * 100,
            )
            for cover in rate.market
        ]
        market += [("the grid factor", rate.grid_share * 100)] if rate.grid_share else []
    return {
        "posting": posting,
        "rate": rate,
        "factor": rate.factor,
        "source": SOURCES[posting.source],
        "place": place,
        "quantity": quantity,
        "is_converted": posting.working.replace(",", "") != quantity.replace(",", ""),
        "substances": {name: kg for name, kg in others.items() if kg is not None},
        "market": market,
    }
