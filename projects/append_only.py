"""Tables whose rows PostgreSQL itself refuses to change."""

from typing import Any

from django.db import models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.backends.ddl_references import Statement

_REFUSE = """
    CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
        RAISE EXCEPTION USING ERRCODE = 'restrict_violation',
            MESSAGE = TG_TABLE_NAME || ' is append-only: ' || TG_OP || ' is refused';
    END $$;
    CREATE TRIGGER %(name)s BEFORE UPDATE OR DELETE OR TRUNCATE ON %(table)s
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()
"""


class AppendOnly(models.BaseConstraint):
    """Refuses UPDATE, DELETE and TRUNCATE. Give the model `append_only = True` too, which limits its grants.

    This is not django-pgtrigger's `Protect`, because any session can switch that off with a setting.
    """

    def constraint_sql(self, model: Any, schema_editor: Any) -> Any:
        # A trigger cannot be part of CREATE TABLE.
        schema_editor.deferred_sql.append(self.create_sql(model, schema_editor))

    def create_sql(self, model: Any, schema_editor: Any) -> Any:
        return self._statement(_REFUSE, model, schema_editor)

    def remove_sql(self, model: Any, schema_editor: Any) -> Any:
        return self._statement("DROP TRIGGER %(name)s ON %(table)s", model, schema_editor)

    def validate(self, *args: Any, **kwargs: Any) -> None:
        """No value can break this constraint, so there is nothing to check before saving."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AppendOnly) and other.name == self.name

    def _statement(
        self, template: str, model: type[models.Model], editor: BaseDatabaseSchemaEditor
    ) -> Statement:
        return Statement(
            template, name=editor.quote_name(self.name), table=editor.quote_name(model._meta.db_table)
        )
