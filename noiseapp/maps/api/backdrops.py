"""What lies under the map: uploaded plans and base maps."""

from typing import Any
from uuid import UUID

from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from calc.geometry.crs import projected_crs
from calc.maps.grid import checked_bounds
from noiseapp.accounts.models import Role
from noiseapp.api.bodies import validated
from noiseapp.maps.api.noise_maps import numbers
from noiseapp.maps.basemaps import MAX_SIDE, base_map_picture, base_maps
from noiseapp.maps.models import Plan
from noiseapp.maps.plans import add_plan, corners_in, place_plan, plans_of
from noiseapp.projects.access import get_project
from noiseapp.projects.files import open_file
from noiseapp.projects.models import Project

_KEEP_FOR_A_DAY = {"Cache-Control": "private, max-age=86400"}
_SIDES = ("west", "south", "east", "north")


class PlanSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    name = serializers.CharField()
    corners = serializers.ListField(
        child=numbers(2), help_text="The picture's top left, top right and bottom left, in the project's CRS."
    )
    is_placed = serializers.BooleanField(
        help_text="Else its corners are provisional, and no report shows it."
    )
    inherited = serializers.BooleanField(help_text="It belongs to the project that this one is a variant of.")


class PlanFilesSerializer(serializers.Serializer[Any]):
    files = serializers.ListField(
        child=serializers.FileField(), min_length=1, help_text="A GeoTIFF, or a picture and its world file."
    )
    view = numbers(
        4, required=False, help_text="West, south, east and north, for a PDF or scan without a georeference."
    )


class PlacementSerializer(serializers.Serializer[Any]):
    shown = serializers.ListField(
        child=numbers(2), min_length=2, max_length=2, help_text="Two points of the plan, where it lies now."
    )
    true = serializers.ListField(child=numbers(2), min_length=2, max_length=2, help_text="Where they belong.")


class BaseMapSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    name = serializers.CharField()
    attribution = serializers.CharField()


class ViewSerializer(serializers.Serializer[Any]):
    crs = serializers.CharField(max_length=20)
    west = serializers.FloatField()
    south = serializers.FloatField()
    east = serializers.FloatField()
    north = serializers.FloatField()
    width = serializers.IntegerField(min_value=1, max_value=4 * MAX_SIDE, help_text="Pixels, like `height`.")
    height = serializers.IntegerField(min_value=1, max_value=4 * MAX_SIDE)


def _described(plan: Plan, project: Project) -> dict[str, Any]:
    corners = corners_in(plan, project.crs)
    return {
        "id": plan.pk,
        "name": plan.name,
        "corners": corners,
        "is_placed": plan.is_placed,
        "inherited": plan.project_id != project.pk,
    }


class PlansView(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(summary="A project's georeferenced plans", responses=PlanSerializer(many=True))
    def get(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id)
        return Response([_described(plan, project) for plan in plans_of(project)])

    @extend_schema(summary="Upload a plan", request=PlanFilesSerializer, responses={201: PlanSerializer})
    def post(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        sent = validated(PlanFilesSerializer, request)
        view = checked_bounds(sent["view"]) if sent.get("view") else None
        plan = add_plan(project=project, files=sent["files"], view=view)
        return Response(_described(plan, project), status.HTTP_201_CREATED)


class PlanView(APIView):
    @extend_schema(
        summary="Place a plan by two points", request=PlacementSerializer, responses=PlanSerializer
    )
    def put(self, request: Request, project_id: UUID, plan_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        plan = get_object_or_404(project.plans, pk=plan_id)
        place_plan(plan=plan, **validated(PlacementSerializer, request))
        return Response(_described(plan, project))

    @extend_schema(summary="Remove a plan", responses={204: None})
    def delete(self, request: Request, project_id: UUID, plan_id: UUID) -> Response:
        get_object_or_404(get_project(request.user, project_id, Role.EDIT).plans, pk=plan_id).delete()
        return Response(status=status.HTTP_204_NO_CONTENT)


class PlanPictureView(APIView):
    @extend_schema(summary="A plan's picture", responses={(200, "image/webp"): bytes})
    def get(self, request: Request, project_id: UUID, plan_id: UUID) -> FileResponse:
        project = get_project(request.user, project_id)
        plan = get_object_or_404(plans_of(project), pk=plan_id)
        file = open_file(project.organisation_id, plan.sha256)
        return FileResponse(file, content_type="image/webp", filename="plan.webp", headers=_KEEP_FOR_A_DAY)


class BaseMapsView(APIView):
    @extend_schema(summary="The base maps that this server offers", responses=BaseMapSerializer(many=True))
    def get(self, request: Request) -> Response:
        return Response(BaseMapSerializer(base_maps(), many=True).data)


class BaseMapPictureView(APIView):
    @extend_schema(
        summary="A picture of a base map; no content while its service gives none",
        parameters=[ViewSerializer],
        responses={(200, "image/jpeg"): bytes, 204: None},
    )
    def get(self, request: Request, key: str) -> HttpResponse:
        if key not in (service.key for service in base_maps()):
            raise Http404
        query = ViewSerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        view = query.validated_data
        projected_crs(view["crs"])
        bounds = checked_bounds([view[side] for side in _SIDES])
        picture = base_map_picture(view["crs"], bounds, (view["width"], view["height"]), key)
        if picture is None:
            return Response(status=status.HTTP_204_NO_CONTENT)
        return HttpResponse(picture.image, content_type="image/jpeg", headers=_KEEP_FOR_A_DAY)
