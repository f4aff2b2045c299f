import tempfile
from typing import Any
from uuid import UUID

from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from calc.maps.grid import MAX_SPACING, MIN_SPACING
from calc.project import LOADS, PERIODS
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.api.bodies import validated
from noiseapp.api.errors import ErrorSerializer
from noiseapp.api.fields import OutOfDateField, OutOfDateReasonField
from noiseapp.api.paging import PAGE_PARAMETERS, page_of, paged
from noiseapp.jobs.api import JobSerializer
from noiseapp.maps import noise_maps
from noiseapp.maps.models import MapKind, NoiseMap
from noiseapp.projects.access import get_project
from noiseapp.projects.files import download_name

CONTENT_TYPES = {"tif": "image/tiff", "asc": "text/plain", "geojson": "application/geo+json"}


def numbers(count: int, **options: Any) -> serializers.ListField:
    return serializers.ListField(
        child=serializers.FloatField(), min_length=count, max_length=count, **options
    )


class MapOrderSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(MapKind.values, default=MapKind.LEVELS)
    period = serializers.ChoiceField(PERIODS, default="night")
    load = serializers.ChoiceField(LOADS, default="total", help_text="An impact area is always `additional`.")
    rest_periods = serializers.BooleanField(default=False, help_text="Add their surcharge, by day.")
    uncertainty = serializers.BooleanField(default=False, help_text="Add the propagated uncertainty.")
    spacing = serializers.FloatField(
        min_value=MIN_SPACING, max_value=MAX_SPACING, allow_null=True, default=None
    )
    bounds = numbers(4, allow_null=True, default=None, help_text="West, south, east and north.")


class NoiseMapSerializer(serializers.ModelSerializer[NoiseMap]):
    title = serializers.CharField(source="__str__")
    crs = serializers.CharField(allow_blank=True, help_text="Empty for local metres.")
    spacing = serializers.FloatField(source="grid.spacing")
    bounds = numbers(4, source="grid.bounds")
    chosen_bounds = numbers(4, allow_null=True, help_text="As ordered; null for the default.")
    height = serializers.FloatField(help_text="Of the cells, above ground.")
    cells = serializers.IntegerField(source="grid.cells")
    notes = serializers.ListField(
        child=serializers.CharField(), help_text="On the terrain under it, in German."
    )
    out_of_date = OutOfDateField()
    out_of_date_reason = OutOfDateReasonField()
    job = JobSerializer(allow_null=True)

    class Meta:
        model = NoiseMap
        fields = [
            *("id", "title", "kind", "period", "load", "rest_periods", "uncertainty"),
            *("crs", "spacing", "bounds", "chosen_bounds", "cells", "height", "notes"),
            *(
                "checksum",
                "is_done",
                "out_of_date",
                "out_of_date_reason",
                "program_version",
                "job",
                "created_at",
            ),
        ]


class MapLinesSerializer(serializers.Serializer[Any]):
    level = serializers.FloatField()
    colour = serializers.CharField()
    limit = serializers.FloatField(allow_null=True, help_text="Of an impact area, like `areas`.")
    areas = serializers.ListField(child=serializers.CharField())
    is_cut_off = serializers.BooleanField(help_text="The impact area goes on beyond the map or the terrain.")
    lines = serializers.ListField(
        child=serializers.ListField(child=numbers(2)), help_text="In the map's CRS."
    )


def _map(request: Request, project_id: UUID, map_id: UUID, role: Role = Role.READ) -> NoiseMap:
    return get_object_or_404(noise_maps.maps_of(get_project(request.user, project_id, role)), pk=map_id)


class NoiseMapsView(APIView):
    @extend_schema(
        operation_id="maps_list",
        summary="A project's noise maps, the newest first",
        parameters=PAGE_PARAMETERS,
        responses=page_of(NoiseMapSerializer),
    )
    def get(self, request: Request, project_id: UUID) -> Response:
        return paged(self, noise_maps.maps_of(get_project(request.user, project_id)), NoiseMapSerializer)

    @extend_schema(
        summary="Start a noise map", request=MapOrderSerializer, responses={202: NoiseMapSerializer}
    )
    def post(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        order = validated(MapOrderSerializer, request)
        noise_map = noise_maps.start_map(project=project, user=signed_in(request), **order)
        return Response(NoiseMapSerializer(noise_map).data, status.HTTP_202_ACCEPTED)


class NoiseMapView(APIView):
    @extend_schema(summary="A noise map and its job", responses=NoiseMapSerializer)
    def get(self, request: Request, project_id: UUID, map_id: UUID) -> Response:
        return Response(NoiseMapSerializer(_map(request, project_id, map_id)).data)

    @extend_schema(summary="Delete a noise map, and cancel its job", responses={204: None})
    def delete(self, request: Request, project_id: UUID, map_id: UUID) -> Response:
        noise_maps.delete_map(noise_map=_map(request, project_id, map_id, Role.EDIT))
        return Response(status=status.HTTP_204_NO_CONTENT)


class MapLinesView(APIView):
    @extend_schema(
        summary="A finished map's isophones or impact areas, thinned out for display",
        responses={200: MapLinesSerializer(many=True), 409: ErrorSerializer},
    )
    def get(self, request: Request, project_id: UUID, map_id: UUID) -> Response:
        noise_map = _map(request, project_id, map_id)
        noise_maps.require_done(noise_map)
        return Response(noise_map.overlay)


class MapBandSerializer(serializers.Serializer[Any]):
    level = serializers.IntegerField(help_text="At which the class of 5 dB starts.")
    colour = serializers.CharField()
    rings = serializers.ListField(child=serializers.ListField(child=numbers(2)), help_text="Filled even-odd.")


class MapBandsView(APIView):
    @extend_schema(
        summary="A finished map's filled classes, thinned out for display",
        responses={200: MapBandSerializer(many=True), 409: ErrorSerializer},
    )
    def get(self, request: Request, project_id: UUID, map_id: UUID) -> Response:
        return Response(noise_maps.bands_of(_map(request, project_id, map_id)))


class MapFileView(APIView):
    @extend_schema(
        summary="A finished map as GeoTIFF, ESRI ASCII grid or GeoJSON",
        parameters=[
            OpenApiParameter("file_format", location=OpenApiParameter.PATH, enum=list(CONTENT_TYPES))
        ],
        responses={
            **{
                (200, content_type): dict if "json" in content_type else bytes
                for content_type in CONTENT_TYPES.values()
            },
            409: ErrorSerializer,
        },
    )
    def get(self, request: Request, project_id: UUID, map_id: UUID, file_format: str) -> FileResponse:
        noise_map = _map(request, project_id, map_id)
        if file_format not in CONTENT_TYPES:
            raise Http404
        file = tempfile.SpooledTemporaryFile(2**24)  # noqa: SIM115 (the response closes it)
        noise_maps.write_map(noise_map, file_format, file)
        file.seek(0)
        name = download_name(f"{noise_map} {noise_map.project}", f".{file_format}")
        return FileResponse(file, as_attachment=True, filename=name, content_type=CONTENT_TYPES[file_format])
