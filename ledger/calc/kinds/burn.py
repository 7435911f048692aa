"""Burning: waste in the open, stoves, cooking, fires. Gives air pollutants as well as greenhouse gases."""

from ledger.calc.activity import Activity
from ledger.calc.kind import Kind, Use
from ledger.calc.lines import Line
from ledger.calc.pricing import Pricer


def price(activity: Activity, pricer: Pricer) -> list[Line]:
    amount = activity.given("quantity")
    return pricer.lines(activity, source="burning", category=1, amount=amount, unit=activity.unit)


KIND = Kind(
    key="burn",
    label="Burning",
    order=100,
    groups=("burning",),
    own_uses=(
        Use("quantity", required=True),
        Use("unit", required=True),
        Use("item", "What burned", required=True),
    ),
    price=price,
    asset_kind="plant",
)
