"""The road and sea legs of a trip, a delivery or a manifest."""

from decimal import Decimal

from ledger.calc.activity import Activity
from ledger.calc.book import NoFactorError
from ledger.calc.factors import Factor
from ledger.calc.lines import Line
from ledger.calc.numbers import brief, plain
from ledger.calc.pricing import Pricer
from ledger.calc.problems import InputError
from ledger.calc.units import convert, dimension, label, road_unit

SHIP = "ship"
_CATEGORY = {"delivery": 4, "waste": 5, "commute": 7, "business": 6}
_SOURCE = {"delivery": "deliveries", "waste": "waste-haul", "commute": "travel", "business": "travel"}


def transport_lines(activity: Activity, pricer: Pricer, *, purpose: str, vehicle_field: str) -> list[Line]:
    """`vehicle_field` is the field that names the road vehicle: a trip's `item`, or else `vehicle`."""
    if not (activity.distance or activity.sea_distance):
        return []
    _settle_distance_unit(activity, pricer.book.country)
    lines = []
    if activity.distance:
        vehicle = getattr(activity, vehicle_field)
        if not vehicle:
            raise InputError.at(vehicle_field, "Say which vehicle went this distance.")
        if activity.counted_elsewhere:
            activity.remark("not-posted", "asset", "The drive posts nothing: this vehicle's fuel is logged.")
        else:
            legs = 2 if activity.round_trip else 1
            lines += _leg(activity, pricer, purpose, vehicle, vehicle_field, activity.distance, legs)
    if activity.sea_distance:
        lines += _leg(activity, pricer, purpose, SHIP, "sea_distance", activity.sea_distance, 1)
    return lines


def _settle_distance_unit(activity: Activity, country: str) -> None:
    if activity.distance_unit:
        return
    if not country:
        raise InputError.at("distance_unit", "Say whether the distance is in km or mi.")
    activity.resolve("distance_unit", road_unit(country))
    activity.remark(
        "assumed", "distance_unit", f"The distance was taken as {activity.distance_unit}, as in {country}."
    )


def _leg(
    activity: Activity, pricer: Pricer, purpose: str, vehicle: str, field: str, distance: Decimal, legs: int
) -> list[Line]:
    try:
        factors = pricer.book.factors_on(vehicle, activity.date)
    except NoFactorError as error:
        raise InputError.at(field, str(error)) from None
    measures = {dimension(factor.per) for factor in factors}
    unit = activity.distance_unit
    working = f"{plain(distance)} {label(unit)}" + (" × 2 (there and back)" if legs == 2 else "")
    tonnes = _load_in_tonnes(activity)
    if tonnes is not None and "freight" in measures:
        amount, unit = tonnes * convert(distance * legs, unit, "km"), "t*km"
        working = f"{brief(tonnes, 6)} t × {working}"
    elif "distance" in measures:
        amount = distance * legs * activity.trips
        working += f" × {plain(activity.trips)} trips" if activity.trips != 1 else ""
    else:
        raise InputError.at(
            "quantity" if activity.quantity is None else "unit",
            f"{factors[-1].name} is priced per tonne-km. Give the load as a mass, such as t or kg.",
        )
    category, module = _placing(purpose, factors[-1])
    return pricer.lines(
        activity,
        source=_SOURCE[purpose],
        category=category,
        module=module,
        item=vehicle,
        field=field,
        amount=amount,
        unit=unit,
        working=working,
    )


def _load_in_tonnes(activity: Activity) -> Decimal | None:
    if activity.quantity is None or dimension(activity.unit) != "mass":
        return None
    # A trip with a load of zero is an empty run: it still drives, so it is priced by distance.
    if activity.kind == "trip" and not activity.quantity:
        return None
    return convert(activity.quantity, activity.unit, "t")


def _placing(purpose: str, vehicle: Factor) -> tuple[int, str]:
    category = 4 if purpose == "waste" and "haul-in-category-4" in vehicle.traits else _CATEGORY[purpose]
    brings_goods = purpose == "delivery" and "crew-or-plant" not in vehicle.traits
    return category, "A4" if brings_goods else "A5"
