"""The choices that a form offers: only what the project can price, in its own units."""

from collections.abc import Sequence
from typing import Any

from ledger.calc.book import Item
from ledger.calc.units import dimension, road_unit, units_of
from projects.models import Project

Choices = list[tuple[str, Any]]

_MOST_RECENT = 6
# Known in files, but only clutter on a phone.
_UNCOMMON = {"g", "long_ton", "Wh", "MJ", "mcf", "nmi", "km2", "min"}
_USUAL = {
    Project.Units.METRIC.value: {"volume": "m3", "mass": "t", "area": "m2", "energy": "kWh"},
    Project.Units.US.value: {"volume": "us_gal", "mass": "short_ton", "area": "ft2", "energy": "kWh"},
}


def item_choices(items: Sequence[Item], recent: Sequence[str]) -> Choices:
    names = {item.key: item.name for item in sorted(items, key=lambda item: item.name.casefold())}
    first = [(key, names.pop(key)) for key in recent[:_MOST_RECENT] if key in names]
    if first and names:
        return [("Recently used", first), ("Others", list(names.items()))]
    return [*first, *names.items()]


def units_for(item: Item, project: Project) -> list[str]:
    """Those that the item can be priced in, the likeliest first."""
    dimensions = [dimension(per) for per in item.pers]
    is_us = project.units == Project.Units.US
    if {"L", "us_gal"} & set(item.pers) and item.group != "water" and item.group != "sewage":
        usual = "us_gal" if is_us else "L"
    elif item.group == "fuel" and "energy" in dimensions:
        usual = "therm" if is_us else "kWh"
    else:
        usual = _USUAL[project.units].get(dimensions[0], item.pers[0])
    return [usual, *(unit for unit in units_of(*dimensions) if unit != usual and unit not in _UNCOMMON)]


def load_units(project: Project) -> list[str]:
    usual = _USUAL[project.units]["mass"]
    return [usual, *(unit for unit in units_of("mass") if unit != usual and unit not in _UNCOMMON)]


def distance_unit(project: Project) -> str:
    if project.units == Project.Units.US:
        return "mi"
    return "km" if project.country == "US" else road_unit(project.country)
