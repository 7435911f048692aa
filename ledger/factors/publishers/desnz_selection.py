"""The rows of the UK conversion factors that a building site needs, under the product's keys and names."""

from typing import NamedTuple


class Table(NamedTuple):
    number: int  # the first part of an ID in a flat file
    sheet: str  # in the full set


class Measure(NamedTuple):
    number: int  # the fourth part of an ID
    label: str
    per: str


class Row(NamedTuple):
    number: int  # the third part of an ID
    labels: tuple[str, ...]  # any of which names it in the full set
    column: str = ""


class Choice(NamedTuple):
    key: str
    name: str
    row: Row
    measures: tuple[Measure, ...]
    aliases: tuple[str, ...] = ()
    note: str = ""


FUEL, FUEL_WTT = Table(1, "Fuels"), Table(11, "WTT- fuels")
BIOFUEL, BIOFUEL_WTT = Table(2, "Bioenergy"), Table(12, "WTT- bioenergy")
POWER, POWER_WTT = Table(7, "UK electricity"), Table(15, "WTT- UK electricity")
LOSSES = Table(13, "Transmission and distribution")
WATER, SEWAGE = Table(17, "Water supply"), Table(18, "Water treatment")
MATERIAL, WASTE = Table(19, "Material use"), Table(20, "Waste disposal")
TRAVEL, FREIGHT = Table(25, "Business travel- land"), Table(27, "Freighting goods")
BIOGENIC = Table(99, "Outside of scopes")

M3, LITRES = Measure(1, "cubic metres", "m3"), Measure(8, "litres", "L")
KG, TONNES = Measure(3, "kg", "kg"), Measure(15, "tonnes", "t")
KWH, GROSS_KWH, GJ = Measure(5, "kWh", "kWh"), Measure(6, "kWh (Gross CV)", "kWh"), Measure(2, "GJ", "GJ")
KM, MILES = Measure(4, "km", "km"), Measure(9, "miles", "mi")
TONNE_KM, PASSENGER_KM = Measure(14, "tonne.km", "t*km"), Measure(11, "passenger.km", "km")


def _choice(
    key: str,
    name: str,
    number: int,
    label: str,
    measures: tuple[Measure, ...],
    aliases: str = "",
    note: str = "",
) -> Choice:
    """`label` is the publisher's: alternatives parted by |, then any column after a slash."""
    labels, _, column = label.partition(" / ")
    row = Row(number, tuple(labels.split("|")), column)
    return Choice(key, name, row, measures, tuple(filter(None, aliases.split("|"))), note)


_LIQUID, _GAS, _BIO = (LITRES, TONNES, GROSS_KWH), (M3, TONNES, GROSS_KWH), (LITRES, KG, GJ)
_ROAD, _ROAD_FREIGHT = (KM, MILES), (KM, MILES, TONNE_KM)
_CHARGING = "Counts the power that charges it: leave it out if it charges from a logged meter"
_PASSENGER = "Per passenger: give the number of people as trips"

# fmt: off
FUELS = (
    _choice("diesel", "Diesel (forecourt blend)", 1011, "Diesel (average biofuel blend)", _LIQUID,
            "derv|white diesel|road diesel|diesel fuel|b7"),
    _choice("diesel-mineral", "Diesel (100% mineral)", 1012, "Diesel (100% mineral diesel)", _LIQUID,
            "mineral diesel"),
    _choice("gas-oil", "Gas oil (red diesel)", 1014, "Gas oil", _LIQUID, "red diesel|gasoil"),
    _choice("petrol", "Petrol (forecourt blend)", 1017, "Petrol (average biofuel blend)", _LIQUID,
            "gasoline|unleaded|unleaded petrol|e10"),
    _choice("petrol-mineral", "Petrol (100% mineral)", 1018, "Petrol (100% mineral petrol)", _LIQUID),
    _choice("lpg", "LPG", 1003, "LPG", _LIQUID, "liquefied petroleum gas|autogas"),
    _choice("propane", "Propane", 1007, "Propane", _LIQUID, "propane gas"),
    _choice("butane", "Butane", 1000, "Butane", _LIQUID),
    _choice("natural-gas", "Natural gas", 1004, "Natural gas", _GAS, "mains gas"),
    _choice("cng", "Compressed natural gas (CNG)", 1001, "CNG", _LIQUID, "compressed natural gas"),
    _choice("lng", "Liquefied natural gas (LNG)", 1002, "LNG", _LIQUID, "liquefied natural gas"),
    _choice("kerosene", "Kerosene (burning oil)", 1010, "Burning oil", _LIQUID, "paraffin"),
    _choice("fuel-oil", "Fuel oil, heavy", 1013, "Fuel oil", _LIQUID, "heavy fuel oil"),
)
BIOFUELS = (
    _choice("hvo", "HVO (renewable diesel)", 1036, "Biodiesel HVO", _BIO,
            "hydrotreated vegetable oil|renewable diesel|hvo100|hvo fuel|hvo diesel"),
    _choice("biodiesel", "Biodiesel (B100)", 1032, "Biodiesel ME", _BIO, "b100|fame"),
    _choice("biopropane", "Biopropane", 1037, "Biopropane", _BIO, "bio lpg|biolpg"),
    _choice("wood-pellets", "Wood pellets", 1045, "Wood pellets", (TONNES, KWH)),
)
# The fuels with biogenic CO2, apart from the biofuels.
BLENDS = ("diesel", "petrol")

