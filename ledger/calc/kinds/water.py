"""Water supplied, with the share of it that reaches the sewer."""

from ledger.calc.kind import Kind, Use
from ledger.calc.supplies import price_supply

KIND = Kind(
    key="water",
    label="Water",
    order=70,
    groups=("water", "sewage"),
    own_uses=(
        Use("quantity", "Used", required=True),
        Use("unit", required=True),
        Use("sewer_share"),
        Use("date_from"),
        Use("item", "Supply", default="water", rare=True),
        Use("asset", "Meter", rare=True),
    ),
    price=price_supply,
    asset_kind="meter",
)
