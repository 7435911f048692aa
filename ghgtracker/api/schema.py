"""What the OpenAPI schema says of every route."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter

from ghgtracker.api.errors import ErrorSerializer


class TokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = "ghgtracker.api.authentication.TokenAuthentication"
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, Any]:
        return {
            "type": "apiKey",
            "in": "header",
            "name": "Authorization",
            "description": "`Token YOUR_TOKEN`",
        }


class Schema(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            error = self.resolve_serializer(ErrorSerializer, "response").ref
            operation["responses"]["4XX"] = {
                "description": "Refused. Nothing was stored.",
                "content": {"application/json": {"schema": error}},
            }
        return operation

    def get_override_parameters(self) -> list[Any]:
        code = OpenApiParameter("code", str, OpenApiParameter.PATH, description="The project's code.")
        return [*([code] if "{code}" in self.path else []), *super().get_override_parameters()]

    def get_tags(self) -> list[str]:
        return [type(self.view).__module__.rpartition(".")[2]]
