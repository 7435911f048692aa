"""Getting sealed rows into PostgreSQL quickly, be they one entry's or thousands."""

from collections.abc import Iterable, Mapping, Sequence
from operator import itemgetter
from typing import Any

import orjson
from django.db import connection

from ledger.calc.rates import Rate
from ledger.models.entries import Entry, Posting
from projects.quick_rows import run

Row = Mapping[str, Any]

# COPY is the quickest way for each row, but takes four more round trips.
_FEWEST_TO_COPY = 20

_JSON_COLUMNS = ("typed", "resolved", "notes", "evidence")
_PLAIN_COLUMNS = tuple(
    each.attname for each in Entry._meta.concrete_fields if each.attname not in _JSON_COLUMNS
)
_ENTRY_COLUMNS = _PLAIN_COLUMNS + _JSON_COLUMNS
_POSTING_COLUMNS = tuple(each.attname for each in Posting._meta.concrete_fields if not each.primary_key)


def _listed(columns: Sequence[str]) -> str:
    return ", ".join(f'"{column}"' for column in columns)


_STORE = f"""
    WITH entries AS (
        INSERT INTO ledger_entry ({_listed(_ENTRY_COLUMNS)})
        SELECT {_listed(_ENTRY_COLUMNS)} FROM jsonb_populate_recordset(NULL::ledger_entry, %(entries)s::jsonb)
    ), postings AS (
        INSERT INTO ledger_posting ({_listed(_POSTING_COLUMNS)}) SELECT {_listed(_POSTING_COLUMNS)}
        FROM jsonb_populate_recordset(NULL::ledger_posting, %(postings)s::jsonb)
    ), rates AS (
        INSERT INTO ledger_appliedrate (digest, project_id, content)
        SELECT key, %(project)s, value FROM jsonb_each(%(rates)s::jsonb) ON CONFLICT DO NOTHING
    )
    UPDATE ledger_head SET position = %(position)s, hash = %(hash)s WHERE project_id = %(project)s
"""


def store(entries: Sequence[Entry], postings: Sequence[Row], rates: Mapping[str, Rate]) -> None:
    """Also moves the project's head on to the last entry."""
    last = entries[-1]
    if len(entries) >= _FEWEST_TO_COPY:
        _copy_all(entries, postings)
        entries, postings = (), ()
    rows = {
        "entries": [{name: vars(entry)[name] for name in _ENTRY_COLUMNS} for entry in entries],
        "postings": postings,
        "rates": {key: orjson.Fragment(rate.canonical) for key, rate in rates.items()},
    }
    as_json = {name: orjson.dumps(value, default=str).decode() for name, value in rows.items()}
    run(_STORE, as_json | {"project": last.project_id, "position": last.position, "hash": last.hash})


def _copy_all(entries: Sequence[Entry], postings: Sequence[Row]) -> None:
    plain, as_json = itemgetter(*_PLAIN_COLUMNS), itemgetter(*_JSON_COLUMNS)
    entry_rows = (
        (*plain(columns), *[orjson.dumps(value).decode() for value in as_json(columns)])
        for columns in map(vars, entries)
    )
    _copy("ledger_entry", _ENTRY_COLUMNS, entry_rows)
    _copy("ledger_posting", _POSTING_COLUMNS, (tuple(map(row.get, _POSTING_COLUMNS)) for row in postings))


def _copy(table: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    statement = f"COPY {table} ({_listed(columns)}) FROM STDIN"
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as copy:
        for row in rows:
            copy.write_row(row)
