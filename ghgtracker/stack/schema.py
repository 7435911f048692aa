"""Brings a database up to date, and gives the service a role that cannot rewrite history.

A table's owner can switch its triggers off, so only migrations run as the owner.
"""

import hashlib
import hmac
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import quote, urlencode

import psycopg
from django.apps import apps
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from psycopg import sql
from psycopg.conninfo import conninfo_to_dict

from ghgtracker.stack.environment import database_settings
from ghgtracker.stack.errors import StackError

SCHEMA_LOCK = int.from_bytes(b"ghgschem")


def connect(url: str) -> None:
    """Point Django, in every thread, at this database."""
    connection.close()
    connection.settings_dict.update(database_settings(url))
    connection.ensure_connection()


def current_url() -> str:
    known = connection.settings_dict
    parts = {name.lower(): known[name] for name in ("USER", "PASSWORD", "HOST", "PORT") if known[name]}
    return _as_url({**parts, "dbname": known["NAME"]})


def is_migrated() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def prepare(owner_url: str, *, migrate: bool = True) -> tuple[str, str | None]:
    """Migrate and grant. Return the URL for the service, with a warning if it has to be the owner's."""
    with _one_at_a_time():
        if migrate and not is_migrated():
            try:
                call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
            except DatabaseError as error:
                raise StackError(f"The database could not be migrated: {_first_line(error)}") from error
        if not _owns_the_tables():
            return owner_url, None
        try:
            return _limited_role(owner_url), None
        except psycopg.Error as error:
            return owner_url, (
                "The service connects as the owner of its tables, because the database server refused it "
                f"a limited role ({_first_line(error)}). Triggers still guard the ledger."
            )


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [SCHEMA_LOCK])
        yield
    finally:
        # The lock ends with the session, whatever state that is in.
        connection.close()


def _owns_the_tables() -> bool:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT FROM pg_class WHERE oid = to_regclass('django_migrations') "
            "AND pg_has_role(relowner, 'USAGE')"
        )
        return bool(cursor.rowcount)


def _limited_role(owner_url: str) -> str:
    session: psycopg.Connection[Any] = connection.connection
    # Roles belong to the whole server, so each database has its own. Names end at 63 bytes.
    role = f"ghgtracker_service_{session.info.dbname}".encode()[:63].decode(errors="ignore")
    # Every host that knows the owner's password arrives at the same one. With none, neither has one.
    secret = session.info.password
    derived = secret and hmac.new(secret.encode(), role.encode(), hashlib.sha256).hexdigest()
    # A given password lets the service run on hosts that never learn the owner's.
    password = os.environ.get("DATABASE_SERVICE_PASSWORD") or derived
    url = _as_url(
        {**conninfo_to_dict(owner_url), "dbname": session.info.dbname, "user": role, "password": password}
    )
    name = sql.Identifier(role)

    if not session.execute("SELECT FROM pg_roles WHERE rolname = %s", [role]).rowcount:
        session.execute(sql.SQL("CREATE ROLE {} LOGIN").format(name))
        _set_password(session, role, password)
    with session.transaction():
        _grant(session, name)
    try:
        psycopg.connect(url, connect_timeout=5).close()
    except psycopg.OperationalError:
        # The owner's password may have changed since the role was made.
        _set_password(session, role, password)
        psycopg.connect(url, connect_timeout=5).close()
    return url


def _set_password(session: psycopg.Connection[Any], role: str, password: str) -> None:
    # Hashed here, so that the server's log of statements never holds it.
    hashed = session.pgconn.encrypt_password(password.encode(), role.encode()).decode() if password else None
    session.execute(sql.SQL("ALTER ROLE {} PASSWORD {}").format(sql.Identifier(role), sql.Literal(hashed)))


def _grant(session: psycopg.Connection[Any], role: sql.Identifier) -> None:
    rights = {"django_migrations": "SELECT"}
    for model in apps.get_models(include_auto_created=True):
        if not model._meta.proxy:
            append_only = getattr(model, "append_only", False)
            rights[model._meta.db_table] = "SELECT, INSERT" + ("" if append_only else ", UPDATE, DELETE")

    schema = session.execute("SELECT current_schema").fetchall()[0][0]
    for privilege, target in (("CONNECT ON DATABASE", session.info.dbname), ("USAGE ON SCHEMA", schema)):
        session.execute(sql.SQL(f"GRANT {privilege} {{}} TO {{}}").format(sql.Identifier(target), role))
    for table in rights.keys() & connection.introspection.table_names(include_views=True):
        statements = sql.SQL(f"REVOKE ALL ON {{0}} FROM {{1}}; GRANT {rights[table]} ON {{0}} TO {{1}}")
        session.execute(statements.format(sql.Identifier(table), role))
    sequences = session.execute(
        "SELECT s.relname FROM pg_class s JOIN pg_depend d ON d.objid = s.oid "
        "WHERE s.relkind = 'S' AND d.refobjid IN (SELECT to_regclass(unnest(%s::text[])))",
        [list(rights)],
    )
    for (sequence,) in sequences.fetchall():
        session.execute(sql.SQL("GRANT USAGE ON SEQUENCE {} TO {}").format(sql.Identifier(sequence), role))


def _as_url(parts: dict[str, Any]) -> str:
    query = {name: value for name, value in parts.items() if value}
    return f"postgres:///{quote(query.pop('dbname'), safe='')}?{urlencode(query, quote_via=quote)}"


def _first_line(error: Exception) -> str:
    return str(error).partition("\n")[0]
