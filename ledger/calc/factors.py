"""An emission factor, with where it came from."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, Self

from ledger.calc.gases import LABELS
from ledger.calc.numbers import plain

OWN_SET = "own"

# A factor's group says which kinds of activity may use it.
GROUPS = {
    "fuel": "a fuel",
    "electricity": "electricity",
    "water": "water",
    "sewage": "sewage",
    "vehicle": "a vehicle",
    "material": "a material",
    "consumable": "a consumable",
    "ppe": "a PPE kit",
    "waste": "a waste stream",
    "burning": "something burned",
}

# Every part but the direct one is posted as `energy-upstream`.
PARTS = {
    "direct": "",
    "wtt": "well-to-tank",
    "losses": "grid losses",
    "losses-wtt": "well-to-tank of grid losses",
}

WASTE_ROUTES = ("landfill", "recycled", "reused", "composted", "digested", "energy-recovery", "incinerated")
DIVERTED_ROUTES = frozenset(WASTE_ROUTES) - {"landfill", "incinerated"}

TRAITS = {
    "asbestos-default-haul": "A blank distance takes 60 miles by the asbestos hauler",
    "pcb-default-haul": "A blank distance takes 80 miles by the high-hazard hauler",
    "haul-in-category-4": "Its method counts hauling waste in category 4",
    "includes-haul": "Already includes a typical haul",
    "crew-or-plant": "Moves crews or plant, which is module A5",
    "life-cycle": "A life-cycle figure, used as a fallback",
    "supplier-specific": "Given by the supplier",
}


@dataclass(frozen=True, slots=True, eq=False)
class Factor:
    set: str
    edition: str
    item: str
    name: str
    group: str
    per: str
    kg: Mapping[str, Decimal]  # of each substance per unit; a substance not given is unknown, not zero
    year: int | None = None
    part: str = "direct"
    gwp: str = ""  # the warming potentials that the publisher used, where known
    route: str = ""
    traits: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    publisher: str = ""
    row: str = ""
    licence: str = ""
    note: str = ""
    valid_from: date | None = None
    valid_to: date | None = None

    def valid_on(self, day: date) -> bool:
        return (self.valid_from or day) <= day <= (self.valid_to or day)

    @property
    def by_substance(self) -> dict[str, Decimal]:
        """What it gives beside CO2e, under the names that people read."""
        return {name: self.kg[key] for key, name in LABELS.items() if key in self.kg and key != "co2e"}

    @property
    def remarks(self) -> list[str]:
        return [*filter(None, [self.note]), *(TRAITS[trait] for trait in self.traits)]

    def as_json(self) -> dict[str, Any]:
        """What a posting keeps of its factor. Aliases are left out: they only help to find it."""
        return {name: getattr(self, name) for name in _STORED_AS_IS} | {
            "kg": {substance: plain(kg) for substance, kg in self.kg.items()},
            "traits": list(self.traits),
            "valid_from": self.valid_from and self.valid_from.isoformat(),
            "valid_to": self.valid_to and self.valid_to.isoformat(),
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        return cls(
            **{name: data[name] for name in _STORED_AS_IS},
            kg={substance: Decimal(kg) for substance, kg in data["kg"].items()},
            traits=tuple(data["traits"]),
            valid_from=data["valid_from"] and date.fromisoformat(data["valid_from"]),
            valid_to=data["valid_to"] and date.fromisoformat(data["valid_to"]),
        )


_STORED_AS_IS = (
    *("set", "edition", "item", "name", "group", "per", "year", "part", "gwp", "route"),
    *("publisher", "row", "licence", "note"),
)
