"""Reading a model's row by SQL, for the look-ups that every request makes.

The ORM takes several times longer to build such a query than PostgreSQL takes to answer it.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any, TypeVar

from django.db import connection, models

Model = TypeVar("Model", bound=models.Model)


def first_row(model: type[Model], rest: str, parameters: Sequence[Any]) -> tuple[Model | None, Sequence[Any]]:
    """`rest` follows the model's columns, in a table aliased `own`. Any columns that it adds come second.

    Values are taken as the driver gives them, so the model must have no JSONField.
    """
    names, select = _select(model)
    with connection.cursor() as cursor:
        cursor.execute(select + rest, parameters)
        row = cursor.fetchone()
    if row is None:
        return None, ()
    return model.from_db(connection.alias, names, row[: len(names)]), row[len(names) :]


@cache
def _select(model: type[models.Model]) -> tuple[list[str], str]:
    fields = model._meta.concrete_fields
    assert not any(hasattr(field, "from_db_value") for field in fields), f"{model} needs the ORM's converters"
    columns = ", ".join(f'own."{field.column}"' for field in fields)
    return [field.attname for field in fields], f"SELECT {columns} "
