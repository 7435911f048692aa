"""Finding the table in a file, reporting every row that is not read, and refusing what cannot be."""

import io
import random
import zipfile
from datetime import date

import pytest

from ledger.files import limits
from tests.support.files import as_xlsx, calculate, problems_in, remarks_on, values_in

HEAD = "date,kind,item,quantity,unit,note\n"
FILL = "2026-03-10,fuel,diesel,100,L,\n"
SHEET = [["Date", "Product", "Litres"], [date(2026, 3, 10), "Diesel", 100]]


def test_every_row_that_is_left_out_is_reported():
    content = f"Site log\n\n{HEAD}{FILL}{HEAD}{FILL}March total,,,200,,\nPrinted by the office\n"
    assert values_in(content, "quantity") == ["100", "100"]
    assert remarks_on(content).splitlines() == [
        "Row 1: Left out as a title or details above the table.",
        "Row 5: Left out as a repeat of the headings.",
        "Row 7: Left out as a total.",
        "Row 8: Left out as a remark: it has no date and no amount.",
    ]


def test_a_total_with_no_label_is_known_by_its_sum():
    assert "Row 4: Left out as a total" in remarks_on(f"{HEAD}{FILL}{FILL},,,200,,\n")
    assert problems_in(f"{HEAD}{FILL}{FILL},,,150,,\n")[0].startswith("Row 4")


def test_the_word_total_does_not_hide_an_activity():
    assert len(values_in(f"{HEAD}2026-03-10,fuel,diesel,100,L,Total garage\n", "quantity")) == 1
    assert "column “date”" in problems_in(f"{HEAD}{FILL},fuel,diesel,100,L,Total garage\n")[0]


@pytest.mark.parametrize("rest", [FILL, f'{FILL}2026-03-11,fuel,diesel,5,L,pipe"\n'])
def test_a_stray_quotation_mark_does_not_swallow_rows(rest):
    assert (
        "Line 2 opens a quotation mark" in problems_in(f'{HEAD}2026-03-10,fuel,diesel,1,L,"6 inch\n{rest}')[0]
    )


def test_a_note_may_run_over_lines():
    assert values_in(f'{HEAD}2026-03-10,fuel,diesel,1,L,"one,\ntwo"\n', "note") == ["one,\ntwo"]


def test_columns_can_be_named_by_letter_when_there_are_no_headings():
    content = "2026-03-10,7,100\n2026-03-11,7,50\n"
    options = {"map": {"quantity": ["C"]}, "set": {"item": "diesel", "unit": "L"}}
    assert values_in(content, "date", "quantity", **options) == [("2026-03-10", "100"), ("2026-03-11", "50")]


def test_a_set_value_replaces_a_column_with_a_warning_but_only_fills_a_mapped_one():
    content = f"{HEAD}{FILL}2026-03-11,fuel,diesel,1,,\n"
    assert values_in(content, "unit", set={"unit": "m3"}) == ["m3", "m3"]
    assert "set to “m3”, in place of “L”" in remarks_on(content, set={"unit": "m3"})
    assert values_in(content, "unit", set={"unit": "m3"}, map={"unit": ["unit"]}) == ["L", "m3"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"map": {"quantity": ["Litres"]}}, "There is no column “Litres”. The columns are “date”, "),
        ({"map": {"litres": ["quantity"]}}, "There is no field “litres”"),
        ({"set": {"id": "1"}}, "an id of its own"),
        ({"skip": {"Product": ["Wash"]}}, "There is no column “Product”"),
        ({"sheets": ["Fuel"]}, "There is no sheet “Fuel”"),
        ({"encoding": "rot13"}, "is not an encoding"),
    ],
)
def test_a_mistaken_option_is_explained(options, cause):
    assert cause in problems_in(HEAD + FILL, **options)[0]


