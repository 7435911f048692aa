"""A delivery of materials or consumables: making them, and bringing them by road and sea."""

from ledger.calc.activity import Activity
from ledger.calc.kind import Kind, Use, rare
from ledger.calc.lines import Line
from ledger.calc.pricing import Pricer
from ledger.calc.problems import InputError
from ledger.calc.transport import transport_lines


def price(activity: Activity, pricer: Pricer) -> list[Line]:
    if activity.vehicle and activity.distance is None and not activity.sea_distance:
        raise InputError.at("distance", "Give the distance that this vehicle went, or 0 for none.")
    made = pricer.lines(
        activity,
        source="materials",
        category=1,
        module="A1-A3" if activity.group == "material" else "A5",
        amount=activity.given("quantity"),
        unit=activity.unit,
    )
    return made + transport_lines(activity, pricer, purpose="delivery", vehicle_field="vehicle")


KIND = Kind(
    key="material",
    label="Material delivery",
    order=80,
    groups=("material", "consumable", "ppe"),
    own_uses=(
        Use("quantity", required=True),
        Use("unit", required=True),
        Use("item", "Material", required=True),
        Use("vehicle"),
        Use("distance"),
        Use("distance_unit"),
        *rare("sea_distance", "round_trip", "trips", "carrier", "counted_elsewhere"),
        Use("asset", "Our vehicle", rare=True),
    ),
    price=price,
    asset_kind="vehicle",
    from_asset=("counted_elsewhere",),
    synonyms=("materials", "delivery"),
)
