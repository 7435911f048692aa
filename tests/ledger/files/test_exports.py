import csv
import io
from decimal import Decimal

import openpyxl
import pytest

from ledger.files import exports, writing
from ledger.files.exports import entries_table, postings_table
from ledger.files.templates import TEMPLATES, template_table
from ledger.files.writing import FORMATS, Rows
from ledger.models import Entry
from projects.access import Access
from projects.models import Asset
from tests.support.files import upload
from tests.support.ledgers import Site, case_rows, figures, fill, make_project, reading

TEXTS = ['=HYPERLINK("x")', "+1", "-2", "@SUM(A1)", "'=1", "007", "<r>&</r>", 'a,"b"\nc', "현장 🏗"]
formats = pytest.mark.parametrize("extension", FORMATS)


def written(table, extension):
    return b"".join(FORMATS[extension].write(table))


def cells(table, extension):
    content = written(table, extension)
    if extension == "csv":
        return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))
    headings, *rows = openpyxl.load_workbook(io.BytesIO(content)).active.iter_rows()
    assert all(cell.data_type != "f" for row in rows for cell in row)
    return [{name.value: cell.value for name, cell in zip(headings, row, strict=True)} for row in rows]


@pytest.fixture
def busy_site(site, monkeypatch):
    monkeypatch.setattr(exports, "_PAGE", 7)
    Asset.objects.create(project=site.project, name="Hired", kind="plant", operator="third-party")
    Asset.objects.create(project=site.project, name="Van", kind="vehicle", counted_elsewhere=True)
    site.log_all(case_rows("abatement.csv"))
    first = site.log(reading(0, "2026-01-01"))
    site.log_all([reading(90, "2026-03-01", multiplier=10), reading(30, "2026-02-01")])
    site.correct(first, quantity=1)
    site.correct(site.log(fill("1,250", id="own-id", unit="gallons", asset="Hired")), zone="North")
    site.log({"kind": "trip", "date": "2026-03-01", "item": "crew-truck", "distance": 9, "asset": "Van"})
    site.void(site.log(fill(7)))
    return site


@formats
def test_an_export_imported_into_an_empty_project_gives_the_same_totals(busy_site, extension):
    content = written(entries_table(busy_site.project), extension)
    copy = Site(Access.of_operator(make_project("copy", country="DE")))

    assert upload(copy, content).summary["problems"] == []

    assert figures(copy.totals()) == figures(busy_site.totals())
    summary = upload(busy_site, content).summary
    assert (summary["problems"], summary["added"]) == ([], 0)


@formats
def test_a_number_with_three_decimals_comes_back_the_same_in_any_country(site, extension):
    site.log(fill("1.125"))
    copy = Site(Access.of_operator(make_project("copy", country="DE")))
    upload(copy, written(entries_table(site.project), extension))
    assert copy.totals().total_kg == site.totals().total_kg


@formats
def test_postings_sum_to_the_total(busy_site, extension):
    rows = cells(postings_table(busy_site.project), extension)
    assert abs(sum(Decimal(str(row["co2e_kg"])) for row in rows) - busy_site.totals().total_kg) < Decimal(
        "1e-6"
    )
    assert {row["reversal"] for row in rows} == {"yes", "no"}
    assert {row["factor_set"] for row in rows} == {"hk-2008", "rcp"}


@formats
def test_peoples_text_stays_text_and_comes_back_unchanged(site, extension):
    site.log_all([fill(note=text, zone="=A1") for text in TEXTS])
    notes = [row["note"] for row in cells(entries_table(site.project), extension)]
    assert notes == TEXTS if extension == "xlsx" else not any(note[0] in "=+-@" for note in notes)
    assert cells(postings_table(site.project), extension)[0]["zone"] == (
        "'=A1" if extension == "csv" else "=A1"
    )

    copy = Site(Access.of_operator(make_project("copy")))
    upload(copy, written(entries_table(site.project), extension))
    assert [
        entry.typed["note"] for entry in Entry.objects.filter(project=copy.project).order_by("pk")
    ] == TEXTS


def test_an_export_is_of_one_moment_and_comes_in_pieces(busy_site, monkeypatch):
    monkeypatch.setattr(writing, "_PIECE_BYTES", 1)
    whole = written(entries_table(busy_site.project), "csv")
    pieces = FORMATS["csv"].write(entries_table(busy_site.project))
    first = next(pieces)
    busy_site.void(Entry.objects.get(position=40))
    assert len(first) < len(whole) / 10
    assert first + b"".join(pieces) == whole


def test_rows_beyond_a_sheets_limit_go_on_in_another(monkeypatch):
    monkeypatch.setattr(writing, "_SHEET_ROWS", 3)
    workbook = openpyxl.load_workbook(io.BytesIO(written(Rows("N", ["n"], [[n] for n in range(3)]), "xlsx")))
    assert [list(sheet.values) for sheet in workbook] == [[("n",), (0,), (1,)], [("n",), (2,)]]


@pytest.mark.parametrize("key", ["all", "fuel", "decon", "trip", "readings"])
def test_a_filled_in_template_imports(site, key):
    site.log(reading(0, "2026-01-01"))
    row = {
        "decon": {"kind": "decon", "item": "ppe-level-c", "quantity": 4},
        "trip": {"kind": "trip", "item": "crew-truck", "distance": 9},
        "readings": {"Main reading": 50},
    }.get(key, fill()) | {"date": "2026-03-10"}
    workbook = openpyxl.load_workbook(io.BytesIO(written(template_table(site.project, key), "xlsx")))
    workbook.active.append([row.get(cell.value) for cell in workbook.active[1]])
    workbook.save(file := io.BytesIO())

    summary = upload(site, file.getvalue()).summary

    assert (summary["problems"], summary["added"]) == ([], 1)
    assert site.totals().total_kg > 0


def test_every_template_has_a_date_and_no_rows(project):
    for key in TEMPLATES:
        (line,) = written(template_table(project, key), "csv").decode("utf-8-sig").splitlines()
        assert line.startswith("date,")
