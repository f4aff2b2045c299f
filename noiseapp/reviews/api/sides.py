"""The routes that both sides have: under submissions/ for the planner, under reviews/ for the reviewer."""

from uuid import UUID

from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

import calc.project
from calc.basics.errors import InputError
from noiseapp.accounts.models import Role
from noiseapp.accounts.scope import ORGANISATION_PARAMETER
from noiseapp.api.bodies import validated
from noiseapp.api.paging import PAGE_PARAMETERS, page_of, paged
from noiseapp.projects.files import project_file_response
from noiseapp.reviews import workflow
from noiseapp.reviews.access import Party, get_party, listed
from noiseapp.reviews.api import serializers
from noiseapp.reviews.models import Status, Submission
from noiseapp.reviews.views.shared import report_response

_STATUS_FILTERS = ["open", *Status.values]
LIST_PARAMETERS = [
    ORGANISATION_PARAMETER,
    OpenApiParameter("search", str, description="Words of the title, file number or applicant."),
    OpenApiParameter("status", str, enum=_STATUS_FILTERS),
    *PAGE_PARAMETERS,
]
FILE = {(200, "application/octet-stream"): OpenApiTypes.BINARY}


def filtered(request: Request, submissions: QuerySet[Submission]) -> QuerySet[Submission]:
    status = request.query_params.get("status")
    if status not in (None, *_STATUS_FILTERS):
        raise InputError(f"Der Parameter status kennt nur: {', '.join(_STATUS_FILTERS)}.")
    return listed(submissions, search=request.query_params.get("search", ""), status=status or "")


class SideView(APIView):
    reviews = True
    """The route sets it."""

    def party(self, submission_id: UUID, role: Role = Role.READ) -> Party:
        return get_party(self.request, submission_id, reviews=self.reviews, role=role)


class LogView(SideView):
    @extend_schema(
        summary="The log with the comments, newest first",
        parameters=PAGE_PARAMETERS,
        responses=page_of(serializers.LogEntrySerializer),
    )
    def get(self, request: Request, submission_id: UUID) -> Response:
        return paged(self, self.party(submission_id).log(), serializers.LogEntrySerializer)


class CommentsView(SideView):
    @extend_schema(
        summary="Comment",
        request=serializers.CommentSerializer,
        responses={201: serializers.LogEntrySerializer},
    )
    def post(self, request: Request, submission_id: UUID) -> Response:
        party = self.party(submission_id, Role.EDIT)
        entry = workflow.comment(party=party, **validated(serializers.CommentSerializer, request))
        return Response(serializers.LogEntrySerializer(entry).data, status=201)


class StatusView(SideView):
    @extend_schema(
        summary="Change the status", request=serializers.StatusChangeSerializer, responses={204: None}
    )
    def post(self, request: Request, submission_id: UUID) -> Response:
        party = self.party(submission_id, Role.EDIT)
        workflow.change_status(party=party, **validated(serializers.StatusChangeSerializer, request))
        return Response(status=204)


class ReportView(SideView):
    @extend_schema(summary="A version's report, as it was handed in", responses=FILE)
    def get(self, request: Request, submission_id: UUID, number: int) -> FileResponse:
        return as_plain_download(report_response(self.party(submission_id), number))


class SnapshotView(SideView):
    @extend_schema(summary="A version's project file", responses=calc.project.Project)
    def get(self, request: Request, submission_id: UUID, number: int) -> FileResponse:
        return project_file_response(self.party(submission_id).version(number).document)


def as_plain_download(response: FileResponse) -> FileResponse:
    """One media type for PDF, DOCX and text, as the schema says; the file's name tells them apart."""
    response["Content-Type"] = "application/octet-stream"
    return response
