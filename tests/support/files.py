"""Small files in any format, and what the reader makes of them."""

import csv
import datetime as dt
import io

import xlsxwriter
import xlwt
from odf import opendocument, table, text

from ledger.calc.book import FactorBook, FactorSet
from ledger.calc.factors import Factor
from ledger.calc.numbers import ONE
from ledger.calc.reading import Reader
from ledger.evidence import Attachment
from ledger.factors.shipped import shipped_book
from ledger.files.calculating import calculate_file
from ledger.files.options import Options
from ledger.files.reading import FileReading
from tests.support.ledgers import NOW, SETS
from tests.support.shared import shared_file
from workers.imports.requesting import import_at, upload_file, void_import
from workers.imports.running import run_import

_GAS = Factor("gas", "test", "natural-gas", "Natural gas", "fuel", "therm", {"co2e": ONE})


def supplier_file(name):
    return shared_file(f"exports/{name}")


def _reader(country):
    """Gas is 1 kg a therm."""
    return Reader(
        FactorBook([*shipped_book(SETS).sets, FactorSet("gas", [_GAS])], country=country), NOW.date()
    )


def _bytes(content):
    return content.encode() if isinstance(content, str) else content


def calculate(content, country="", **options):
    return calculate_file(_bytes(content), Options(**options), _reader(country))


def entries_in(content, country="", **options):
    """The fields of each entry of a file that must have no problems."""
    problems = problems_in(content, country, **options)
    assert not problems, problems
    reading = FileReading(_bytes(content), Options(**options), _reader(country))
    return [entry.fields for entry in reading.entries()]


def values_in(content, *names, **options):
    rows = [tuple(fields.get(name, "") for name in names) for fields in entries_in(content, **options)]
    return [row[0] for row in rows] if len(names) == 1 else rows


def problems_in(content, country="", **options):
    return [str(problem) for problem in calculate(content, country, **options).problems]


def remarks_on(content, country="", **options):
    return "\n".join(calculate(content, country, **options).totals.warnings)


def as_csv(rows, **dialect):
    file = io.StringIO()
    csv.writer(file, **dialect).writerows(rows)
    return file.getvalue()


def as_xlsx(sheets, *, change=lambda sheet: None, **options):
    file = io.BytesIO()
    plain = {"in_memory": True, "default_date_format": "yyyy-mm-dd", "strings_to_formulas": False}
    with xlsxwriter.Workbook(file, plain | options) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            change(sheet)
    return file.getvalue()


def as_xls(sheets):
    workbook, file, day = xlwt.Workbook(), io.BytesIO(), xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, cell, *([day] if isinstance(cell, dt.date) else []))
    workbook.save(file)
    return file.getvalue()


def as_ods(sheets):
    document, file = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for name, rows in sheets.items():
        document.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for value in row or [""]:
                if isinstance(value, dt.date):
                    cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
                elif isinstance(value, str):
                    cell = table.TableCell(valuetype="string")
                    cell.addElement(text.P(text=value))
                else:
                    cell = table.TableCell(valuetype="float", value=value)
                line.addElement(cell)
    document.write(file)
    return file.getvalue()


def upload(site, content, *, name="log.csv", commit=True, **options):
    """Upload a file as the site's manager, and do the worker's part."""
    attachment = Attachment(name, _bytes(content))
    chosen = Options(**options) if options else None
    return worked(upload_file(by=site.by, upload=attachment, options=chosen, commit=commit, now=site.now))


def void(site, file, reason="Wrong unit"):
    return worked(void_import(by=site.by, file=file, reason=reason, now=site.now))


def worked(file):
    run_import(file.pk, now=NOW)
    return import_at(file.project, file.pk)
