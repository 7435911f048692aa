"""Pricing a file with no ledger."""

from collections.abc import Iterator
from typing import NamedTuple

from ledger.calc.log import Priced, price_log
from ledger.calc.problems import InputError
from ledger.calc.reading import Reader
from ledger.calc.totals import Totals, total_log
from ledger.files.findings import Finding
from ledger.files.options import Options
from ledger.files.reading import FileReading


class Calculation(NamedTuple):
    totals: Totals  # meaningless if there are problems
    problems: list[Finding]


def calculate_file(
    content: bytes, options: Options, reader: Reader, *, view: str = "contractor"
) -> Calculation:
    reading = FileReading(content, options, reader)
    totals = total_log(_priced(reading, reader), view=view)
    totals.warnings = [str(remark) for remark in reading.findings.remarks()]
    return Calculation(totals, reading.findings.problems())


def _priced(reading: FileReading, reader: Reader) -> Iterator[Priced]:
    try:
        for priced in price_log(((entry.place, entry.fields) for entry in reading.entries()), reader):
            # Findings can name the sheet, which a warning of the totals' own cannot.
            reading.findings.add_notes(priced.activity.notes, priced.row)
            priced.activity.notes = []
            yield priced
    except InputError as error:
        reading.findings.add_problems(error.problems)
