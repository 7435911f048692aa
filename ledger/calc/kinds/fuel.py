"""A fill of diesel or another fuel; with `date_from`, a gas bill."""

from ledger.calc.kind import Kind, Use
from ledger.calc.supplies import price_supply

KIND = Kind(
    key="fuel",
    label="Fuel fill",
    order=10,
    groups=("fuel",),
    own_uses=(
        Use("quantity", required=True),
        Use("unit", required=True),
        Use("item", "Fuel", required=True),
        Use("asset", "Plant or vehicle"),
    ),
    price=price_supply,
    asset_kind="plant",
    synonyms=("fill", "gas bill"),
    daily=True,
)
