"""What a backup holds. Format 1 is released: every later version must restore it."""

from django.db import connection

FORMAT = 1
MANIFEST = "manifest.json"
# Other apps' tables hold only sessions and sign-in attempts, or are made again by migrating.
APPS = ("projects", "ledger", "workers")


class BackupError(Exception):
    """Its message is for the user."""


def own_tables() -> list[str]:
    """As the database has them, which may be an earlier release's."""
    return sorted(
        table for table in connection.introspection.table_names() if table.partition("_")[0] in APPS
    )


def rows_file(table: str) -> str:
    return f"tables/{table}.tsv"
