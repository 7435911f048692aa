"""Run hours of electric plant that no logged meter covers."""

from ledger.calc.activity import Activity
from ledger.calc.kind import Kind, Use, rare
from ledger.calc.lines import Line
from ledger.calc.numbers import plain
from ledger.calc.pricing import Pricer
from ledger.calc.problems import InputError
from ledger.calc.units import convert, dimension, label


def price(activity: Activity, pricer: Pricer) -> list[Line]:
    unit = activity.unit or "h"
    if dimension(unit) != "time":
        raise InputError.at("unit", "Run time is in hours. Use h, or leave the unit blank.")
    if activity.counted_elsewhere:
        activity.remark("not-posted", "asset", "These hours post nothing: the plant is on a metered supply.")
        return []
    if activity.power_kw is None:
        raise InputError.at("power_kw", "Give the power in kW, from the plate or the maker's sheet.")
    ran = activity.given("quantity")
    return pricer.lines(
        activity,
        source="electricity",
        category=1,
        amount=convert(ran, unit, "h") * activity.power_kw,
        unit="kWh",
        working=f"{plain(ran)} {label(unit)} × {plain(activity.power_kw)} kW",
    )


KIND = Kind(
    key="equipment",
    label="Equipment hours",
    order=90,
    groups=("electricity",),
    own_uses=(
        Use("quantity", "Hours run", required=True),
        Use("asset", "Plant"),
        Use("power_kw"),
        Use("item", "Supply", default="grid", rare=True),
        *rare("counted_elsewhere"),
    ),
    price=price,
    asset_kind="plant",
    from_asset=("power_kw", "counted_elsewhere"),
    synonyms=("run hours",),
)
