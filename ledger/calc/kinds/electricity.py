"""Electricity from a bill, or a day of interval data."""

from ledger.calc.kind import Kind, Use
from ledger.calc.supplies import price_supply

KIND = Kind(
    key="electricity",
    label="Electricity bill",
    order=60,
    groups=("electricity",),
    own_uses=(
        Use("quantity", "Used", required=True),
        Use("unit", required=True),
        Use("date_from"),
        Use("date", "To", required=True),
        Use("asset", "Meter"),
        Use("item", "Supply", default="grid", rare=True),
    ),
    price=price_supply,
    asset_kind="meter",
)