GRID = _choice("grid", "Grid electricity, UK", 4000, "Electricity: UK", (KWH,),
               "grid electricity|mains|mains electricity|uk electricity|uk grid")
GRID_BIOGENIC = GRID.row._replace(number=4001)
SUPPLY = _choice("water", "Mains water", 4005, "Water supply", (M3,), "fresh water|tap water")
TREATMENT = _choice("sewage", "Sewage treatment", 4006, "Water treatment", (M3,),
                    "wastewater|waste water|sewerage|foul water")

FREIGHT_VEHICLES = (
    _choice("van", "Van, diesel", 3102, "Average (up to 3.5 tonnes) / Diesel", _ROAD_FREIGHT,
            "diesel van|average van|pickup"),
    _choice("van-small", "Van, small (class I)", 3081, "Class I (up to 1.305 tonnes) / Diesel",
            _ROAD_FREIGHT, "small van|van class i"),
    _choice("van-medium", "Van, medium (class II)", 3088, "Class II (1.305 to 1.74 tonnes) / Diesel",
            _ROAD_FREIGHT, "medium van|van class ii"),
    _choice("van-large", "Van, large (class III)", 3095, "Class III (1.74 to 3.5 tonnes) / Diesel",
            _ROAD_FREIGHT, "large van|van class iii"),
    _choice("van-petrol", "Van, petrol", 3103, "Average (up to 3.5 tonnes) / Petrol", _ROAD_FREIGHT,
            "petrol van"),
    _choice("van-electric", "Van, electric", 3108, "Average (up to 3.5 tonnes) / Battery Electric Vehicle",
            _ROAD_FREIGHT, "electric van", _CHARGING),
    _choice("truck", "Lorry (HGV), average", 3140, "All HGVs|Average non-refrigerated HGVs / Average laden",
            _ROAD_FREIGHT, "hgv|lorry|average hgv|hgv average|hgv all"),
    _choice("hgv-rigid", "Lorry, rigid, average", 3124,
            "All rigids|Average non-refrigerated rigids / Average laden", _ROAD_FREIGHT,
            "rigid|rigid hgv|rigid lorry"),
    _choice("hgv-rigid-small", "Lorry, rigid, 3.5 to 7.5 t", 3112,
            "Rigid (>3.5 - 7.5 tonnes) / Average laden", _ROAD_FREIGHT, "7.5t|7.5 tonner"),
    _choice("hgv-rigid-medium", "Lorry, rigid, 7.5 to 17 t", 3116,
            "Rigid (>7.5 tonnes-17 tonnes) / Average laden", _ROAD_FREIGHT),
    _choice("hgv-rigid-large", "Lorry, rigid, over 17 t", 3120, "Rigid (>17 tonnes) / Average laden",
            _ROAD_FREIGHT, "tipper|eight wheeler|mixer truck|skip lorry|grab lorry"),
    _choice("hgv-artic", "Lorry, articulated, average", 3136,
            "All artics|Average non-refrigerated artics / Average laden", _ROAD_FREIGHT,
            "artic|articulated hgv|articulated lorry"),
    _choice("hgv-artic-small", "Lorry, articulated, up to 33 t", 3128,
            "Articulated (>3.5 - 33t) / Average laden", _ROAD_FREIGHT),
    _choice("hgv-artic-large", "Lorry, articulated, over 33 t", 3132, "Articulated (>33t) / Average laden",
            _ROAD_FREIGHT, "low loader"),
    _choice("rail", "Freight train", 3151, "Freight train", (TONNE_KM,), "rail freight"),
    _choice("ship", "Ship, general cargo", 3228, "General cargo Average", (TONNE_KM,),
            "sea freight|cargo ship|general cargo"),
    _choice("ship-container", "Ship, container", 3235, "Container ship Average", (TONNE_KM,),
            "container ship"),
    _choice("ship-bulk", "Ship, bulk carrier", 3221, "Bulk carrier Average", (TONNE_KM,), "bulk carrier"),
    _choice("ferry", "Ferry, roll-on freight", 3241, "RoRo-Ferry Average", (TONNE_KM,), "roro ferry"),
)
PASSENGER_VEHICLES = (
    _choice("car", "Car, average", 3074, "Average car / Unknown", _ROAD, "average car|passenger car"),
    _choice("car-diesel", "Car, diesel", 3069, "Average car / Diesel", _ROAD, "diesel car"),
    _choice("car-petrol", "Car, petrol", 3070, "Average car / Petrol", _ROAD, "petrol car"),
    _choice("car-hybrid", "Car, hybrid", 3071, "Average car / Hybrid", _ROAD, "hybrid car"),
    _choice("car-electric", "Car, electric", 3076, "Average car / Battery Electric Vehicle", _ROAD,
            "electric car", _CHARGING),
    _choice("motorcycle", "Motorcycle", 3080, "Motorbike Average", _ROAD, "motorbike"),
    _choice("bus", "Bus, per passenger", 3145, "Average local bus", (PASSENGER_KM,), "", _PASSENGER),
    _choice("train", "Train, per passenger", 3147, "National rail", (PASSENGER_KM,), "", _PASSENGER),
)

