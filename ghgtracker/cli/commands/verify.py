"""Check the ledgers, totals and issued reports, or an audit pack."""

import argparse
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path

from rich.console import Console
from rich.progress import Progress

from ghgtracker.cli import CommandError
from ghgtracker.cli.database import database, project_named

MOST_FAULTS_SHOWN = 20

Show = Callable[[str, int, int], None]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group()
    what.add_argument("pack", nargs="?", type=Path, metavar="PACK", help="an audit pack; needs no database")
    what.add_argument("--project", metavar="CODE", help="only this project")
    parser.add_argument(
        "--head",
        metavar="HASH",
        default="",
        help="a head hash from a report, which the chain must still hold",
    )


def run(args: argparse.Namespace) -> int:
    head = args.head.strip().lower()
    if head and not re.fullmatch(r"[0-9a-f]{64}", head):
        raise CommandError("--head takes the whole hash: 64 digits and letters, as a report prints it.")
    with _progress() as show:
        is_sound = _verify_pack(args.pack, head, show) if args.pack else _verify_all(args.project, head, show)
    return 0 if is_sound else 1


@contextmanager
def _progress() -> Iterator[Show]:
    console = Console(stderr=True)
    is_quiet = not sys.stderr.isatty()
    with Progress(
        console=console, transient=True, disable=is_quiet, redirect_stdout=sys.stdout.isatty()
    ) as bar:
        task = bar.add_task("Verifying", total=None)

        def show(name: str, done: int, total: int) -> None:
            if done % 200 == 1:
                bar.update(task, description=name, completed=done, total=total)

        yield show


def _verify_pack(pack: Path, head: str, show: Show) -> bool:
    from workers.reports.pack.checking import check_pack

    if not pack.is_file():
        raise CommandError(f"There is no file {pack}. To check one project's ledger, use --project CODE.")
    verdict = check_pack(pack, head=head, progress=lambda done, total: show("Entries", done, total))
    if not _is_faultless(pack.name, verdict.faults):
        return False
    report = verdict.report
    print(
        f"{pack.name}: OK. Report {report['key']}, revision {report['revision']}, follows from its entries."
    )
    print(
        f"Period {report['totals']['total_kg']} kg CO2e; to date {report['totals_to_date']['total_kg']} kg."
    )
    for ledger in report["ledgers"]:
        print(f"{ledger['project']}: position {ledger['position']}, head hash {ledger['head_hash']}")
    if not verdict.files_were_remade:
        print(
            "Another release made report.pdf and report.xlsx, so they were checked only by their checksums. "
            "Rely on report.json, or compare the PDF's SHA-256 with the one in its email."
        )
    if not head:
        print("Compare the head hash with that of the report you were sent, or give it with --head.")
    return True


def _verify_all(code: str | None, head: str, show: Show) -> bool:
    with database():
        from ledger.models import Entry, Head
        from ledger.verifying import verify_chain
        from projects.models import Project
        from workers.reports.checking import verify_reports
        from workers.reports.models import Report
        from workers.totals.checking import verify_totals

        def verify(project: Project) -> bool:
            end = Head.objects.filter(project=project).first()
            if end is None:
                return _is_faultless(project.code, ["the record of its head is missing"])
            entries = verify_chain(project, progress=lambda done: show(project.code, done, end.position))
            if not _is_faultless(project.code, chain(entries, verify_reports(project))):
                # The totals would differ too, and their advice to rebuild would copy the damage into them.
                print(f"{project.code}: Restore a backup from before this. `rebuild` cannot repair it.")
                return False
            if not _is_faultless(project.code, verify_totals(project)):
                return False
            reports = Report.objects.filter(project=project).count()
            counted = f"{reports} report{'' if reports == 1 else 's'}"
            print(f"{project.code}: OK. Position {end.position}, {counted}, head hash {end.hash}")
            return True

        projects = [project_named(code)] if code else list(Project.objects.order_by("code"))
        results = [verify(project) for project in projects]
        if not results:
            print("There are no projects yet.")
        if not code:
            results.append(_is_faultless("portfolio", verify_reports(None)))
        if head and not Entry.objects.filter(project__in=projects, hash=head).exists():
            results.append(_is_faultless("--head", [f"no entry has the hash {head}"]))
        return all(results)


def _is_faultless(name: str, faults: Iterable[object]) -> bool:
    """Prints each fault as it is found."""
    count = 0
    for count, fault in enumerate(faults, 1):
        if count <= MOST_FAULTS_SHOWN:
            print(f"{name}: FAILED: {fault}.", flush=True)
    if count > MOST_FAULTS_SHOWN:
        print(f"{name}: and {count - MOST_FAULTS_SHOWN:,} more faults.")
    return not count
