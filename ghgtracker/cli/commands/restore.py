"""Load a backup into an empty data folder, or an empty database at DATABASE_URL."""

import argparse
from pathlib import Path

from ghgtracker.backups.layout import BackupError
from ghgtracker.backups.restoring import read_manifest, restore_backup
from ghgtracker.cli import CommandError, program_name
from ghgtracker.cli.commands.backup import print_heads
from ghgtracker.cli.database import database, setup_django
from ghgtracker.stack import schema


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")


def run(args: argparse.Namespace) -> None:
    setup_django()
    try:
        read_manifest(args.file)  # so that a wrong file makes no data folder
        with database(migrate=False) as opened:
            manifest = restore_backup(args.file)
            schema.prepare(opened.url)
    except BackupError as error:
        raise CommandError(str(error)) from None
    print_heads(manifest)
    print(f"Restored the backup of {manifest['taken_at']}. Check it with `{program_name()} verify`.")
