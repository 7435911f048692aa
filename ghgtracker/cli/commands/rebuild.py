"""Recompute every project's totals from the ledger."""

import argparse

from ghgtracker.cli import CommandError
from ghgtracker.cli.database import database


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--project", metavar="CODE", help="only this project")


def run(args: argparse.Namespace) -> None:
    with database():
        from projects.models import Project
        from workers.totals.folding import rebuild_project

        projects = Project.objects.filter(code=args.project) if args.project else Project.objects.all()
        if args.project and not projects:
            raise CommandError(f"There is no project {args.project}.")
        for project in projects:
            rebuild_project(project.pk)
        print(f"Rebuilt the totals of {len(projects)} project{'' if len(projects) == 1 else 's'}.")
