"""What the API's views share."""

from collections.abc import Mapping
from typing import Any, ClassVar

from django.db.models import QuerySet
from django.http import QueryDict
from rest_framework import pagination, serializers
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from ghgtracker.api.fields import MonthField
from ghgtracker.api.parsing import NoLengthError
from ledger.calc.problems import InputError, quoted
from ledger.calc.reading import name_key
from ledger.calc.scopes import VIEWS
from projects.access import Access, access_to
from projects.models import Role, User


class Pagination(pagination.CursorPagination):
    """By key and not by offset, so that the last page costs what the first does."""

    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000
    ordering: str | list[str] | tuple[str, ...] = "id"

    @classmethod
    def without_paging(cls, query: QueryDict) -> dict[str, Any]:
        """The filters that were filled in."""
        paging = (cls.cursor_query_param, cls.page_size_query_param)
        return {name: value for name, value in query.items() if value and name not in paging}


class SignedInView(APIView):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        # Django would read such a body as empty, and a PATCH would then succeed and change nothing.
        if "HTTP_TRANSFER_ENCODING" in request.META and not request.META.get("CONTENT_LENGTH"):
            raise NoLengthError

    @property
    def user(self) -> User:
        assert isinstance(self.request.user, User)
        return self.request.user

    def page(
        self, rows: QuerySet[Any], serializer: type[serializers.BaseSerializer[Any]], *, ordering: str = "id"
    ) -> Response:
        paginator = Pagination()
        paginator.ordering = ordering
        try:
            found = paginator.paginate_queryset(rows, self.request)
        except (ValueError, OverflowError):
            raise InputError.at(
                "cursor", "Follow the `next` and `previous` links as they are given."
            ) from None
        return paginator.get_paginated_response(serializer(found, many=True, context={"view": self}).data)


class ProjectView(SignedInView):
    """A route under `projects/<code>/`. Its handlers find the caller's access in `self.by`."""

    least_role: ClassVar[Role] = Role.VIEWER
    least_role_to_write: ClassVar[Role] = Role.MANAGER
    pagination_class = Pagination  # for the schema
    by: Access

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        least = self.least_role if request.method in SAFE_METHODS else self.least_role_to_write
        self.by = access_to(kwargs["code"], self.user, least)


class StrictSerializer(serializers.Serializer[Any]):
    """Refuses a field that it does not know, since a misspelt one would otherwise be lost silently."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [name for name in data if name not in self.fields]):
            known = ", ".join(name for name, field in self.fields.items() if not field.read_only)
            raise serializers.ValidationError(
                {name[:60]: f"There is no such field. Use {known}." for name in unknown}
            )
        for field in self.fields.values():
            if isinstance(field, serializers.ChoiceField):
                choices = ", ".join(str(choice) for choice in field.choices if choice != "")
                field.error_messages["invalid_choice"] = f"This is not a choice. Use one of {choices}."
        return super().to_internal_value(data)


class MonthsQuery(StrictSerializer):
    """Narrows a project to some months and a zone. `from` and `to` come out as `first` and `last`."""

    to = MonthField(source="last", required=False, help_text="The last month. A day stands for its month.")
    view = serializers.ChoiceField(VIEWS, default="contractor")
    zone = serializers.CharField(required=False)

    def get_fields(self) -> dict[str, Any]:
        first = MonthField(source="first", required=False, help_text="The first month.")
        return {"from": first, **super().get_fields()}

    def validate_zone(self, name: str) -> str:
        """As entries spell it. A name that matched nothing would give a total of zero."""
        zone = self.context["project"].zones.filter(key=name_key(name)).first()
        if zone is None:
            raise serializers.ValidationError(f"There is no zone {quoted(name)}. `zones/` lists them.")
        return str(zone.name)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "first" in attrs and "last" in attrs and attrs["first"] > attrs["last"]:
            raise serializers.ValidationError({"from": "The first month must not be after the last."})
        return attrs


def validated(
    serializer: type[serializers.BaseSerializer[Any]], data: object, **options: Any
) -> dict[str, Any]:
    checker = serializer(data=data, **options)
    checker.is_valid(raise_exception=True)
    return dict(checker.validated_data)


def json_object(data: object) -> dict[str, Any]:
    if not isinstance(data, dict):
        raise InputError.at("", "Send a JSON object.")
    return data
