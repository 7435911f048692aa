"""Each shipped value against the cell that it cites, read here with other libraries than the loaders use."""

import csv
import re
from datetime import date
from decimal import Decimal
from functools import cache

import openpyxl
import pytest

from ledger.factors.library import suggested_sets
from ledger.factors.reading import read_factor_file
from ledger.factors.shipped import DATA_FOLDER, shipped_book, shipped_factors
from ledger.factors.table import write_table
from tests.support.factors import bill
from tests.support.ledgers import calc, fill, priced, reading
from tests.support.shared import shared_file

DESNZ = {
    2023: "ghg-conversion-factors-2023-flat-file-update.xlsx",
    2024: "ghg-conversion-factors-2024-FlatFormat_v1_1.xlsx",
    2025: "ghg-conversion-factors-2025-flat-format.xlsx",
    2026: "ghg-conversion-factors-2026-full-set.xlsx",
}
EPA = {year: f"ghg-emission-factors-hub-{year}.xlsx" for year in (2023, 2024, 2025)}
EMBER = "carbon-intensity-electricity.csv"
KG_PER_LB = 0.45359237

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:openpyxl")


def official(name):
    return shared_file(f"official/{name}")


@cache
def workbook(name):
    return openpyxl.load_workbook(official(name), read_only=True, data_only=True)


@cache
def sheet(name, title=None):
    book = workbook(name)
    return list(
        (book[title] if title else book.worksheets[0]).iter_rows(min_row=1, min_col=1, values_only=True)
    )


def masses(factor):
    return pytest.approx({substance: float(kg) for substance, kg in factor.kg.items()}, rel=1e-10)


def of_year(key, year):
    factors = [factor for factor in shipped_factors(key) if factor.year == year]
    assert len(factors) > 100
    return factors


def as_masses(total, co2, ch4, n2o):
    """DESNZ gives each gas in CO2e, on AR5."""
    gases = {"co2e": total, "co2": co2, "ch4": ch4 and ch4 / 28, "n2o": n2o and n2o / 265}
    return {gas: kg for gas, kg in gases.items() if kg is not None}


@pytest.mark.parametrize("year", [2023, 2024, 2025])
def test_uk_values_are_those_of_the_ids_that_they_cite(year):
    rows = {row[0]: row for row in sheet(DESNZ[year], "Factors by Category")[6:]}
    units = {"litres": "L", "tonnes": "t", "cubic metres": "m3", "miles": "mi", "tonne.km": "t*km"}
    for factor in of_year("uk-desnz", year):
        cited, *biogenic = re.findall(r"ID (\w+)", factor.row)
        parts = [rows.get(f"{cited[:-1]}{number}") for number in range(1, 5)]
        expected = as_masses(*(row and row[9] for row in parts))
        unit = rows[cited][7].removesuffix(" (Gross CV)").removeprefix("passenger.")
        assert (units.get(unit, unit), rows[cited][8]) == (factor.per, "kg CO2e")
        expected |= {"co2_biogenic": rows[biogenic[0]][9]} if biogenic else {}
        assert expected == masses(factor), factor.row


def test_uk_values_for_2026_are_those_of_the_cells_that_they_cite():
    def cells(title, place, count):
        row, column = openpyxl.utils.coordinate_to_tuple(place)
        return sheet(DESNZ[2026], title)[row - 1][column - 1 : column - 1 + count]

    for factor in of_year("uk-desnz", 2026):
        cited, *biogenic = re.findall(r"(?:\A|CO2: )([^!;:]+)!(\w+)", factor.row)
        expected = as_masses(*cells(*cited, 4)) if "co2" in factor.kg else {"co2e": cells(*cited, 1)[0]}
        expected |= {"co2_biogenic": cells(*biogenic[0], 1)[0]} if biogenic else {}
        assert {gas: kg for gas, kg in expected.items() if kg != ""} == masses(factor), factor.row


def test_the_2026_full_set_and_its_flat_form_give_the_same_factors():
    def figures(factors):
        return {(factor.item, factor.part, factor.per): factor.kg["co2e"] for factor in factors}

    flat = read_factor_file(official("desnz-2026-flat-DERIVED.csv").read_bytes()).factors
    assert figures(flat) == figures(of_year("uk-desnz", 2026))


@pytest.mark.parametrize("year", EPA)
def test_us_values_are_those_of_the_rows_that_they_cite(year):
    rows = sheet(EPA[year])
    route_columns = {"recycled": 3, "landfill": 4, "energy-recovery": 5, "composted": 6}
    for factor in of_year("us-epa", year):
        (table, number), *engine = re.findall(r"Table (\d+), row (\d+)", factor.row)
        row = rows[int(number) - 1]
        if table == "9":
            assert {"co2e": float(row[route_columns[factor.route]]) * 1000} == masses(factor), factor.row
            continue
        if table == "6":
            kg = [pounds * KG_PER_LB for pounds in row[4:7]]
        else:
            first = {"1": 4 if factor.per == "mmBtu" else 7}.get(table, 3)
            grams = rows[int(engine[0][1]) - 1][4:6] if engine else row[first + 1 : first + 3]
            kg = [row[first], *(float(each) / 1000 for each in grams)]
        carbon = "co2_biogenic" if factor.item in ("biodiesel", "ethanol") else "co2"
        assert dict(zip((carbon, "ch4", "n2o"), kg, strict=True)) == masses(factor), factor.row
        assert factor.gwp == ("ar4" if year == 2023 else "ar5")


