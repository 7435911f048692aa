import pytest
from django.apps import apps
from django.db import IntegrityError, connection, transaction

from ledger.evidence import Attachment
from ledger.models import AppliedRate, Entry, Evidence, Posting
from projects.models import Change
from tests.support.dockets import PDF
from tests.support.ledgers import fill

APPEND_ONLY = [model for model in apps.get_models() if getattr(model, "append_only", False)]


def test_the_models_marked_append_only_are_the_tables_with_a_trigger(db):
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT tgrelid::regclass::text FROM pg_trigger WHERE tgfoid = 'refuse_change'::regproc"
        )
        assert {table for (table,) in cursor} == {model._meta.db_table for model in APPEND_ONLY}
    assert {Entry, Posting, AppliedRate, Evidence, Change} <= set(APPEND_ONLY)


@pytest.mark.parametrize("model", APPEND_ONLY, ids=lambda model: model.__name__)
def test_even_the_owner_cannot_update_delete_or_truncate(db, model):
    table, key = model._meta.db_table, model._meta.pk.column
    for statement in (
        f"UPDATE {table} SET {key} = {key}",
        f"DELETE FROM {table}",
        f"TRUNCATE {table} CASCADE",
    ):
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
            connection.cursor().execute(statement)


@pytest.mark.parametrize(
    "write",
    [
        lambda entry: entry.save(),
        lambda entry: Entry.objects.update(zone="East"),
        lambda entry: Entry.objects.bulk_update([entry], ["zone"]),
        lambda entry: Entry.objects.bulk_create(
            [entry], update_conflicts=True, update_fields=["zone"], unique_fields=["id"]
        ),
        lambda entry: Posting.objects.all().delete(),
        lambda entry: Evidence.objects.all().delete(),
    ],
    ids=["save", "update", "bulk update", "upsert", "delete postings", "delete evidence"],
)
def test_the_orm_cannot_change_an_entry(site, write):
    site.log(fill(), attachments=[Attachment("docket.pdf", PDF)])
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
        write(Entry.objects.get())


def test_the_database_itself_refuses_a_second_void(site):
    void = Entry.objects.get(pk=site.void(site.log(fill())).pk)
    void.id, void.position = void.id + 1, 3
    with pytest.raises(IntegrityError, match="superseded_only_once"):
        Entry.objects.bulk_create([void])
