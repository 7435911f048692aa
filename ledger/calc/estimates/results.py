"""What an estimator gives: figures for a program, and the same with their workings for a person."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from ledger.calc.numbers import brief, shown

_JSON_PLACES = 6
_NARROW_DIGITS = 27


class Figure(NamedTuple):
    label: str
    text: str
    remark: str = ""


class Table(NamedTuple):
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]  # each a name, then numbers

    @property
    def is_narrow(self) -> bool:
        """Whether its numbers fit side by side on a phone."""
        widths = [max(map(len, column)) for column in zip(*self.rows, strict=True)][1:]
        return len(widths) <= 3 and sum(widths) <= _NARROW_DIGITS

    @property
    def labelled_rows(self) -> list[tuple[str, list[tuple[str, str]]]]:
        return [(name, list(zip(self.headings[1:], cells, strict=True))) for name, *cells in self.rows]


@dataclass
class Estimate:
    amounts: dict[str, Any]  # under the estimator's `outputs`
    figures: list[Figure]  # the first is the headline
    budget_kg: Decimal
    budget_basis: str  # what `budget_kg` covers
    tables: list[Table] = field(default_factory=list)
    workings: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)

    def as_json(self, *, in_full: bool = False) -> dict[str, Any]:
        rest = {
            "budget_kg": self.budget_kg,
            "budget_basis": self.budget_basis,
            "workings": self.workings,
            "warnings": self.warnings,
        }
        whole: dict[str, Any] = _as_json(self.amounts | self.details | rest if in_full else self.amounts)
        return whole


def mass(kg: Decimal, *, signed: bool = False) -> str:
    words = f"{shown(abs(kg) / 1000)} t" if abs(kg) >= 1000 else f"{shown(abs(kg))} kg"
    return f"{'−' if kg < 0 else '+' if signed and kg else ''}{words}"


def _as_json(value: object) -> Any:
    if isinstance(value, Decimal):
        return brief(value, _JSON_PLACES).replace(",", "")
    if isinstance(value, Mapping):
        return {str(key): _as_json(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [_as_json(inner) for inner in value]
    return value
