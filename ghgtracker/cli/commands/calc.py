"""Price a file of activity, with no server and no database."""

import argparse
import json
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path

from ghgtracker.cli import CommandError
from ghgtracker.cli.files import add_file_arguments, file_options, read_file, refusal
from ledger.calc.book import FactorBook, NoFactorError
from ledger.calc.factors import Factor
from ledger.calc.problems import InputError
from ledger.calc.reading import Reader
from ledger.calc.scopes import VIEWS
from ledger.factors.reading import read_factor_file
from ledger.factors.shipped import shipped_book, shipped_keys
from ledger.files.calculating import calculate_file
from projects.places import countries, country_code

# With no project there is no time zone, so a day is in the future only if it is so everywhere.
_EARLIEST_ZONE = timedelta(hours=14)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    sets = f"factor sets, in order: {', '.join(shipped_keys())}, or the path of a file of factors"
    parser.add_argument("--factors", metavar="A[,B]", required=True, help=sets)
    parser.add_argument(
        "--factor-year", metavar="Y", type=_year, help="price everything at this year's factors"
    )
    parser.add_argument("--gwp", type=str.lower, choices=["ar4", "ar5", "ar6"], help="default: as published")
    parser.add_argument("--view", choices=VIEWS, default="contractor", help="whose scopes to show")
    parser.add_argument(
        "--country", metavar="CC", type=_country, help="settles dates, numbers, tons and gallons"
    )
    parser.add_argument("--grid", metavar="KEY", help="the grid region that `grid` means, such as grid-camx")
    parser.add_argument("--json", action="store_true", help="print the totals as JSON")
    add_file_arguments(parser)


def run(args: argparse.Namespace) -> None:
    reader = Reader(_book(args), (datetime.now(UTC) + _EARLIEST_ZONE).date())
    totals, problems = calculate_file(read_file(args.file), file_options(args), reader, view=args.view)
    if problems:
        raise refusal(problems, "Nothing was priced.", takes_country=not args.country)
    if args.json:
        print(json.dumps(totals.as_json(), indent=2))
        return

    from ghgtracker.cli.summary import print_summary

    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    print_summary(
        totals, title=f"{Path(args.file).name}, priced with {args.factors}, in the {args.view}'s view"
    )


def _book(args: argparse.Namespace) -> FactorBook:
    try:
        keys, loaded = _sets(args.factors)
        grid = shipped_book(keys, loaded=loaded).find(args.grid, ("electricity",)).key if args.grid else ""
        choices = {"gwp": args.gwp or "", "country": args.country or "", "grid": grid}
        return shipped_book(keys, year=args.factor_year, loaded=loaded, **choices)
    except InputError as error:
        problem = error.problems[0]
        raise CommandError(f"--factors: {problem if problem.row else problem.message}") from None
    except NoFactorError as error:
        raise CommandError(f"--grid: {error}") from None


def _sets(listed: str) -> tuple[list[str], list[Factor]]:
    """The sets' keys in order, and the factors of those that were given as files."""
    keys, loaded = [], []
    for name in map(str.strip, listed.strip(", ").split(",")):
        if name.lower() in shipped_keys() or not Path(name).is_file():
            keys.append(name.lower())
        else:
            factors = read_factor_file(read_file(name)).factors
            keys += [factor.set for factor in factors]
            loaded += factors
    return list(dict.fromkeys(keys)), loaded


def _year(text: str) -> int:
    if not (text.isdecimal() and 1950 <= int(text) <= 2200):
        raise argparse.ArgumentTypeError(f"{text!r} is not a year, such as 2025")
    return int(text)


def _country(text: str) -> str:
    if (code := country_code(text)) not in countries():
        raise argparse.ArgumentTypeError(f"{text!r} is not a two-letter country code, such as GB or US")
    return code
