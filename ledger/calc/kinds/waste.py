"""A waste manifest: its disposal, and its haul."""

from decimal import Decimal

from ledger.calc.activity import Activity
from ledger.calc.kind import Kind, Use, rare
from ledger.calc.lines import Line
from ledger.calc.pricing import Pricer
from ledger.calc.problems import InputError
from ledger.calc.transport import transport_lines

# The Restoration Carbon Protocol's hauler and miles for a manifest that gives no distance.
_DEFAULT_HAULS = {
    "asbestos-default-haul": ("hazmat-hauler", Decimal(60)),
    "pcb-default-haul": ("high-hazard-hauler", Decimal(80)),
}


def price(activity: Activity, pricer: Pricer) -> list[Line]:
    traits = pricer.rates(activity, activity.item, activity.unit, activity.date)[0].factor.traits
    _settle_haul(activity, traits)
    amount = activity.given("quantity")
    disposal = pricer.lines(activity, source="waste-disposal", category=5, amount=amount, unit=activity.unit)
    haul = transport_lines(activity, pricer, purpose="waste", vehicle_field="vehicle")
    if haul and "includes-haul" in traits:
        name = disposal[0].rate.name
        activity.remark(
            "haul-overlap", "distance", f"{name} includes a typical haul, which overlaps the logged one."
        )
    return disposal + haul


def _settle_haul(activity: Activity, traits: tuple[str, ...]) -> None:
    hauler, miles = next((_DEFAULT_HAULS[trait] for trait in traits if trait in _DEFAULT_HAULS), ("", None))
    if hauler and not activity.vehicle and activity.distance != 0:
        activity.resolve("vehicle", hauler)
    if activity.distance is not None or activity.sea_distance:
        return
    if miles:
        activity.resolve("distance", miles)
        activity.resolve("distance_unit", "mi")
        activity.resolve("round_trip", True)
        activity.resolve("quality", "estimated")
        activity.remark(
            "assumed", "distance", f"With no distance, the haul is estimated as {miles} miles each way."
        )
    elif activity.vehicle:
        raise InputError.at("distance", "Give the distance that this vehicle went, or 0 for no haul.")
    elif "includes-haul" not in traits:
        activity.remark("no-haul", "distance", "No distance was given, so no haul is counted.")


KIND = Kind(
    key="waste",
    label="Waste manifest",
    order=40,
    groups=("waste",),
    own_uses=(
        Use("quantity", "Weight", required=True),
        Use("unit", required=True),
        Use("item", "Waste stream", required=True),
        Use("reference", "Manifest number"),
        Use("vehicle"),
        Use("distance"),
        Use("distance_unit"),
        Use("round_trip"),
        *rare("trips", "sea_distance", "carrier", "facility", "counted_elsewhere"),
        Use("asset", "Our vehicle", rare=True),
    ),
    price=price,
    asset_kind="vehicle",
    from_asset=("counted_elsewhere",),
    synonyms=("manifest",),
    daily=True,
)
