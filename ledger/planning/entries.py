"""Reading an estimator's list of entries, which may leave out its dates."""

from collections.abc import Mapping, Sequence
from datetime import date

from ledger.calc.book import FactorBook
from ledger.calc.estimates.declaring import Rows
from ledger.calc.log import Row, price_log
from ledger.calc.problems import InputError, Problem
from ledger.calc.reading import Reader
from ledger.files.options import Options
from ledger.files.reading import FileReading

_MOST_PROBLEMS = 100


def entries_in_list(table: Rows, rows: Sequence[object], *, today: date) -> list[Row]:
    entries: list[Row] = []
    for number, row in enumerate(rows, 1):
        if not isinstance(row, Mapping):
            raise InputError.at(table.name, "Give an object with an entry's fields.", number)
        entries.append((number, {"date": today, **row}))
    return entries


def entries_in_file(
    table: Rows, content: bytes, remarks: dict[str, None], *, book: FactorBook, today: date, decimal: str
) -> list[Row]:
    reader = Reader(book, None)
    reading = FileReading(content, Options(decimal=decimal), reader)
    if any(problem.field_name == "date" for problem in reading.findings.problems()):
        reading = FileReading(content, Options(decimal=decimal, set={"date": today.isoformat()}), reader)
    rows: list[Row] = []

    def kept(place: int, fields: Mapping[str, object]) -> Row:
        rows.append((len(rows) + 1, fields))
        return place, fields

    try:
        # Priced here too, since only the file's findings can say which cell is at fault.
        for _ in price_log((kept(entry.place, entry.fields) for entry in reading.entries()), reader):
            pass
    except InputError as error:
        reading.findings.add_problems(error.problems)
    if problems := reading.findings.problems():
        raise InputError(Problem(table.name, str(problem)) for problem in problems[:_MOST_PROBLEMS])
    if not rows:
        raise InputError.at(table.name, "This file has no entries.")
    remarks |= dict.fromkeys(map(str, reading.findings.remarks()))
    return rows
