"""What `calc` and `import` share: the flags that say how to read a file, and saying what was found in it."""

import argparse
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from ghgtracker.cli import CommandError
from ledger.files.findings import Finding
from ledger.files.limits import LARGEST_BYTES
from ledger.files.options import DECIMAL_MARKS, Options

_MOST_PROBLEMS_SHOWN = 100


def add_file_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="CSV, TSV, XLSX, XLS or ODS; - for standard input")
    group = parser.add_argument_group("reading the file, where it does not speak for itself")
    group.add_argument("--date-order", type=str.lower, choices=["dmy", "mdy"], help="how to read 03/04/2026")
    group.add_argument("--decimal", choices=DECIMAL_MARKS, help="the decimal mark, which settles 1,250")
    for flag, shape, purpose in (
        ("--map", "FIELD=COLUMN", "take a field from a column"),
        ("--set", "FIELD=VALUE", "give a field one value in every row"),
        ("--item", "WORD=ITEM", "the item that one of the file's words means"),
        ("--skip", "COLUMN=VALUE", "leave out the rows with this value"),
    ):
        group.add_argument(flag, metavar=shape, type=_pair, action="append", default=[], help=purpose)
    group.add_argument("--ignore", metavar="COLUMN", action="append", default=[], help="do not use a column")
    group.add_argument("--sheet", metavar="NAME", action="append", default=[], help="read only this sheet")
    group.add_argument("--encoding", metavar="NAME", help="of a text file, such as cp949")


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (equals and name.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} needs a name, an equals sign and a value")
    return name.strip(), value.strip()


def file_options(args: argparse.Namespace) -> Options:
    options = Options(
        set={_field(name): value for name, value in args.set},
        ignore=args.ignore,
        items=dict(args.item),
        sheets=args.sheet,
        date_order=args.date_order or "",
        decimal=args.decimal or "",
        encoding=args.encoding or "",
    )
    for name, column in args.map:
        options.map.setdefault(_field(name), []).append(column)
    for column, value in args.skip:
        options.skip.setdefault(column, []).append(value)
    return options


def _field(name: str) -> str:
    return name.lower().replace("-", "_").replace(" ", "_")


def read_file(name: str) -> bytes:
    """One byte past the limit is enough for the reader to refuse it."""
    if name == "-":
        return sys.stdin.buffer.read(LARGEST_BYTES + 1)
    with Path(name).open("rb") as file:
        return file.read(LARGEST_BYTES + 1)


def refusal(problems: Sequence[Finding], ending: str, *, takes_country: bool = False) -> CommandError:
    lines = [
        f"{problem} {_remedy(problem, takes_country)}".rstrip() for problem in problems[:_MOST_PROBLEMS_SHOWN]
    ]
    if more := len(problems) - len(lines):
        lines.append(f"There are {more:,} more problems.")
    return CommandError("\n".join([*lines, ending]))


def _remedy(problem: Finding, takes_country: bool) -> str:
    name = problem.field_name
    country = ", or --country CC" if takes_country and "ambiguous" in problem.message else ""
    match problem.remedy:
        case "date_order":
            return f"Settle it with --date-order dmy or --date-order mdy{country}."
        case "decimal":
            return f"Settle it with --decimal point or --decimal comma{country}."
        case "map":
            sheet = ", or choose sheets with --sheet NAME" if problem.sheet else ""
            return f"Name it with --map {name}=COLUMN{sheet}."
        case "meter":
            return "Name that column with --map asset=COLUMN."
        case "set":
            return f"Give it with --set {name}=VALUE or --map {name}=COLUMN{country}."
        case "unit" if country:
            return f"Settle it with --set {name}=UNIT{country}."
        case "items":
            skip = shlex.quote(f"{problem.column}=WORD")
            return f"Say what a word means with --item WORD=ITEM, or leave its rows out with --skip {skip}."
    return ""
