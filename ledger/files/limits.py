"""How large a file may be. docs/files.md states these."""

from ledger.calc.problems import InputError

MEGABYTE = 1024**2
LARGEST_BYTES = 64 * MEGABYTE
MOST_ROWS = 1_000_000
MOST_COLUMNS = 2_000
# A workbook's XML is some five times the size of the same table as CSV.
LARGEST_UNPACKED_BYTES = 320 * MEGABYTE
MOST_WORKBOOK_CELLS = 20_000_000


def too_large(what: str) -> InputError:
    return InputError.at("file", f"This file {what}. Split it, and import the parts one by one.")


def check_size(size: int) -> None:
    if size > LARGEST_BYTES:
        raise too_large(f"is over the limit of {LARGEST_BYTES // MEGABYTE} MB")


def too_many_rows() -> InputError:
    return too_large(f"has more than the limit of {MOST_ROWS:,} rows")
