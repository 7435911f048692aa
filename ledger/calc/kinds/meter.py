"""A cumulative reading of an electricity, water or gas meter."""

from ledger.calc.activity import Activity
from ledger.calc.kind import Kind, Use, rare
from ledger.calc.lines import Line
from ledger.calc.numbers import ZERO
from ledger.calc.pricing import Pricer
from ledger.calc.supplies import supply_lines


def price(activity: Activity, pricer: Pricer) -> list[Line]:
    """Alone, a reading posts nothing; but a meter that could never be priced is refused from its first."""
    notes = list(activity.notes)
    supply_lines(activity, pricer, amount=ZERO)
    activity.notes = notes
    return []


KIND = Kind(
    key="meter",
    label="Meter reading",
    order=20,
    groups=("electricity", "water", "sewage", "fuel"),
    own_uses=(
        Use("quantity", "Reading", required=True),
        Use("asset", "Meter", required=True),
        Use("item", "What it measures", required=True, rare=True),
        Use("unit", required=True, rare=True),
        *rare("meter_change", "multiplier", "sewer_share"),
    ),
    price=price,
    asset_kind="meter",
    from_asset=("item", "unit", "multiplier", "sewer_share"),
    synonyms=("reading",),
    daily=True,
    cumulative=True,
)
