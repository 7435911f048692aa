"""The rows of the EPA's Emission Factors Hub that a building site needs, under the product's keys."""

from typing import NamedTuple


class Choice(NamedTuple):
    key: str
    name: str
    label: str  # the publisher's, without footnote letters
    aliases: str = ""  # parted by |
    engine: str = ""  # its row among the construction equipment of Table 5


# fmt: off
# CO2 from Table 2, with the other gases from Table 5.
PLANT_FUELS = (
    Choice("diesel", "Diesel, construction equipment", "Diesel Fuel",
           "off-road diesel|dyed diesel|red diesel|ulsd|derv", "Diesel Equipment"),
    Choice("petrol", "Gasoline, construction equipment", "Motor Gasoline", "gasoline|unleaded",
           "Gasoline (4 stroke)"),
    Choice("lpg", "LPG, construction equipment", "Liquefied Petroleum Gases (LPG)",
           "liquefied petroleum gas", "LPG"),
    Choice("diesel-off-road-truck", "Diesel, off-road trucks", "Diesel Fuel", "", "Diesel Off-Road Trucks"),
    Choice("petrol-two-stroke", "Gasoline, two-stroke tools", "Motor Gasoline", "two-stroke",
           "Gasoline (2 stroke)"),
)
# Table 1.
STATIONARY_FUELS = (
    Choice("natural-gas", "Natural gas", "Natural Gas", "mains gas|utility gas"),
    Choice("propane", "Propane, heaters", "Propane"),
    Choice("butane", "Butane", "Butane"),
    Choice("kerosene", "Kerosene", "Kerosene", "paraffin"),
    Choice("heating-oil", "Heating oil or generator diesel (No. 2)", "Distillate Fuel Oil No. 2",
           "fuel oil no. 2|no. 2 fuel oil|generator diesel"),
    Choice("fuel-oil", "Fuel oil, heavy (No. 6)", "Residual Fuel Oil No. 6", "heavy fuel oil"),
    Choice("biodiesel", "Biodiesel (B100)", "Biodiesel (100%)", "b100"),
    Choice("ethanol", "Ethanol (100%)", "Ethanol (100%)"),
)
BIOGENIC = ("biodiesel", "ethanol")

# Table 8, then Table 10.
FREIGHT_VEHICLES = (
    Choice("truck", "Truck, medium or heavy duty", "Medium- and Heavy-Duty Truck",
           "heavy-duty truck|medium-duty truck|dump truck|semi|lorry|hgv"),
    Choice("van", "Pickup or van (light duty)", "Light-Duty Truck", "pickup|pickup truck|light truck|suv"),
    Choice("rail", "Freight train", "Rail", "rail freight"),
    Choice("ship", "Ship or barge", "Waterborne Craft", "barge|sea freight|cargo ship"),
    Choice("air-freight", "Air freight", "Aircraft"),
)
PASSENGER_VEHICLES = (
    Choice("car", "Car, average", "Passenger Car", "average car"),
    Choice("motorcycle", "Motorcycle", "Motorcycle", "motorbike"),
    Choice("bus", "Bus, per passenger", "Bus"),
    Choice("train", "Commuter train, per passenger", "Commuter Rail", "commuter train"),
    Choice("train-intercity", "Intercity train, per passenger", "Intercity Rail - National Average"),
    Choice("subway", "Subway or tram, per passenger", "Transit Rail (i.e. Subway, Tram)",
           "tram|transit rail"),
    Choice("flight-short", "Flight under 300 mi, per passenger", "Air Travel - Short Haul (< 300 miles)"),
    Choice("flight-medium", "Flight of 300 to 2,300 mi, per passenger",
           "Air Travel - Medium Haul (>= 300 miles, < 2300 miles)"),
    Choice("flight-long", "Flight over 2,300 mi, per passenger", "Air Travel - Long Haul (>= 2300 miles)"),
)

# Table 9.
STREAMS = (
    Choice("concrete", "Concrete", "Concrete"),
    Choice("asphalt", "Asphalt", "Asphalt Concrete"),
    Choice("shingles", "Asphalt shingles", "Asphalt Shingles"),
    Choice("bricks", "Bricks", "Clay Bricks", "brick"),
    Choice("plasterboard", "Drywall", "Drywall"),
    Choice("insulation", "Fiberglass insulation", "Fiberglass Insulation"),
    Choice("wood", "Lumber", "Dimensional Lumber", "lumber|timber"),
    Choice("mdf", "Fiberboard (MDF)", "Medium-density Fiberboard"),
    Choice("wood-flooring", "Wood flooring", "Wood Flooring"),
    Choice("vinyl-flooring", "Vinyl flooring", "Vinyl Flooring"),
    Choice("carpet", "Carpet", "Carpet"),
    Choice("metals", "Mixed metals", "Mixed Metals", "metal"),
    Choice("steel", "Structural steel", "Structural Steel"),
    Choice("copper", "Copper wire", "Copper Wire"),
    Choice("glass", "Glass", "Glass"),
    Choice("plastics", "Mixed plastics", "Mixed Plastics", "plastic"),
    Choice("pvc", "PVC", "PVC"),
    Choice("cardboard", "Cardboard", "Corrugated Containers"),
    Choice("paper", "Paper", "Mixed Paper (general)", "mixed paper"),
    Choice("tyres", "Tires", "Tires"),
    Choice("fly-ash", "Fly ash", "Fly Ash"),
    Choice("green-waste", "Yard trimmings", "Yard Trimmings"),
    Choice("food", "Food waste", "Food Waste"),
    Choice("recyclables", "Mixed recyclables", "Mixed Recyclables"),
    Choice("general-waste", "General waste (MSW)", "Mixed MSW", "msw|trash"),
)
# fmt: on

# Not in the 2023 edition.
NEWER_STREAMS = ("steel",)

ROUTES = {
    "Recycled": "recycled",
    "Landfilled": "landfill",
    "Combusted": "energy-recovery",
    "Composted": "composted",
}
