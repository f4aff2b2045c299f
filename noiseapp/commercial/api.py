"""Presets, previews and rays. The POST routes only compute, so reading members may use them."""

from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from calc.emission.presets import PRESETS, Preset
from calc.explanation.scene import Scene, scene_of
from calc.explanation.trace import Trace, trace
from calc.project import PERIODS, Building, Source
from calc.site import Site
from calc.validation.fields import validate
from noiseapp.commercial.facades import FacadeReceivers, FacadeRequest, facade_receivers
from noiseapp.commercial.previews import BuildingPreview, SourcePreview, preview_building, preview_source
from noiseapp.projects.access import get_project
from noiseapp.projects.files import materialised
from noiseapp.projects.snapshots import snapshot
from noiseapp.web.waiting import while_the_user_waits


class EmissionPresetSerializer(serializers.Serializer[Preset]):
    id = serializers.CharField()
    topic = serializers.CharField()
    name = serializers.CharField(source="label")
    origin = serializers.CharField()
    values = serializers.DictField(help_text="Keys of an emission; for a peak, of the source")
    unverified = serializers.BooleanField(help_text="Marked †: not checked against its source")
    counts_events = serializers.BooleanField(help_text="The level is that of one event an hour")


class PathQuerySerializer(serializers.Serializer[None]):
    source = serializers.CharField()  # type: ignore[assignment]
    receiver = serializers.CharField()
    period = serializers.ChoiceField(PERIODS)


class PresetsView(APIView):
    @extend_schema(
        responses=EmissionPresetSerializer(many=True), summary="The presets for commercial emission"
    )
    def get(self, request: Request) -> Response:
        return Response([EmissionPresetSerializer(preset).data for preset in PRESETS.values()])


class SourcePreviewView(APIView):
    @extend_schema(request=Source, responses=SourcePreview, summary="Derive a source's rated sound power")
    def post(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id)
        return Response(
            preview_source(request.data, project.crs or None, snapshot(project)).model_dump(mode="json")
        )


class BuildingPreviewView(APIView):
    @extend_schema(
        request=Building, responses=BuildingPreview, summary="Derive a building's radiating elements"
    )
    def post(self, request: Request, project_id: UUID) -> Response:
        document = snapshot(get_project(request.user, project_id))
        return Response(preview_building(request.data, document).model_dump(mode="json"))


class FacadePreviewView(APIView):
    @extend_schema(request=FacadeRequest, responses=FacadeReceivers, summary="Place receivers on a facade")
    def post(self, request: Request, project_id: UUID) -> Response:
        document = snapshot(get_project(request.user, project_id))
        placed = facade_receivers(document, validate(FacadeRequest, request.data))
        return Response(placed.model_dump(mode="json"))


class TraceView(APIView):
    @extend_schema(parameters=[PathQuerySerializer], responses=Trace, summary="One path's rays and section")
    def get(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id)
        query = PathQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        source, receiver, period = (query.validated_data[key] for key in ("source", "receiver", "period"))
        document = snapshot(project)
        with (
            materialised(project.organisation, document, attachments=False) as base_dir,
            while_the_user_waits(),
        ):
            return Response(trace(Site(document, base_dir), source, receiver, period).model_dump(mode="json"))


class SceneView(APIView):
    @extend_schema(responses=Scene, summary="The site in three dimensions")
    def get(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id)
        document = snapshot(project)
        with materialised(project.organisation, document, attachments=False) as base_dir:
            return Response(scene_of(Site(document, base_dir)).model_dump(mode="json"))
