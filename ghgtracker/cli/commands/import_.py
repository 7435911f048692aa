"""Import a file into a project: all of it, or nothing."""

import argparse
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.utils import timezone
from rich.console import Console
from rich.markup import escape
from rich.progress import Progress

from ghgtracker.cli import CommandError
from ghgtracker.cli.database import database, project_named
from ghgtracker.cli.files import add_file_arguments, file_options, read_file, refusal
from ledger.calc.numbers import shown
from ledger.calc.problems import InputError
from ledger.files.findings import Finding
from ledger.files.options import Options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--project", metavar="CODE", required=True)
    parser.add_argument("--dry-run", action="store_true", help="say what it would add, and add nothing")
    parser.add_argument("--fresh", action="store_true", help="do not read it like the last file of its kind")
    parser.add_argument("--json", action="store_true", help="print what was found as JSON")
    add_file_arguments(parser)


def run(args: argparse.Namespace) -> None:
    content, options = read_file(args.file), file_options(args)
    with database():
        from ledger.evidence import Attachment
        from ledger.models import Import, ImportState
        from projects.access import Access
        from workers.imports.requesting import store_upload
        from workers.imports.running import run_import
        from workers.totals.folding import fold_project

        project, now = project_named(args.project), timezone.now()
        try:
            file = store_upload(
                by=Access.of_operator(project),
                upload=Attachment(Path(args.file).name, content),
                options=options if args.fresh or options != Options() else None,
                commit=not args.dry_run,
                now=now,
            )
        except InputError as error:
            raise CommandError("\n".join(problem.message for problem in error.problems)) from None
        try:
            with _progress_bar(file.name) as watch:
                run_import(file.pk, now=now, wait=True, watch=watch)
            file = Import.objects.get(pk=file.pk)
        finally:
            # A worker would otherwise finish what Ctrl-C stopped.
            Import.objects.filter(pk=file.pk).exclude(state=ImportState.IMPORTED).delete()
        if problems := file.summary["problems"]:
            raise refusal([Finding(**each) for each in problems], "Nothing was imported.")
        fold_project(project.pk)
    if args.json:
        print(json.dumps({"id": None if args.dry_run else file.pk, **file.summary}, indent=2))
    else:
        _print_outcome(file.summary, opening="This would add" if args.dry_run else f"Import {file.pk} added")


@contextmanager
def _progress_bar(name: str) -> Iterator[Callable[[float], None]]:
    with Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as progress:
        task = progress.add_task(escape(name), total=1)
        yield lambda share: progress.update(task, completed=share)


def _print_outcome(summary: dict[str, Any], *, opening: str) -> None:
    for remark in summary["remarks"]:
        print(Finding(**remark))
    added, kg = summary["added"], shown(Decimal(summary["totals"]["total_kg"]))
    print(f"{opening} {added:,} {'entry' if added == 1 else 'entries'} and {kg} kg CO2e.", end="")
    print(f" Revised: {summary['revised']:,}. Already in the ledger: {summary['already']:,}.")