@pytest.mark.parametrize("year", EPA)
def test_every_egrid_subregion_is_there(year):
    subregions = {row[2].lower() for row in sheet(EPA[year]) if re.fullmatch("[A-Z]{4}", str(row[2]))}
    shipped = {factor.item.removeprefix("grid-") for factor in of_year("us-epa", year)}
    assert subregions - shipped <= {"hdpe", "ldpe"}
    assert len(subregions & shipped) == 27


def test_world_values_are_embers_grams_in_kg():
    with official(EMBER).open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))
    for factor in shipped_factors("world-grid"):
        number, entity, year = re.fullmatch(r"Row (\d+) \((.*), (\d{4})\)", factor.row).groups()
        row = rows[int(number) - 1]
        assert (row[0], int(row[2]), Decimal(row[3])) == (entity, factor.year, factor.kg["co2e"] * 1000)
        assert (int(year), factor.traits) == (factor.year, ("life-cycle",))


@pytest.mark.parametrize(
    ("key", "files", "edition"),
    [("uk-desnz", DESNZ.values(), ""), ("us-epa", EPA.values(), ""), ("world-grid", [EMBER], "April 2026")],
)
def test_a_shipped_set_is_what_its_loader_makes(key, files, edition):
    read = (read_factor_file(official(name).read_bytes(), edition=edition) for name in files)
    made = write_table(factor for file in read for factor in file.factors)
    assert made == (DATA_FOLDER / f"{key}.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("key", ["uk-desnz", "us-epa", "world-grid"])
def test_every_value_says_where_it_came_from(key):
    assert all(f.publisher and f.edition and f.row and f.licence for f in shipped_factors(key))


def test_uk_fuel_and_power_post_their_upstream_in_category_3():
    gas_oil = calc(fill(1000, "2025-06-01", item="gas-oil"), sets=["uk-desnz"])
    power = priced(bill(1000, "2025-06-01"), sets=["uk-desnz"])[0].lines

    assert (gas_oil.by_scope[1], gas_oil.by_category[3]) == (Decimal("2755.41"), Decimal("626.65"))
    assert {line.rate.factor.part: (line.scope, line.category, line.co2e_kg) for line in power} == {
        "direct": (2, None, Decimal("177")),
        "wtt": (3, 3, Decimal("45.9")),
        "losses": (3, 3, Decimal("18.53")),
        "losses-wtt": (3, 3, Decimal("3.97")),
    }


def test_biogenic_co2_stands_beside_the_total():
    totals = calc(fill(1000, "2025-06-01", item="hvo"), sets=["uk-desnz"])
    assert (totals.by_scope[1], totals.beside["co2_biogenic_kg"]) == (Decimal("35.58"), 2430)
    assert totals.total_kg == totals.by_scope[1] + totals.by_category[3]


@pytest.mark.parametrize(
    ("year", "edition", "stands_in"), [(2019, "2023", True), (2024, "2024", False), (2026, "2025", True)]
)
def test_the_activitys_year_picks_the_edition(year, edition, stands_in):
    (rate,) = shipped_book(["us-epa"], grid="grid-camx").rates("grid", "kWh", date(year, 5, 1))
    assert (rate.factor.item, rate.factor.edition, rate.stand_in) == ("grid-camx", edition, stands_in)


def test_a_gas_is_reweighted_and_a_figure_without_gases_is_said_not_to_be():
    gallons = fill(1000, "2025-06-01", unit="us_gal")
    waste = {
        "kind": "waste",
        "date": "2025-06-01",
        "item": "wood-landfill",
        "quantity": 1,
        "unit": "short_ton",
    }
    by_basis = {gwp: calc(gallons, sets=["us-epa"], gwp=gwp).total_kg for gwp in ("", "ar4", "ar5", "ar6")}

    # 10,210 kg of CO2, 1.01 of CH4 and 0.94 of N2O.
    assert by_basis == {
        "": Decimal("10487.38"),
        "ar4": Decimal("10515.37"),
        "ar5": Decimal("10487.38"),
        "ar6": Decimal("10494.799"),
    }
    restated = calc(waste, sets=["us-epa"], gwp="ar6")
    assert restated.total_kg == calc(waste, sets=["us-epa"]).total_kg
    assert "keeps its published warming potentials" in " ".join(restated.warnings)


@pytest.mark.parametrize("country", ["GB", "US", "KR", "HK", "DE", "AU", "IN", "BR", "PR"])
def test_a_countrys_sets_price_all_five_daily_activities(country):
    day, haul = {"date": "2026-03-10"}, {"distance": 20, "distance_unit": "km"}
    entries = [
        fill(),
        reading(100, "2026-03-01"),
        reading(200, "2026-03-10"),
        {"kind": "decon", "item": "ppe-level-c", "quantity": 6, "water_litres": 200, **day},
        {"kind": "waste", "item": "asbestos-landfill", "quantity": 2, "unit": "t", "vehicle": "truck"}
        | haul
        | day,
        {"kind": "trip", "item": "van", **haul, **day},
    ]
    totals = calc(*entries, sets=suggested_sets(country), country=country)
    sources = {"fuel", "electricity", "materials", "water", "waste-disposal", "waste-haul", "deliveries"}
    assert all(totals.by_source[source] > 0 for source in sources)
