from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from calc.explanation.profile import TerrainProfile, terrain_profile
from calc.project import PERIODS
from calc.site import Site
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.api.bodies import validated
from noiseapp.jobs.api import JobSerializer
from noiseapp.maps.terrain import start_upload
from noiseapp.projects.access import get_project
from noiseapp.projects.files import materialised
from noiseapp.projects.snapshots import snapshot
from noiseapp.web.waiting import while_the_user_waits


class TerrainFilesSerializer(serializers.Serializer[Any]):
    files = serializers.ListField(
        child=serializers.FileField(),
        min_length=1,
        help_text="GeoTIFF, ESRI ASCII or XYZ tiles, also zipped.",
    )
    extend = serializers.BooleanField(default=False, help_text="Keep the present raster around them.")


class ProfileQuerySerializer(serializers.Serializer[Any]):
    source = serializers.CharField()  # type: ignore[assignment]
    receiver = serializers.CharField()
    period = serializers.ChoiceField(PERIODS, default="night", help_text="It matters for building land only.")


class TerrainUploadsView(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(
        summary="Upload terrain tiles; the job makes them the project's terrain",
        request=TerrainFilesSerializer,
        responses={202: JobSerializer},
    )
    def post(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        sent = validated(TerrainFilesSerializer, request)
        upload = start_upload(project=project, user=signed_in(request), **sent)
        return Response(JobSerializer(upload.job).data, status.HTTP_202_ACCEPTED)


class TerrainProfileView(APIView):
    @extend_schema(
        summary="The ground between a source and a receiver",
        parameters=[ProfileQuerySerializer],
        responses=TerrainProfile,
    )
    def get(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id)
        query = ProfileQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        source, receiver, period = (query.validated_data[key] for key in ("source", "receiver", "period"))
        document = snapshot(project)
        with (
            materialised(project.organisation_id, document, attachments=False) as base_dir,
            while_the_user_waits(),
        ):
            profile = terrain_profile(Site(document, base_dir), source, receiver, period)
        return Response(profile.model_dump(mode="json"))
