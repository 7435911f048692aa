"""Recompute every project's totals from the ledger."""

import argparse

from ghgtracker.cli.database import database, project_named


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--project", metavar="CODE", help="only this project")


def run(args: argparse.Namespace) -> None:
    with database():
        from projects.models import Project
        from workers.totals.folding import rebuild_projects

        projects = [project_named(args.project)] if args.project else list(Project.objects.all())
        rebuild_projects([project.pk for project in projects])
        print(f"Rebuilt the totals of {len(projects)} project{'' if len(projects) == 1 else 's'}.")
