"""The planner's own routes."""

from uuid import UUID

from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.accounts.scope import requested_organisation
from noiseapp.api.bodies import validated
from noiseapp.api.paging import PAGE_PARAMETERS, page_of, paged
from noiseapp.reviews import submitting
from noiseapp.reviews.access import authorities, get_party, get_revision
from noiseapp.reviews.api.serializers import (
    AuthoritySerializer,
    ResubmitSerializer,
    SubmissionSerializer,
    SubmitSerializer,
)
from noiseapp.reviews.api.sides import LIST_PARAMETERS, filtered


@extend_schema(tags=["submissions"])
class AuthoritiesView(APIView):
    @extend_schema(
        operation_id="authorities_list",
        summary="The organisations that take submissions",
        parameters=PAGE_PARAMETERS,
        responses=page_of(AuthoritySerializer),
    )
    def get(self, request: Request) -> Response:
        return paged(self, authorities(), AuthoritySerializer)


class SubmissionsView(APIView):
    @extend_schema(
        operation_id="submissions_list",
        summary="What the organisation has submitted",
        parameters=LIST_PARAMETERS,
        responses=page_of(SubmissionSerializer),
    )
    def get(self, request: Request) -> Response:
        return paged(
            self, filtered(request, requested_organisation(request).submissions.all()), SubmissionSerializer
        )

    @extend_schema(
        summary="Submit an issued revision", request=SubmitSerializer, responses={201: SubmissionSerializer}
    )
    def post(self, request: Request) -> Response:
        data = validated(SubmitSerializer, request)
        submission = submitting.submit(
            revision=get_revision(request, data["revision"]),
            user=signed_in(request),
            authority_id=data["authority"],
            file_number=data["file_number"],
            message=data["message"],
        )
        location = reverse("api:submission", args=[submission.pk])
        return Response(SubmissionSerializer(submission).data, status=201, headers={"Location": location})


class SubmissionView(APIView):
    @extend_schema(summary="Its status and newest version", responses=SubmissionSerializer)
    def get(self, request: Request, submission_id: UUID) -> Response:
        return Response(
            SubmissionSerializer(get_party(request, submission_id, reviews=False).submission).data
        )


class VersionsView(APIView):
    @extend_schema(
        summary="Submit a later revision after a query or an objection",
        request=ResubmitSerializer,
        responses={201: SubmissionSerializer},
    )
    def post(self, request: Request, submission_id: UUID) -> Response:
        party = get_party(request, submission_id, reviews=False, role=Role.EDIT)
        data = validated(ResubmitSerializer, request)
        submitting.resubmit(
            party=party, revision=get_revision(request, data["revision"]), message=data["message"]
        )
        return Response(SubmissionSerializer(party.submission).data, status=201)
