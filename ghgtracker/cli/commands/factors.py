"""List the factor sets, or load a new edition from a publisher's file."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from ghgtracker.cli import CommandError
from ghgtracker.cli.database import database
from ghgtracker.cli.files import read_file
from ledger.calc.numbers import brief, shown
from ledger.calc.problems import InputError
from ledger.calc.units import label
from ledger.factors.comparing import Comparison, Difference
from ledger.factors.reading import read_factor_file
from ledger.factors.table import write_table

_FILE = "a DESNZ flat file or full set, the EPA's Hub, Ember's file, or a table of your own"
_MOST_LINES = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(act=_list)
    actions = parser.add_subparsers(metavar="ACTION")
    actions.add_parser("list", help="the sets and their editions")

    load = actions.add_parser("load", help="show what a file changes, then load it")
    load.set_defaults(act=_load)
    load.add_argument("file", metavar="FILE", help=_FILE)
    load.add_argument("--dry-run", action="store_true", help="only show what it changes")
    load.add_argument("--yes", "-y", action="store_true", help="do not ask; with no terminal, it never does")
    load.add_argument("--all", action="store_true", help=f"show every change, not the largest {_MOST_LINES}")

    table = actions.add_parser("table", help="print files as the product's own CSV, with no database")
    table.set_defaults(act=_table)
    table.add_argument("files", metavar="FILE", nargs="+", help=_FILE)
    for action in (load, table):
        action.add_argument("--edition", metavar="NAME", default="", help="in place of the file's own name")


def run(args: argparse.Namespace) -> None:
    args.act(args)


def _list(args: argparse.Namespace) -> None:
    with database():
        from ledger.factors.library import factor_sets, set_keys
        from ledger.factors.listing import summarise_set

        for each in map(summarise_set, factor_sets(set_keys())):
            print(f"{each.key:<14} {each.items:>4} items   {', '.join(each.editions)}")


def _load(args: argparse.Namespace) -> None:
    content = read_file(args.file)
    with database(), _refusing(args.file, "Nothing was loaded."):
        from ledger.evidence import Attachment
        from ledger.factors.editions import load_offer, preview_offer, read_offer

        offer = read_offer(Attachment(Path(args.file).name, content), edition=args.edition)
        comparisons = preview_offer(offer)
        print(f"Read as: {offer.layout}.")
        most = None if args.all else _MOST_LINES
        for comparison in comparisons:
            print(*_described(comparison, most), sep="\n")
        if all(comparison.is_held for comparison in comparisons):
            print("There is nothing to load.")
            return
        print(*_section("Left out", offer.remarks, most), "", sep="\n")
        if args.dry_run or not (args.yes or _agrees()):
            print("Nothing was loaded.")
            return
        for loaded in load_offer(user=None, offer=offer, now=datetime.now(UTC)):
            print(f"Loaded {loaded.set}, edition {loaded.edition}.")
        print("New entries use it now. Past entries keep their factors until a manager restates them.")


def _table(args: argparse.Namespace) -> None:
    factors = []
    for name in args.files:
        with _refusing(name):
            file = read_factor_file(read_file(name), edition=args.edition)
        factors += file.factors
        for remark in file.remarks:
            print(f"{name}: {remark}", file=sys.stderr)
    sys.stdout.write(write_table(factors))


@contextmanager
def _refusing(name: str, *ending: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        lines = [f"{name}: {each.message if each.row is None else each}" for each in error.problems[:100]]
        if error.problems[0].field == "edition":
            lines.append("Name it with --edition NAME.")
        raise CommandError("\n".join([*lines, *ending])) from None


def _agrees() -> bool:
    if not sys.stdin.isatty():
        return True
    print("An edition cannot be taken back. Load it? [y/N] ", end="", flush=True)
    return sys.stdin.readline().strip().lower() in ("y", "yes")


def _described(comparison: Comparison, most: int | None) -> list[str]:
    opening = f"\n{comparison.set}, edition {comparison.edition}: {comparison.count:,} factors"
    if comparison.is_held:
        return [f"{opening}, all already in use."]
    changed, added = comparison.changed, comparison.added
    return [
        f"{opening}. {len(changed):,} changed, {len(added):,} new, {comparison.same:,} the same.",
        *_section("Changed, in kg CO2e", list(map(_line, changed)), most),
        *_section("New, in kg CO2e", list(map(_line, added)), most),
        *_section("Worth knowing", comparison.warnings, most),
    ]


def _line(difference: Difference) -> str:
    after, before = difference
    factor = after.factor
    part = "" if factor.part == "direct" else f" ({factor.part})"
    name = f"{factor.item}{part} per {label(factor.per)}"
    now = f"{brief(after.co2e, 6)} ({factor.year or 'any year'})"
    if before is None:
        return f"{name:<40} {now}"
    percent = "" if difference.percent is None else f"{shown(difference.percent, 1)}%"
    return f"{name:<40} {percent:>8}   {brief(before.co2e, 6)} ({before.factor.year or 'any year'}) -> {now}"


def _section(title: str, lines: list[str], most: int | None) -> list[str]:
    listed = lines[:most]
    if more := len(lines) - len(listed):
        listed.append(f"and {more:,} more, which --all shows")
    return [f"\n{title}:", *(f"  {line}" for line in listed)] if listed else []
