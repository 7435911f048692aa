"""Where each source falls in the GHG Protocol, for the contractor and for its client."""

SOURCES = {
    "fuel": "Fuel",
    "electricity": "Electricity",
    "energy-upstream": "Upstream energy",
    "materials": "Materials",
    "deliveries": "Deliveries",
    "travel": "Travel",
    "waste-haul": "Waste haul",
    "waste-disposal": "Waste disposal",
    "water": "Water",
    "burning": "Burning",
}

SCOPES = {1: "Direct emissions", 2: "Purchased electricity", 3: "Value chain"}

CATEGORIES = {
    1: "Purchased goods and services",
    2: "Capital goods",
    3: "Fuel- and energy-related activities",
    4: "Upstream transportation and distribution",
    5: "Waste generated in operations",
    6: "Business travel",
    7: "Employee commuting",
    8: "Upstream leased assets",
    9: "Downstream transportation and distribution",
    10: "Processing of sold products",
    11: "Use of sold products",
    12: "End-of-life treatment of sold products",
    13: "Downstream leased assets",
    14: "Franchises",
    15: "Investments",
}

MODULES = {"A1-A3": "Making the products", "A4": "Transport to site", "A5": "Work on site"}

VIEWS = ("contractor", "client")

Placing = tuple[int, int | None]  # scope, and the category within scope 3

_TRANSPORT = ("deliveries", "travel", "waste-haul")
_WHEN_OWN: dict[str, Placing] = {
    "fuel": (1, None),
    "burning": (1, None),
    "electricity": (2, None),
    "energy-upstream": (3, 3),
    **dict.fromkeys(_TRANSPORT, (1, None)),
}


def place(source: str, operator: str, category: int) -> Placing:
    """`category` is where the activity goes when the contractor does not control it."""
    own = operator == "own" or (not operator and source not in _TRANSPORT)
    return _WHEN_OWN[source] if own and source in _WHEN_OWN else (3, category)


def in_view(view: str, source: str, scope: int, category: int | None) -> Placing:
    if view != "client" or scope == 3:
        return scope, category
    return 3, 4 if source in ("deliveries", "waste-haul") else 1
