"""The substances that a factor can give, and 100-year warming potentials."""

from collections.abc import Mapping
from decimal import Decimal

import globalwarmingpotentials

GASES = ("co2", "ch4", "n2o")
POLLUTANTS = ("co", "nox", "sox", "pm10", "pm25", "voc")
SUBSTANCES = ("co2e", *GASES, "co2_biogenic", *POLLUTANTS)

LABELS = {
    "co2e": "CO₂e",
    "co2": "CO₂",
    "ch4": "CH₄",
    "n2o": "N₂O",
    "co2_biogenic": "Biogenic CO₂",
    "co": "CO",
    "nox": "NOx",
    "sox": "SOx",
    "pm10": "PM10",
    "pm25": "PM2.5",
    "voc": "VOC",
}

RESTATABLE_BASES = ("ar4", "ar5", "ar6")


def _potentials(basis: str) -> dict[str, Decimal]:
    table = globalwarmingpotentials.data[f"{basis.upper()}GWP100"]
    return {"co2": Decimal(1), "ch4": Decimal(str(table["CH4"])), "n2o": Decimal(str(table["N2O"]))}


# Keyed by IPCC assessment report; "sar" is the second.
POTENTIALS = {basis: _potentials(basis) for basis in ("sar", *RESTATABLE_BASES)}


def weighted(gases: Mapping[str, Decimal], basis: str) -> Decimal:
    """In CO2e. CO2 alone needs no basis."""
    return sum((kg if gas == "co2" else kg * POTENTIALS[basis][gas] for gas, kg in gases.items()), Decimal(0))
