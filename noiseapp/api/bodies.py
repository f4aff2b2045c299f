"""Reading a request's body, which may be any JSON value."""

from typing import Any

from rest_framework.request import Request
from rest_framework.serializers import Serializer

from calc.basics.errors import InputError


def object_in(request: Request) -> dict[str, Any]:
    if not isinstance(request.data, dict):
        raise InputError("Erwartet wird ein JSON-Objekt.")
    return dict(request.data.items())


def validated(serializer_class: type[Serializer[Any]], request: Request) -> dict[str, Any]:
    """As in a project file, an unknown key is an error."""
    serializer = serializer_class(data=request.data)
    for unknown in sorted(object_in(request).keys() - serializer.fields.keys())[:1]:
        raise InputError(f"Den Schlüssel „{unknown[:100]}“ gibt es nicht.")
    serializer.is_valid(raise_exception=True)
    return serializer.validated_data
