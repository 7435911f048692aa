"""List the factor sets, or load a new edition from a publisher's file."""

import argparse
import sys

from ghgtracker.cli import CommandError
from ghgtracker.cli.files import read_file
from ledger.calc.problems import InputError
from ledger.factors.reading import read_factor_file
from ledger.factors.table import write_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True)
    table = actions.add_parser("table")
    table.add_argument("files", metavar="FILE", nargs="+")
    table.add_argument("--edition", default="")


def run(args: argparse.Namespace) -> None:
    try:
        files = [read_factor_file(read_file(name), edition=args.edition) for name in args.files]
    except InputError as error:
        raise CommandError(str(error)) from None
    for remark in (remark for file in files for remark in file.remarks):
        print(remark, file=sys.stderr)
    sys.stdout.write(write_table(factor for file in files for factor in file.factors))
