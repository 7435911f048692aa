import json
import os
import tempfile
import zipfile
from datetime import datetime
from pathlib import Path
from typing import Any

from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from psycopg import sql

from ghgtracker import __version__
from ghgtracker.backups.layout import APPS, FORMAT, MANIFEST, BackupError, own_tables, rows_file

_BUFFER_BYTES = 1 << 20


def write_backup(path: Path, *, now: datetime) -> dict[str, Any]:
    """One snapshot, taken while people go on logging. The file appears only once it is whole."""
    # Readable by its owner alone, as it holds password hashes.
    with tempfile.NamedTemporaryFile(dir=path.parent, prefix=f".{path.name}.", delete=False) as draft:
        try:
            with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
                manifest = _write(archive, now)
            draft.flush()
            os.fsync(draft.fileno())
            Path(draft.name).replace(path)
        finally:
            Path(draft.name).unlink(missing_ok=True)
    return manifest


@transaction.atomic
def _write(archive: zipfile.ZipFile, now: datetime) -> dict[str, Any]:
    with connection.cursor() as cursor:
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        cursor.execute("SET LOCAL DateStyle = ISO")
        if not (tables := own_tables()):
            raise BackupError("This database holds no ghgtracker tables, so there is nothing to back up.")
        cursor.execute(
            "SELECT code, position, hash FROM projects_project JOIN ledger_head ON project_id = id ORDER BY 1"
        )
        heads = {code: {"position": position, "hash": head} for code, position, head in cursor.fetchall()}
    manifest = {
        "format": FORMAT,
        "version": __version__,
        "taken_at": now.isoformat(timespec="seconds"),
        "migrations": sorted(
            key for key in MigrationRecorder(connection).applied_migrations() if key[0] in APPS
        ),
        "heads": heads,
        "tables": {table: _write_table(archive, table) for table in tables},
    }
    archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
    return manifest


def _write_table(archive: zipfile.ZipFile, table: str) -> dict[str, Any]:
    with connection.cursor() as cursor, archive.open(rows_file(table), "w", force_zip64=True) as file:
        columns = [column.name for column in connection.introspection.get_table_description(cursor, table)]
        names = sql.SQL(", ").join(map(sql.Identifier, columns))
        statement = sql.SQL("COPY {} ({}) TO STDOUT").format(sql.Identifier(table), names)
        rows, buffer = 0, bytearray()
        with connection.wrap_database_errors, cursor.copy(statement) as copy:
            for row in copy:
                rows += 1
                buffer += row
                if len(buffer) > _BUFFER_BYTES:
                    file.write(buffer)
                    buffer.clear()
        file.write(buffer)
    return {"columns": columns, "rows": rows}
