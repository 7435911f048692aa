"""Files of factors that are blank in places, damaged or not factors at all."""

import csv
import io
from decimal import Decimal

import pytest

from ledger.calc.problems import InputError
from ledger.factors.reading import read_factor_file
from ledger.files.findings import Findings
from ledger.files.sheets import open_sheets
from tests.support.dockets import PDF
from tests.support.ledgers import refusal
from tests.support.shared import shared_file

GAS_OIL_LITRES = "1_101_1014_8_1"


def rows_of(name):
    content = shared_file(f"official/{name}").read_bytes()
    (sheet, *_) = open_sheets(content, encoding="", country="", findings=Findings())
    return [cells for _, cells in sheet.rows()]


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


@pytest.fixture(scope="module")
def desnz():
    return rows_of("desnz-2026-flat-DERIVED.csv")


@pytest.fixture(scope="module")
def hub():
    return rows_of("ghg-emission-factors-hub-2025.xlsx")


@pytest.fixture(scope="module")
def ember():
    return rows_of("carbon-intensity-electricity.csv")


def edited(rows, having, column, text):
    assert any(having in row for row in rows)
    return as_csv([*row[:column], text, *row[column + 1 :]] if having in row else row for row in rows)


def test_a_blank_uk_cell_gives_no_factor_and_is_reported(desnz):
    file = read_factor_file(edited(desnz, GAS_OIL_LITRES, 9, ""))
    assert {factor.per for factor in file.factors if factor.item == "gas-oil"} == {"t", "kWh"}
    assert any(GAS_OIL_LITRES in remark and "blank" in remark for remark in file.remarks)


def test_no_uk_route_without_a_figure_is_offered_and_the_suspect_zero_is_left_out(desnz):
    file = read_factor_file(as_csv(desnz))
    items = {factor.item for factor in file.factors}
    assert "asbestos-landfill" in items
    assert not {"asbestos-recycled", "concrete-composted"} & items
    assert all(factor.kg["co2e"] > 0 for factor in file.factors)
    assert any("Wood" in remark and "zero" in remark for remark in file.remarks)


def test_next_years_uk_file_needs_no_release(desnz):
    file = read_factor_file(edited(desnz, "ID", 9, "GHG Conversion Factor 2027"))
    assert {(factor.set, factor.edition, factor.year) for factor in file.factors} == {
        ("uk-desnz", "2027", 2027)
    }


@pytest.mark.parametrize(
    ("having", "column", "text", "cause"),
    [
        (GAS_OIL_LITRES, 9, "#REF!", "not a number"),
        (GAS_OIL_LITRES, 9, "-2.7", "cannot be negative"),
        (GAS_OIL_LITRES, 9, "1e99", "out of range"),
        (GAS_OIL_LITRES, 7, "gallons", "IDs have changed their meaning"),
        ("ID", 9, "Value", "one column headed"),
        ("ID", 9, "GHG Conversion Factor 2019", "2019 edition"),
    ],
)
def test_a_damaged_uk_cell_is_refused_with_its_cause(desnz, having, column, text, cause):
    assert cause in refusal(read_factor_file, edited(desnz, having, column, text)).message


def test_a_file_that_is_cut_short_is_refused(desnz, hub, ember):
    for rows in (desnz, hub, ember):
        assert "not whole" in refusal(read_factor_file, as_csv(rows[: len(rows) // 3])).message


def test_a_blank_or_na_us_cell_gives_no_factor(hub):
    file = read_factor_file(edited(hub, "CAMX", 5, ""))
    items = {factor.item for factor in file.factors}
    assert {"grid-erct", "concrete-landfill"} <= items
    assert not {"grid-camx", "concrete-energy-recovery"} & items
    assert any("grid-camx" in remark for remark in file.remarks)


def test_a_hub_with_a_table_missing_or_a_word_for_a_number_is_refused(hub):
    assert "no Table 6" in refusal(read_factor_file, edited(hub, "Table 6", 1, "")).message
    assert "not a number" in refusal(read_factor_file, edited(hub, "CAMX", 4, "see note")).message


def test_embers_table_in_another_unit_is_refused(ember):
    in_kg = [ember[0], *([*row[:3], Decimal(row[3]) / 1000] for row in ember[1:])]
    assert "grams" in refusal(read_factor_file, as_csv(in_kg)).message


def test_a_workbook_that_is_cut_short_is_refused():
    whole = shared_file("official/ghg-emission-factors-hub-2025.xlsx").read_bytes()
    assert "damaged" in refusal(read_factor_file, whole[: len(whole) // 2]).message


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "empty"), (PDF, "PDF"), (b"date,kind,quantity\n2026-03-01,fuel,4\n", "not a file of factors")],
)
def test_another_kind_of_file_is_refused(content, cause):
    assert cause in refusal(read_factor_file, content).message


def test_a_blank_in_a_table_of_ones_own_is_no_factor():
    file = read_factor_file(
        b"set,item,group,per,co2e\nours,hoarding,material,m2,4.5\nours,fence,material,m2,\n"
    )
    assert [(factor.item, factor.kg) for factor in file.factors] == [("hoarding", {"co2e": Decimal("4.5")})]
    assert file.remarks == ["Row 3 is blank, so it gives no factor."]


def test_every_problem_in_a_table_of_ones_own_is_named_by_row_and_column():
    table = """set,item,group,year,per,co2e,ch4
        ours,a,material,2026,t,lots,
        ours,b,electricity,2026,L,1,
        ours,c,material,soon,t,1,
        ours,d,fuel,2026,L,1,0.1
        ours,e,fuel,2026,L,1,
        ours,e,fuel,2026,L,2,
        ours,f,fuel,2026,L,-2,"""
    with pytest.raises(InputError) as refused:
        read_factor_file(table.encode())
    named = [(problem.row, problem.field) for problem in refused.value.problems]
    assert named == [(2, "co2e"), (3, "per"), (4, "year"), (5, "gwp"), (7, "item"), (8, "co2e")]
