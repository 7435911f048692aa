"""atomic6ghg is another implementation of the EPA's methods. It holds the Hub's 2023 edition, on AR4."""

import pytest
from atomic6ghg import factors, formulas

from tests.support.factors import bill
from tests.support.ledgers import calc, fill

DAY = "2023-06-01"
ROW = {"sourceId": "", "sourceDescription": ""}
TOTAL = "totalCO2EquivalentEmissions"
# It takes a pound as 0.4536 kg, where we take the definition.
ITS_POUND = 0.4536 / 0.45359237


def tonnes(entry, **options):
    return pytest.approx(float(calc(entry, sets=["us-epa"], **options).total_kg) / 1000, rel=1e-9)


@pytest.mark.parametrize("subregion", formulas.Electricity.subregions)
def test_power_differs_only_by_its_rounded_pound(subregion):
    market = {f"marketBasedEmissionFactors{gas}Emissions": None for gas in ("CO2", "CH4", "N2O")}
    row = {**ROW, **market, "sourceArea": 0, "eGridSubregion": subregion, "electricityPurchased": 12_000}
    theirs = formulas.Electricity({"totalElectricityPurchased": [row]}).to_dict()
    location_based = theirs["CO2EquivalentEmissionsLocationBasedElectricityEmissions"]
    assert location_based / ITS_POUND == tonnes(bill(12_000, DAY), grid=f"grid-{subregion}")


@pytest.mark.parametrize(
    ("item", "fuel"),
    [
        ("petrol", "gasoline4Stroke"),
        ("petrol-two-stroke", "gasoline2Stroke"),
        ("lpg", "lpg"),
    ],
)
def test_plant_fuel_agrees(item, fuel):
    row = {"vehicleType": "constructionMiningEquipment", "fuelType": fuel, "fuelUsage": 500}
    rows = [row | {"milesTraveled": 0, "vehicleYear": None}]
    theirs = formulas.MobileSources({"mobileSourcesFuelConsumption": rows}).to_dict()
    assert theirs[TOTAL] == tonnes(fill(500, DAY, item=item, unit="us_gal"))


@pytest.mark.parametrize(
    ("item", "fuel"), [("diesel", "dieselEquipment"), ("diesel-off-road-truck", "dieselOffRoadTrucks")]
)
def test_plant_diesel_agrees_with_its_tables(item, fuel):
    """Its formula fails on these two, since it looks for their CO2 under the engine's name."""
    grams = factors.mobile_combustion_ch4_and_n2o_emission_factors["constructionMiningEquipment"][fuel][
        "default"
    ]
    others = sum(grams[f"{gas}_factor"] * factors.refrigerants_gwp_factors[gas] for gas in ("ch4", "n2o"))
    kg_a_gallon = factors.mobile_combustion_co2_emission_factors["diesel"] + others / 1000
    assert kg_a_gallon == tonnes(fill(1000, DAY, item=item, unit="us_gal"))


@pytest.mark.parametrize(
    ("item", "unit", "fuel", "units"),
    [
        ("natural-gas", "ft3", "naturalGas", "scf"),
        ("heating-oil", "us_gal", "distillateFuelOilNo2", "gallons"),
        ("fuel-oil", "us_gal", "residualFuelOilNo6", "gallons"),
        ("kerosene", "us_gal", "kerosene", "gallons"),
    ],
)
def test_heating_fuel_agrees(item, unit, fuel, units):
    rows = [{"fuelCombusted": fuel, "quantityCombusted": 900, "units": units}]
    theirs = formulas.StationaryCombustion({"stationarySourceFuelConsumption": rows}).to_dict()
    assert theirs[TOTAL] == tonnes(fill(900, DAY, item=item, unit=unit))


def test_gas_by_the_therm_differs_by_its_detour_through_cubic_feet():
    rows = [{"fuelCombusted": "naturalGas", "quantityCombusted": 900, "units": "therm"}]
    theirs = formulas.StationaryCombustion({"stationarySourceFuelConsumption": rows}).to_dict()
    ours = float(calc(fill(900, DAY, item="natural-gas", unit="therm"), sets=["us-epa"]).total_kg) / 1000
    assert ours == pytest.approx(90 * (53.06 + 0.001 * 25 + 0.0001 * 298) / 1000)
    assert 0 < abs(theirs[TOTAL] / ours - 1) < 0.001


def trip(item, **fields):
    return {"kind": "trip", "date": DAY, "item": item, "distance": 300, "distance_unit": "mi", **fields}


@pytest.mark.parametrize(
    ("item", "vehicle"), [("truck", "mediumAndHeavyDutyTruck"), ("van", "lightDutyTruck")]
)
def test_freight_by_the_mile_agrees(item, vehicle):
    rows = [{"vehicleType": vehicle, "vehicleMiles": 300}]
    assert formulas.ProductTransport({"productTransportByVehicleMiles": rows}).to_dict()[TOTAL] == tonnes(
        trip(item)
    )


@pytest.mark.parametrize(
    ("item", "vehicle"),
    [
        ("truck", "mediumAndHeavyDutyTruck"),
        ("rail", "rail"),
        ("ship", "waterborneCraft"),
        ("air-freight", "aircraft"),
    ],
)
def test_freight_by_the_ton_mile_agrees(item, vehicle):
    rows = [{"vehicleType": vehicle, "shortTonMiles": 20 * 300}]
    theirs = formulas.ProductTransport({"productTransportByTonMiles": rows}).to_dict()
    assert theirs[TOTAL] == tonnes(trip(item, quantity=20, unit="short_ton"))


@pytest.mark.parametrize(("item", "vehicle"), [("car", "passengerCars"), ("motorcycle", "motorcycle")])
def test_commuting_agrees(item, vehicle):
    theirs = formulas.Commuting(
        {"personalVehicle": [{"vehicleType": vehicle, "vehicleMiles": 300}]}
    ).to_dict()
    assert theirs[TOTAL] == tonnes(trip(item, purpose="commute"))


@pytest.mark.parametrize(
    ("item", "material", "method"),
    [
        ("concrete-recycled", "concrete", "recycled"),
        ("plasterboard-landfill", "drywall", "landfilled"),
        ("wood-landfill", "dimensionalLumber", "landfilled"),
        ("metals-recycled", "mixedMetals", "recycled"),
        ("general-waste-landfill", "mixedMswMunicipalSolidWaste", "landfilled"),
        ("plastics-energy-recovery", "mixedPlastics", "combusted"),
    ],
)
def test_waste_agrees(item, material, method):
    row = {**ROW, "wasteMaterial": material, "disposalMethod": method, "weight": 7, "unit": "shortTon"}
    entry = {"kind": "waste", "date": DAY, "item": item, "quantity": 7, "unit": "short_ton"}
    assert formulas.Waste({"wasteDisposal": [row]}).to_dict()[TOTAL] == tonnes(entry)
