"""Write the whole installation to one file, while it runs or not."""

import argparse
import os
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from ghgtracker.backups.layout import BackupError
from ghgtracker.backups.writing import write_backup
from ghgtracker.cli import CommandError
from ghgtracker.cli.database import database
from ghgtracker.stack.folder import DataFolder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a zip; one that exists is replaced")


def run(args: argparse.Namespace) -> None:
    folder = DataFolder.from_environment()
    if not os.environ.get("DATABASE_URL") and not (folder.path / "postgres").exists():
        raise CommandError(f"There is no database in {folder.path}. Set GHGTRACKER_DATA_DIR or DATABASE_URL.")
    if not args.file.parent.is_dir() or (args.file.exists() and not args.file.is_file()):
        raise CommandError(f"{args.file} cannot be written. Name a file in a folder that exists.")
    # Not migrated, so that a backup before an upgrade holds the data as it was.
    with database(migrate=False):
        try:
            manifest = write_backup(args.file, now=datetime.now(UTC))
        except BackupError as error:
            raise CommandError(str(error)) from None
    print_heads(manifest)
    print(f"Backed up to {args.file}.")


def print_heads(manifest: dict[str, Any]) -> None:
    for code, head in manifest["heads"].items():
        print(f"{code}: position {head['position']}, head hash {head['hash']}")