# Each is the first of a run of rows: one for each of ORIGINS or DISPOSALS, in that order.
MATERIALS = (
    _choice("aggregates", "Aggregates", 5000, "Aggregates", (TONNES,), "aggregate|gravel|crushed stone"),
    _choice("construction-materials", "Mixed construction materials", 5004, "Average construction",
            (TONNES,)),
    _choice("asphalt", "Asphalt", 5012, "Asphalt", (TONNES,), "tarmac"),
    _choice("bricks", "Bricks", 5016, "Bricks", (TONNES,), "brick"),
    _choice("concrete", "Concrete", 5020, "Concrete", (TONNES,), "ready mix|ready-mixed concrete"),
    _choice("insulation", "Insulation", 5024, "Insulation", (TONNES,)),
    _choice("metals", "Metals", 5028, "Metals", (TONNES,), "metal"),
    _choice("soils", "Soils", 5032, "Soils", (TONNES,), "soil"),
    _choice("mineral-oil", "Mineral oil", 5036, "Mineral oil", (TONNES,)),
    _choice("plasterboard", "Plasterboard", 5040, "Plasterboard", (TONNES,), "drywall"),
    _choice("tyres", "Tyres", 5044, "Tyres", (TONNES,), "tires"),
    _choice("wood", "Wood", 5048, "Wood", (TONNES,), "timber|lumber"),
    _choice("glass", "Glass", 5056, "Glass", (TONNES,)),
    _choice("plastics", "Plastics", 5120, "Plastics: average plastics", (TONNES,), "plastic"),
    _choice("plastic-film", "Plastic film", 5124, "Plastics: average plastic film", (TONNES,)),
    _choice("pvc", "PVC", 5152, "Plastics: PVC (incl. forming)", (TONNES,)),
)
STREAMS = (
    _choice("aggregates", "Aggregates", 5168, "Aggregates", (TONNES,), "aggregate|hardcore|rubble"),
    _choice("construction-waste", "Mixed construction waste", 5175, "Average construction", (TONNES,),
            "mixed construction|construction"),
    _choice("asbestos", "Asbestos", 5182, "Asbestos", (TONNES,)),
    _choice("asphalt", "Asphalt", 5189, "Asphalt", (TONNES,)),
    _choice("bricks", "Bricks", 5196, "Bricks", (TONNES,), "brick"),
    _choice("concrete", "Concrete", 5203, "Concrete", (TONNES,)),
    _choice("insulation", "Insulation", 5210, "Insulation", (TONNES,)),
    _choice("metals", "Metals", 5217, "Metals", (TONNES,), "metal"),
    _choice("soils", "Soils", 5224, "Soils", (TONNES,), "soil"),
    _choice("mineral-oil", "Mineral oil", 5231, "Mineral oil", (TONNES,)),
    _choice("plasterboard", "Plasterboard", 5238, "Plasterboard", (TONNES,), "drywall"),
    _choice("tyres", "Tyres", 5245, "Tyres", (TONNES,)),
    _choice("wood", "Wood", 5252, "Wood", (TONNES,), "timber"),
    _choice("glass", "Glass", 5266, "Glass", (TONNES,)),
    _choice("food", "Food waste", 5287, "Organic: food and drink waste", (TONNES,)),
    _choice("green-waste", "Green waste", 5294, "Organic: garden waste", (TONNES,), "garden waste"),
    _choice("general-waste", "General waste", 5308, "Commercial and industrial waste", (TONNES,)),
    _choice("plastics", "Plastics", 5378, "Plastics: average plastics", (TONNES,), "plastic"),
    _choice("cardboard", "Cardboard", 5441, "Paper and board: board", (TONNES,)),
    _choice("paper", "Paper", 5455, "Paper and board: paper", (TONNES,)),
)
# fmt: on

# The publisher's columns, with the product's word for each. Of two with the same word, the later is taken.
ORIGINS = {
    "Primary material production": "",
    "Re-used": "reused",
    "Open-loop source": "recycled",
    "Closed-loop source": "recycled",
}
DISPOSALS = {
    "Re-use": "reused",
    "Open-loop": "recycled",
    "Closed-loop": "recycled",
    "Combustion": "energy-recovery",
    "Composting": "composted",
    "Landfill": "landfill",
    "Anaerobic digestion": "digested",
}
