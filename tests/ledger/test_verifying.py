"""A database owner can switch the triggers off. The chain then says where."""

import pytest
from django.db import connection

from ledger.evidence import Attachment
from ledger.models import Entry, Posting
from ledger.verifying import verify_chain
from tests.support.dockets import PDF
from tests.support.ledgers import fill

WATER = {"kind": "water", "date": "2026-03-10", "quantity": 5, "unit": "m3", "note": 'é 漢 😀 "\\\n.'}
NOT_HASHED = {"series", "size", "is_unusual"}


@pytest.fixture
def faults_after(site):
    first = site.log(fill())
    site.log(WATER, attachments=[Attachment("docket.pdf", PDF)])
    site.correct(first, quantity=7)
    site.log(fill())

    def tamper(*statements):
        with connection.cursor() as cursor:
            cursor.execute("SAVEPOINT untouched; SET LOCAL session_replication_role = replica")
            for statement in statements:
                cursor.execute(statement)
            positions = [fault.position for fault in verify_chain(site.project)]
            cursor.execute("ROLLBACK TO untouched")
        return positions

    return tamper


def test_an_untouched_chain_has_no_fault(faults_after):
    assert faults_after() == []


def another_value(field):
    column, kind = f'"{field.column}"', field.db_type(connection)
    if kind in ("jsonb", "boolean"):
        return "'null'" if kind == "jsonb" else f"NOT {column}"
    if kind == "text" or kind.startswith("varchar"):
        return "'altered'"
    if kind == "date" or kind.startswith("timestamp"):
        return f"{column} + interval '1 day'"
    return f"coalesce({column}, 0) + {'0.000000001' if kind.startswith('numeric') else 1000}"


@pytest.mark.parametrize("model", [Entry, Posting])
def test_a_change_to_any_column_is_named(faults_after, model):
    # A posting's own id means nothing, and an entry's action is held by a constraint as well.
    skipped = NOT_HASHED | ({"id"} if model is Posting else {"action", "supersedes"})
    for field in model._meta.concrete_fields:
        if field.name not in skipped:
            change = f'"{field.column}" = {another_value(field)}'
            assert faults_after(f"UPDATE {model._meta.db_table} SET {change} WHERE position = 2")[:1] == [
                2
            ], change


@pytest.mark.parametrize(
    ("statements", "positions"),
    [
        (["UPDATE ledger_entry SET action = 'restatement' WHERE position = 3"], [3]),
        (["UPDATE ledger_entry SET supersedes_id = supersedes_id + 1 WHERE position = 3"], [3]),
        (["DELETE FROM ledger_posting WHERE position = 3 AND is_reversal"], [3]),
        (["DELETE FROM ledger_entry WHERE position = 2"], [2]),
        (
            ["DELETE FROM ledger_entry WHERE position = 4", "DELETE FROM ledger_posting WHERE position = 4"],
            [4],
        ),
        (["UPDATE ledger_head SET position = 3"], [3, 4]),
        (['UPDATE ledger_appliedrate SET content = content || \'{"co2e": "1"}\''], [1, 2]),
        (["DELETE FROM ledger_appliedrate WHERE content #>> '{factor,item}' = 'water'"], [2]),
        (["UPDATE ledger_evidence SET content = content || 'x'"], [2]),
        (["DELETE FROM ledger_evidence"], [2]),
    ],
)
def test_tampering_is_named_by_position(faults_after, statements, positions):
    assert faults_after(*statements) == positions
