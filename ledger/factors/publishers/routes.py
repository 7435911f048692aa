"""Waste items are named STREAM-ROUTE, the same way in every set."""

from collections.abc import Sequence

# A route's ending in a name, then the other words that people and publishers use for it.
_WORDING = {
    "landfill": (" to landfill", "landfill", "landfilled", "to landfill"),
    "recycled": (", recycled", "recycled", "recycling"),
    "reused": (", reused", "reused", "re-use"),
    "composted": (", composted", "composted", "composting"),
    "digested": (", digested", "digested", "anaerobic digestion"),
    "energy-recovery": (" to energy recovery", "energy recovery", "combustion", "combusted", "incinerated"),
}


def waste_name(stream_name: str, route: str) -> str:
    return stream_name + _WORDING[route][0]


def waste_aliases(stream_names: Sequence[str], route: str, *also: str) -> list[str]:
    return [f"{stream} {word}" for stream in stream_names for word in (*_WORDING[route][1:], *also)]
