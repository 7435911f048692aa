"""Write a project's entries or postings as CSV or XLSX."""

import argparse
import sys
from pathlib import Path

from ghgtracker.cli.database import database, project_named
from ledger.files.writing import FORMATS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("what", choices=["entries", "postings"])
    parser.add_argument("--project", metavar="CODE", required=True)
    parser.add_argument("--output", "-o", metavar="FILE", type=_path, help="default: CSV on standard output")


def _path(text: str) -> Path:
    if Path(text).suffix[1:].lower() not in FORMATS:
        raise argparse.ArgumentTypeError("the name must end in .csv or .xlsx")
    return Path(text)


def run(args: argparse.Namespace) -> None:
    with database():
        from ledger.files.exports import EXPORTS

        table = EXPORTS[args.what](project_named(args.project))
        if args.output is None:
            sys.stdout.buffer.writelines(FORMATS["csv"].write(table))
            return
        with args.output.open("wb") as file:
            file.writelines(FORMATS[args.output.suffix[1:].lower()].write(table))
    print(f"Wrote {args.output}.")