def test_every_sheet_with_a_table_is_read_and_the_others_are_reported():
    sheets = {"Cover": [["Site", "Tower"], ["Diesel", 200]], "March": SHEET, "April": SHEET, "Draft": SHEET}
    sheets["Summary"] = [["Month", "Diesel (L)"], ["Mar 2026", 200]]
    content = as_xlsx(sheets, change=lambda sheet: sheet.name == "Draft" and sheet.hide())
    assert values_in(content, "quantity") == ["100", "100"]
    assert "Sheet “Cover”: Left out" in remarks_on(content)
    assert "Sheet “Summary”: Left out" in remarks_on(content)
    assert "Sheet “Draft”: Left out: this sheet is hidden." in remarks_on(content)
    assert values_in(content, "quantity", sheets=["draft"]) == ["100"]


def test_a_problem_names_its_sheet_and_the_row_that_a_spreadsheet_shows():
    lower = [[], [], *(["", "", *row] for row in [*SHEET, [date(2026, 3, 11), "Diesel", "lots"]])]
    (problem,) = problems_in(as_xlsx({"March": SHEET, "April": lower}))
    assert problem.startswith("Sheet “April”, row 5, column “Litres” (quantity): “lots” is not a number.")


def test_a_formulas_error_is_not_taken_for_a_blank():
    rows = [["Date", "Material", "Tonnes", "distance"], ["2026-03-10", "sand", 1]]
    content = as_xlsx({"In": rows}, change=lambda sheet: sheet.write_formula("D2", "=1/0", None, "#DIV/0!"))
    assert problems_in(content)[0].startswith("Row 2, column “distance”: “#DIV/0!” is not a number.")


def test_a_label_merged_down_rows_is_true_of_each():
    rows = [[], ["", *SHEET[0]], ["", *SHEET[1]], ["", date(2026, 3, 11), "", 50]]
    content = as_xlsx(
        {"Fuel": rows}, change=lambda sheet: sheet.merge_range("C3:C4", "Diesel"), date_1904=True
    )
    assert values_in(content, "date", "item") == [("2026-03-10", "Diesel"), ("2026-03-11", "Diesel")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (HEAD.encode(), "empty"),
        (b"%PDF-1.7 ...", "a PDF"),
        (b"<html><table></table></html>", "a web page"),
        (random.Random(1).randbytes(5000), "not a table"),
        (as_xlsx({"Fuel": SHEET})[:-200], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(2000), "damaged"),
        (b"\xff\xfea\x00\x00\xd8b", "not whole utf-16"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_refused_with_its_cause(content, cause):
    assert cause in problems_in(content)[0]


def test_the_limits_are_at_least_those_promised():
    assert limits.LARGEST_BYTES >= 50 * 1024**2
    assert limits.MOST_ROWS >= 500_000


def test_a_file_beyond_the_limits_is_refused():
    assert "over the limit of 64 MB" in problems_in(bytes(limits.LARGEST_BYTES + 1))[0]
    assert "1,000,000 rows" in problems_in(HEAD + "x\n" * (limits.MOST_ROWS + 1))[0]


def test_a_workbook_that_unpacks_beyond_the_limits_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_UNPACKED_BYTES", limits.MEGABYTE)
    file = io.BytesIO(as_xlsx({"Fuel": SHEET}))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", bytes(2 * limits.MEGABYTE))
    assert "unpacks to more than the limit" in problems_in(file.getvalue())[0]


def test_a_tiny_workbook_that_spans_billions_of_cells_is_refused():
    content = as_xlsx({"Fuel": SHEET}, change=lambda sheet: sheet.write(999_999, 16_000, "x"))
    assert "more than the limit" in problems_in(content)[0]


def test_damage_of_any_kind_is_a_finding_and_never_a_crash():
    chance = random.Random(5)
    clean = f'Log\n{HEAD}{FILL}10/03/2026 10:30,meter,grid,"1,250",kWh,x\n{FILL}'.encode()
    pieces = [bytes([byte]) for byte in b'",;\n\r\t\0-/:.09e \xff\xc3'] + ["²".encode(), b"Total", b"9999"]
    outcomes = set()
    for _ in range(400):
        content = bytearray(clean.replace(b"meter", chance.choice([b"meter", b"electricity"])))
        for _ in range(chance.randrange(1, 6)):
            at = chance.randrange(len(content))
            content[at : at + chance.randrange(3)] = chance.choice(pieces)
        outcomes.add(bool(calculate(bytes(content), chance.choice(["", "GB", "KR"])).problems))
    assert outcomes == {True, False}
