"""How an activity kind is declared. Forms, the API schema, the file reader and `calc` all follow from it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from ledger.calc.activity import Activity
from ledger.calc.fields import FIELDS, Field
from ledger.calc.lines import Line
from ledger.calc.pricing import Pricer


@dataclass(frozen=True)
class Use:
    """A kind's use of a field."""

    name: str
    own_label: str = ""
    required: bool = False
    default: str = ""
    rare: bool = False  # forms fold it away

    @property
    def field(self) -> Field:
        return FIELDS[self.name]

    @property
    def label(self) -> str:
        return self.own_label or self.field.label


def rare(*names: str) -> tuple[Use, ...]:
    return tuple(Use(name, rare=True) for name in names)


_SHARED = (
    Use("date", required=True),
    *rare("date_from", "asset", "zone", "reference", "operator", "quality", "note"),
)


@dataclass(frozen=True)
class Kind:
    key: str
    label: str
    order: int
    groups: tuple[str, ...]  # of the factors that its `item` may name
    own_uses: tuple[Use, ...]
    price: Callable[[Activity, Pricer], list[Line]]
    asset_kind: Literal["meter", "plant", "vehicle"]  # what the first use of a new name creates
    from_asset: tuple[str, ...] = ()  # fields that the asset fills in when they are blank
    synonyms: tuple[str, ...] = ()
    daily: bool = False
    cumulative: bool = False  # priced by the difference from the entry before it: see `meters`

    @cached_property
    def uses(self) -> dict[str, Use]:
        """Its fields, in the order that a form shows them."""
        uses = {use.name: use for use in self.own_uses}
        for use in _SHARED:
            if not (self.cumulative and use.name == "date_from"):
                uses.setdefault(use.name, use)
        return uses

    @cached_property
    def required(self) -> tuple[Use, ...]:
        return tuple(use for use in self.uses.values() if use.required)

    @cached_property
    def defaults(self) -> dict[str, str]:
        return {use.name: use.default for use in self.uses.values() if use.default}
