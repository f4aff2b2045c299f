from uuid import UUID

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from noiseapp.accounts.access import require_role, signed_in
from noiseapp.accounts.models import Role
from noiseapp.privacy import erasure
from noiseapp.privacy.access import project_to_erase
from noiseapp.privacy.personal_data import personal_data_response
from noiseapp.reviews.access import get_party


class ErasedSerializer(serializers.Serializer[dict[str, int]]):
    erased = serializers.IntegerField(help_text="How many projects.")


class EraseProjectView(APIView):
    @extend_schema(
        summary="Erase a project that is in the bin, with its results, revisions and files",
        description="It takes the role `admin`, and cannot be undone. A project outside the bin gives 409.",
        request=None,
        responses={204: None},
    )
    def post(self, request: Request, project_id: UUID) -> Response:
        erasure.erase_project(project=project_to_erase(request, project_id), by=signed_in(request))
        return Response(status=204)


class EmptyBinView(APIView):
    @extend_schema(
        summary="Erase every project in an organisation's bin", request=None, responses=ErasedSerializer
    )
    def post(self, request: Request, organisation_id: UUID) -> Response:
        own = require_role(request.user, organisation_id, Role.ADMIN)
        return Response({"erased": erasure.empty_bin(organisation=own.organisation, by=own.user)})


class EraseCaseView(APIView):
    @extend_schema(
        summary="Erase a case with its versions, checks, log and files", request=None, responses={204: None}
    )
    def post(self, request: Request, submission_id: UUID) -> Response:
        party = get_party(request, submission_id, reviews=True, role=Role.ADMIN)
        erasure.erase_case(submission=party.submission, by=party.user)
        return Response(status=204)


class PersonalDataView(APIView):
    @extend_schema(summary="All that is stored about you", responses=OpenApiTypes.OBJECT)
    def get(self, request: Request) -> FileResponse:
        return personal_data_response(user=signed_in(request), by=signed_in(request))
