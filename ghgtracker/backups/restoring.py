import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.management.color import no_style
from django.db import DataError, IntegrityError, ProgrammingError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from psycopg import sql

from ghgtracker.backups.layout import APPS, FORMAT, MANIFEST, BackupError, own_tables, rows_file

_CHUNK_BYTES = 1 << 20


def read_manifest(path: Path) -> dict[str, Any]:
    with _reading(path) as archive:
        manifest: dict[str, Any] = json.loads(archive.read(MANIFEST))
        if "migrations" not in manifest:
            raise ValueError("its manifest is of something else, such as an audit pack")
        known = MigrationLoader(None).graph.nodes
        if manifest["format"] > FORMAT or any(tuple(key) not in known for key in manifest["migrations"]):
            raise BackupError(
                f"{path} is from a later ghgtracker, {manifest['version']}. Upgrade to restore it."
            )
        return manifest


def restore_backup(path: Path) -> dict[str, Any]:
    """Builds the schema as it was, loads the rows, then migrates: all in one transaction."""
    manifest = read_manifest(path)
    with _reading(path) as archive, transaction.atomic():
        _clear_unused_tables()
        executor = MigrationExecutor(connection)
        state = executor.migrate(_latest([tuple(key) for key in manifest["migrations"]]))
        if own_tables() != sorted(manifest["tables"]):
            raise ValueError("its tables are not those of its migrations")
        for table, described in manifest["tables"].items():
            _load(archive, table, **described)
        with connection.cursor() as cursor:
            # A table with checks still pending could not be altered by a later migration.
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
            for statement in connection.ops.sequence_reset_sql(no_style(), list(state.apps.get_models())):
                cursor.execute(statement)
            cursor.execute(
                sql.SQL("ANALYZE {}").format(sql.SQL(", ").join(map(sql.Identifier, own_tables())))
            )
        executor = MigrationExecutor(connection)
        executor.migrate(executor.loader.graph.leaf_nodes())
    return manifest


@contextmanager
def _reading(path: Path) -> Iterator[zipfile.ZipFile]:
    damage = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError)
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except (*damage, DataError, IntegrityError, ProgrammingError) as error:
        reason = str(error).partition("\n")[0]
        raise BackupError(
            f"{path} is not a whole ghgtracker backup ({reason}). Nothing was restored."
        ) from None


def _latest(applied: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Each app's last. Naming an earlier one too would ask Django to migrate backwards."""
    graph = MigrationLoader(None).graph
    return [
        key
        for key in applied
        if not any(child.key in applied and child.key[0] == key[0] for child in graph.node_map[key].children)
    ]


def _clear_unused_tables() -> None:
    """A database that was migrated but never used counts as empty."""
    if not (tables := [sql.Identifier(table) for table in own_tables()]):
        return
    with connection.cursor() as cursor:
        cursor.execute(sql.SQL("LOCK TABLE {}").format(sql.SQL(", ").join(tables)))
        for table in set(own_tables()) - {"workers_heartbeat"}:
            cursor.execute(sql.SQL("SELECT FROM {} LIMIT 1").format(sql.Identifier(table)))
            if cursor.rowcount:
                raise BackupError(
                    "This installation already holds data, and restoring never overwrites. Set "
                    "GHGTRACKER_DATA_DIR to an empty folder, or DATABASE_URL to an empty database."
                )
        cursor.execute(sql.SQL("DROP TABLE {}").format(sql.SQL(", ").join(tables)))
    MigrationRecorder(connection).migration_qs.filter(app__in=APPS).delete()


def _load(archive: zipfile.ZipFile, table: str, *, columns: list[str], rows: int) -> None:
    names = sql.SQL(", ").join(map(sql.Identifier, columns))
    statement = sql.SQL("COPY {} ({}) FROM STDIN").format(sql.Identifier(table), names)
    with connection.cursor() as cursor, archive.open(rows_file(table)) as file:
        with connection.wrap_database_errors, cursor.copy(statement) as copy:
            while chunk := file.read(_CHUNK_BYTES):
                copy.write(chunk)
        if cursor.rowcount != rows:
            raise ValueError(f"{table} has {cursor.rowcount} rows, not {rows}")
