"""The few statements that every logged entry needs, without the ORM.

Building such a query, and planning it, each take several times longer than answering it.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, TypeVar

import psycopg
from django.db import DEFAULT_DB_ALIAS, connections, models

Model = TypeVar("Model", bound=models.Model)


def run(
    statement: str, parameters: Sequence[Any] | Mapping[str, Any], *, keep_plan: bool = True
) -> list[Any]:
    """Bulk work must not keep a plan: one made for a small table would scan it as it grows."""
    connection = connections[DEFAULT_DB_ALIAS]
    with connection.cursor() as cursor:
        if keep_plan:
            # Django's own cursor fills in the parameters itself, so it never prepares a statement.
            cursor.cursor = psycopg.Cursor(connection.connection)
        cursor.execute(statement, parameters)
        return list(cursor.fetchall()) if cursor.rownumber is not None else []


def model_rows(model: type[Model], rest: str, parameters: Sequence[Any]) -> list[tuple[Model, Sequence[Any]]]:
    """`rest` follows the model's columns, in a table aliased `own`. Any columns that it adds come second.

    Values are taken as the driver gives them, so the model must have no JSONField.
    """
    names, select = _select(model)
    return [
        (model.from_db(DEFAULT_DB_ALIAS, names, row[: len(names)]), row[len(names) :])
        for row in run(select + rest, parameters)
    ]


def first_row(model: type[Model], rest: str, parameters: Sequence[Any]) -> tuple[Model | None, Sequence[Any]]:
    return next(iter(model_rows(model, rest, parameters)), (None, ()))


@cache
def _select(model: type[models.Model]) -> tuple[list[str], str]:
    fields = model._meta.concrete_fields
    assert not any(hasattr(field, "from_db_value") for field in fields), f"{model} needs the ORM's converters"
    columns = ", ".join(f'own."{field.column}"' for field in fields)
    return [field.attname for field in fields], f"SELECT {columns} "
