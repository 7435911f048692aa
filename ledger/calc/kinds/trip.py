"""A vehicle's trip: a delivery, a waste run, a commute or business travel."""

from ledger.calc.activity import Activity
from ledger.calc.kind import Kind, Use, rare
from ledger.calc.lines import Line
from ledger.calc.pricing import Pricer
from ledger.calc.problems import InputError
from ledger.calc.transport import transport_lines
from ledger.calc.units import dimension


def price(activity: Activity, pricer: Pricer) -> list[Line]:
    if activity.distance is None and activity.sea_distance is None:
        raise InputError.at("distance", "Give the distance, one way.")
    if activity.quantity is not None and not (activity.unit and dimension(activity.unit) == "mass"):
        raise InputError.at("unit", "A trip's quantity is its load. Give it as a mass, such as t or kg.")
    return transport_lines(activity, pricer, purpose=activity.purpose, vehicle_field="item")


KIND = Kind(
    key="trip",
    label="Truck trip",
    order=50,
    groups=("vehicle",),
    own_uses=(
        Use("distance"),
        Use("distance_unit"),
        Use("item", "Vehicle type", required=True),
        Use("round_trip"),
        Use("trips"),
        Use("quantity", "Load"),
        Use("unit"),
        Use("asset", "Vehicle", rare=True),
        *rare("purpose", "sea_distance", "counted_elsewhere"),
    ),
    price=price,
    asset_kind="vehicle",
    from_asset=("item", "counted_elsewhere"),
    daily=True,
)
