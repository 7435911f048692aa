"""Every error has one shape: a `detail` to read, and `errors` that each name a field and a row."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS
from django.core.exceptions import ValidationError as ModelValidationError
from django.db import InterfaceError, OperationalError
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.response import Response
from rest_framework.settings import api_settings
from rest_framework.views import exception_handler

from ledger.calc.problems import InputError, Problem
from ledger.refusals import ConflictError

MOST_PROBLEMS = 1000


class ProblemSerializer(serializers.Serializer[Any]):
    field = serializers.CharField(allow_blank=True)
    message = serializers.CharField()
    row = serializers.IntegerField(required=False, help_text="In a list or a file, counting from 1.")


class ErrorSerializer(serializers.Serializer[Any]):
    detail = serializers.CharField()

    def get_fields(self) -> dict[str, Any]:
        # A serializer already has an attribute of this name.
        return {**super().get_fields(), "errors": ProblemSerializer(many=True, required=False)}


def answer_error(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, InputError):
        return _answer(error.problems, 409 if isinstance(error, ConflictError) else 400)
    if isinstance(error, ModelValidationError | ValidationError):
        return _answer(list(_problems(serializers.as_serializer_error(error))), 400)
    if isinstance(error, OperationalError | InterfaceError):
        detail = "The database is not available. Send the same request again shortly."
        return Response({"detail": detail}, 503, headers={"Retry-After": "2"})
    return exception_handler(error, context)


def _problems(detail: object, field: str = "", row: int | None = None) -> Iterator[Problem]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            if isinstance(name, int):  # a place in a list
                yield from _problems(inner, field, name + 1)
            else:
                general = name in (NON_FIELD_ERRORS, api_settings.NON_FIELD_ERRORS_KEY)
                yield from _problems(inner, field if general else f"{field}.{name}".lstrip("."), row)
    elif isinstance(detail, list):
        for inner in detail:
            yield from _problems(inner, field, row)
    else:
        yield Problem(field, str(detail), row)


def _answer(problems: list[Problem], status: int) -> Response:
    # A message may quote input that is not valid Unicode.
    listed = [
        Problem(_encodable(field), _encodable(message), row)
        for field, message, row in problems[:MOST_PROBLEMS]
    ]
    more = f" (and {len(problems) - 1:,} more)" if len(problems) > 1 else ""
    errors = [
        {key: value for key, value in problem._asdict().items() if value is not None} for problem in listed
    ]
    return Response({"detail": f"{listed[0]}{more}", "errors": errors}, status)


def _encodable(text: str) -> str:
    return text.encode(errors="replace").decode()
