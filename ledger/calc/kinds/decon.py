"""Exits through the decontamination unit: one PPE kit each, and shower water to the sewer."""

from ledger.calc.activity import Activity
from ledger.calc.kind import Kind, Use
from ledger.calc.lines import Line
from ledger.calc.numbers import plain
from ledger.calc.pricing import Pricer
from ledger.calc.problems import InputError
from ledger.calc.supplies import SEWAGE


def price(activity: Activity, pricer: Pricer) -> list[Line]:
    exits = activity.given("quantity")
    if exits != exits.to_integral_value():
        raise InputError.at("quantity", "Give a whole number of exits.")
    if activity.unit not in ("", "each"):
        raise InputError.at("unit", "Exits are a count. Leave the unit blank.")
    working = f"{plain(exits)} exits × 1 kit"
    lines = pricer.lines(activity, source="materials", category=1, amount=exits, unit="each", working=working)
    if litres := activity.water_litres:
        lines += pricer.lines(
            activity, source="water", category=5, item=SEWAGE, field="water_litres", amount=litres, unit="L"
        )
    return lines


KIND = Kind(
    key="decon",
    label="Decon exits",
    order=30,
    groups=("ppe", "consumable"),
    own_uses=(
        Use("quantity", "Exits", required=True),
        Use("item", "PPE kit", required=True),
        Use("water_litres"),
    ),
    price=price,
    asset_kind="plant",
    synonyms=("decontamination",),
    daily=True,
)
