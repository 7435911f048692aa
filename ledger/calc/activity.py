"""An entry once it has been read: typed values, with what was filled in for it."""

import datetime as dt
from dataclasses import dataclass, field
from decimal import Decimal

from ledger.calc.fields import Value, as_text
from ledger.calc.numbers import ONE, ZERO
from ledger.calc.problems import Note


@dataclass(slots=True, eq=False)
class Activity:
    kind: str
    date: dt.date
    typed: dict[str, str]
    resolved: dict[str, str] = field(default_factory=dict)  # with `typed`, enough to read it again anywhere
    notes: list[Note] = field(default_factory=list)
    group: str = ""  # of its item

    date_from: dt.date | None = None
    item: str = ""
    quantity: Decimal | None = None
    unit: str = ""
    asset: str = ""
    meter_change: str = ""
    multiplier: Decimal = ONE
    power_kw: Decimal | None = None
    sewer_share: Decimal = ZERO
    water_litres: Decimal | None = None
    vehicle: str = ""
    distance: Decimal | None = None
    sea_distance: Decimal | None = None
    distance_unit: str = ""
    trips: Decimal = ONE
    round_trip: bool = False
    purpose: str = "delivery"
    counted_elsewhere: bool = False
    operator: str = ""
    quality: str = "measured"
    zone: str = ""
    reference: str = ""
    carrier: str = ""
    facility: str = ""
    note: str = ""
    id: str = ""

    def resolve(self, name: str, value: Value) -> None:
        """Set a field to something other than what was typed, and keep that fact."""
        setattr(self, name, value)
        if self.typed.get(name) != (text := as_text(value)):
            self.resolved[name] = text

    def remark(self, code: str, name: str, message: str) -> None:
        if (note := Note(code, name, message)) not in self.notes:
            self.notes.append(note)

    def given(self, name: str) -> Decimal:
        """A number that the kind requires, and which reading has therefore checked."""
        value = getattr(self, name)
        assert isinstance(value, Decimal), name
        return value
