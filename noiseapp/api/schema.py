"""What the OpenAPI description needs beyond drf-spectacular's own reading of the views."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema

from noiseapp.api.errors import ErrorSerializer

_ERRORS = {
    "400": "Bad input",
    "401": "No valid token",
    "403": "The role is too low, the token may only read, or a required second factor is missing",
    "404": "Not there, or of another organisation",
    "429": "Too many requests",
}
_WRITE_ERRORS = {
    "409": "Someone else changed it in the meantime",
    "413": "The request is too large",
    "415": "Another content type is expected",
}


class Schema(AutoSchema):
    """Adds the errors that any route can answer with."""

    def get_operation(self, *args: Any, **options: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **options)
        if operation is not None:
            reference = self.resolve_serializer(ErrorSerializer, "response").ref
            errors = _ERRORS if self.method == "GET" else _ERRORS | _WRITE_ERRORS
            if any(parameter["name"] == "If-Match" for parameter in operation.get("parameters", ())):
                errors = errors | {"428": "If-Match is missing"}
            for status, description in errors.items():
                content = {"application/json": {"schema": reference}}
                operation["responses"].setdefault(status, {"description": description, "content": content})
        return operation


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = "noiseapp.accounts.authentication.TokenAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


def tuples_as_lists(result: Any, **_: Any) -> Any:
    """Describes a tuple of like items, such as a point, with `items`: few API tools read `prefixItems`."""
    if isinstance(result, list):
        return [tuples_as_lists(item) for item in result]
    if not isinstance(result, dict):
        return result
    schema = {key: tuples_as_lists(value) for key, value in result.items()}
    if (items := schema.get("prefixItems")) and all(item == items[0] for item in items):
        schema["items"] = schema.pop("prefixItems")[0]
    return schema
