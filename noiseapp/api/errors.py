"""One shape for every error of the API."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import PermissionDenied
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.views import exception_handler

from calc.basics.errors import InputError, Problem
from noiseapp.web.failures import NOT_FOUND, error_body, failure_body, failure_of


class ProblemSerializer(serializers.Serializer[Any]):
    text = serializers.CharField(help_text="The message with the name of its object.")
    message = serializers.CharField()
    collection = serializers.CharField(allow_null=True)
    subject = serializers.CharField(allow_null=True, allow_blank=True, help_text="The object's id.")
    field = serializers.CharField(allow_null=True, allow_blank=True)


class ErrorSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    detail = serializers.CharField(help_text="In German.")
    problems = ProblemSerializer(many=True)


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, exceptions.ValidationError):
        error = InputError(_problems(error.detail))
    if failure := failure_of(error):
        return Response(failure_body(failure), status=failure.status)
    if isinstance(error, PermissionDenied):
        error = exceptions.PermissionDenied(*error.args)
    response = exception_handler(error, context)
    if response is not None:
        detail = response.data["detail"]
        is_missing = response.status_code == NOT_FOUND.status
        response.data = failure_body(NOT_FOUND) if is_missing else error_body(detail.code, str(detail))
    return response


def _problems(detail: Any, keys: tuple[str, ...] = ()) -> Iterator[Problem]:
    if isinstance(detail, dict):
        for key, value in detail.items():
            yield from _problems(value, keys if key == "non_field_errors" else (*keys, str(key)))
    elif isinstance(detail, list):
        for value in detail:
            yield from _problems(value, keys)
    else:
        field = ".".join(keys)
        yield Problem(f"{field}: {detail}" if field else str(detail), field=field or None)
