"""The methods' shipped figures against the tables that they were compiled from."""

import csv
from decimal import Decimal

import pytest

from ledger.calc.estimates.declaring import published_rows
from ledger.factors.shipped import shipped_factors
from tests.support.shared import shared_file


def compiled(name):
    with shared_file(name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("key", ["burning-2015", "kr-2013", "hk-2008", "rcp", "rcp-original"])
def test_a_methods_factors_are_the_published_ones(key):
    published = {
        (row["item"], row["year"], row["substance"], row["per"]): Decimal(row["kg"])
        for row in compiled("published-factors.csv")
        if row["set"] == key
    }
    assert published == {
        (factor.item, str(factor.year or ""), substance, factor.per): kg
        for factor in shipped_factors(key)
        for substance, kg in factor.kg.items()
    }


def test_the_roads_unit_amounts_are_the_published_ones():
    assert published_rows("road-unit-amounts.csv") == compiled("road-unit-amounts.csv")
