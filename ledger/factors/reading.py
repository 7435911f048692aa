"""Reading any file of factors. Its content says whose it is. Needs no database."""

from dataclasses import replace

from ledger.calc.problems import InputError
from ledger.factors import own_table
from ledger.factors.publishers import desnz, ember, epa
from ledger.factors.publishers.cells import FactorFile, refusal
from ledger.files.findings import Findings
from ledger.files.limits import MEGABYTE
from ledger.files.sheets import open_sheets

LARGEST_BYTES = 10 * MEGABYTE
LONGEST_EDITION = 60
_MOST_ROWS = 100_000


def read_factor_file(content: bytes, *, edition: str = "") -> FactorFile:
    """`edition` replaces the name that the file gives itself. Raises InputError, with the cause."""
    edition = " ".join(edition.split())
    if len(edition) > LONGEST_EDITION or not edition.isprintable():
        raise InputError.at("edition", f"Name the edition in at most {LONGEST_EDITION} plain characters.")
    if not content.strip():
        raise refusal("This file is empty.")
    if len(content) > LARGEST_BYTES:
        raise refusal(f"This file is over {LARGEST_BYTES // MEGABYTE} MB, far more than a file of factors.")
    opened = open_sheets(content, encoding="", country="", findings=Findings())
    if sum(sheet.row_count for sheet in opened) > _MOST_ROWS:
        raise refusal(f"This file has over {_MOST_ROWS:,} rows, far more than a file of factors.")
    sheets = {sheet.name: list(sheet.rows()) for sheet in opened}
    for read in (desnz.read, epa.read, ember.read, own_table.read):
        if file := read(sheets):
            if edition:
                file.factors = [replace(factor, edition=edition) for factor in file.factors]
            return file
    raise refusal(
        "This is not a file of factors that can be read. Use a DESNZ flat file or full set, the EPA's "
        "Emission Factors Hub, Ember's carbon intensity of electricity, or a table with the columns "
        "set, item, name, group, year, per and co2e."
    )
