"""A project's revision is the ETag of everything in it. A write names the revision that it is based on."""

import re
from collections.abc import Callable
from typing import TypeVar

from django.http.response import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter
from rest_framework.exceptions import APIException
from rest_framework.request import Request

import calc.project
from calc.basics.errors import InputError
from noiseapp.accounts.access import signed_in
from noiseapp.projects.models import Project
from noiseapp.projects.services import edit_project, require_revision
from noiseapp.projects.storage import Data

ResponseT = TypeVar("ResponseT", bound=HttpResponseBase)

SOME_KEYS = {"application/json": {"type": "object", "additionalProperties": True}}
"""The body of a PATCH, for the schema."""
IF_MATCH = OpenApiParameter(
    "If-Match",
    {"type": "string", "pattern": r'^(\*|"?[0-9]{1,10}"?)$'},
    OpenApiParameter.HEADER,
    required=True,
    description="The project's `revision` that you read, as in the ETag; or `*` to overwrite any.",
)


class RevisionMissing(APIException):
    status_code = 428
    default_code = "precondition_required"
    default_detail = (
        "Der Header If-Match fehlt. Er nennt den Stand (revision, ETag), auf dem Ihre Änderung beruht, damit "
        "sie keine fremde überschreibt. „If-Match: *“ überschreibt jeden Stand."
    )


def tagged(response: ResponseT, project: Project) -> ResponseT:
    response["ETag"] = f'"{project.revision}"'
    return response


def edit_if_current(
    request: Request, project: Project, edit: Callable[[Data], object]
) -> calc.project.Project:
    revision = _expected_revision(request)

    def guarded(data: Data) -> None:
        if revision is not None:
            require_revision(project, revision)
        edit(data)

    return edit_project(project=project, user=signed_in(request), edit=guarded)


def _expected_revision(request: Request) -> int | None:
    header = request.headers.get("If-Match", "").strip()
    if not header:
        raise RevisionMissing
    if header == "*":
        return None
    # Proxies that compress an answer mark its ETag as weak.
    match = re.fullmatch(r'(?:W/)?"?([0-9]{1,10})"?', header)
    if match is None:
        raise InputError('Der Header If-Match muss einen Stand wie "7" oder * nennen.')
    return int(match[1])
