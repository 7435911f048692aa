import random
from decimal import Decimal

import pytest

from ledger.calc.numbers import shown
from ledger.verifying import verify_chain
from projects.access import Access
from tests.support.ledgers import (
    EXPECTED,
    Site,
    assert_close,
    calc,
    case_options,
    case_rows,
    figures,
    make_project,
)
from workers.totals.folding import fold_project

cases = pytest.mark.parametrize("case", EXPECTED, ids=lambda case: " ".join([case["file"], *case["options"]]))


def settings_of(case):
    options = case_options(case)
    year = options.get("--factor-year")
    return options["--factors"].split(","), year and int(year), options.get("--view", "contractor")


@cases
def test_the_arithmetic_gives_the_independent_totals(case):
    sets, year, view = settings_of(case)
    assert_close(calc(*case_rows(case["file"]), sets=sets, year=year, view=view).as_json(), case["expect"])


@cases
def test_the_ledger_gives_the_same_in_any_order_of_arrival(db, case):
    sets, year, view = settings_of(case)
    site = Site(Access.of_operator(make_project("case", factor_sets=sets, factor_year=year)))
    rows = case_rows(case["file"])
    for count, row in enumerate(random.Random(7).sample(rows, len(rows))):
        site.log(row)
        if count % 17 == 5:
            fold_project(site.project.pk)

    assert figures(site.totals(view=view)) == figures(calc(*rows, sets=sets, year=year, view=view))
    assert list(verify_chain(site.project)) == []


def test_one_peking_with_virgin_metals():
    rows = [row | {"item": row["item"].replace("recycled", "virgin")} for row in case_rows("one-peking.csv")]
    assert shown(calc(*rows, sets=["hk-2008"], year=2002).total_kg / Decimal(1000)) == "22,669.15"
