"""Reading requests: JSON of bounded size and depth, with numbers kept exact."""

import json
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import IO, Any, ClassVar

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from rest_framework.exceptions import APIException, ParseError, UnsupportedMediaType
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser, MultiPartParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

_ENVELOPE_BYTES = 64 * 1024


class TooLargeError(APIException):
    status_code = 413


class NoLengthError(APIException):
    status_code = 411
    default_detail = "Send the body with a Content-Length, and not in chunks."


class BoundedJSONParser(BaseParser):
    media_type = "application/json"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        largest = settings.API_LARGEST_BODY_BYTES
        body = stream.read(largest + 1)
        if len(body) > largest:
            raise TooLargeError(
                f"A request may hold {largest // 1024**2} MB. Send it in parts, or import a file."
            )
        try:
            # NaN is let through as text, so that its error can name its field.
            data = json.loads(body, parse_float=Decimal, parse_constant=str)
        except RecursionError:
            raise _too_deep() from None
        except (ValueError, ArithmeticError) as error:
            raise ParseError(f"The body is not valid JSON: {error}") from None
        level = [data]
        for _ in range(settings.API_DEEPEST_NESTING + 1):
            level = [child for value in level for child in _children(value)]
            if not level:
                return data
        raise _too_deep()


def _children(value: object) -> Iterable[object]:
    return value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()


def _too_deep() -> ParseError:
    return ParseError(f"The JSON is nested more than {settings.API_DEEPEST_NESTING} levels deep.")


class BoundedMultiPartParser(MultiPartParser):
    """Refuses an upload by its declared length, beyond which Django reads nothing."""

    largest_bytes: ClassVar[int]  # of the files together

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        assert parser_context is not None
        if int(parser_context["request"].META["CONTENT_LENGTH"]) > self.largest_bytes + _ENVELOPE_BYTES:
            raise TooLargeError(f"An upload may hold {self.largest_bytes // 1024**2} MB. Send it in parts.")
        try:
            return super().parse(stream, media_type, parser_context)
        except (RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent):
            raise TooLargeError("This upload has too many parts, or too much beside its files.") from None


class Negotiation(DefaultContentNegotiation):
    """Each route has one form, so asking for `application/pdf` at a PDF's address is no reason for a 406."""

    def select_parser(self, request: Request, parsers: Iterable[BaseParser]) -> BaseParser:
        parsers = list(parsers)
        if parser := super().select_parser(request, parsers):
            return parser
        wanted = " or ".join(each.media_type for each in parsers)
        raise UnsupportedMediaType(request.content_type, f"Send this with the Content-Type {wanted}.")

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type
