from typing import Any
from uuid import UUID

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

import calc.project
from calc.basics.limits import MAX_PROJECT_BYTES
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.accounts.scope import ORGANISATION_PARAMETER, requested_organisation
from noiseapp.api.bodies import validated
from noiseapp.api.paging import PAGE_PARAMETERS, field_of, page_of, paged
from noiseapp.catalogue import services
from noiseapp.catalogue.access import get_data_sheet, get_type
from noiseapp.catalogue.copying import add_to_project
from noiseapp.catalogue.iec import read_iec
from noiseapp.catalogue.listing import catalogue_type, catalogue_types
from noiseapp.catalogue.models import DataSheet, TurbineType
from noiseapp.projects.access import get_project
from noiseapp.projects.files import file_response

_TAGS = ["catalogue"]


class DataSheetSerializer(serializers.ModelSerializer[DataSheet]):
    class Meta:
        model = DataSheet
        fields = ["id", "filename", "sha256"]


class CatalogueTypeSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    built_in = serializers.BooleanField()
    revision = serializers.IntegerField()
    turbine_type = field_of(calc.project.TurbineType, source="data")
    origins = serializers.DictField(
        child=serializers.DictField(child=serializers.CharField()),
        help_text="By mode and key, how a derived value came about, in German.",
    )
    data_sheets = DataSheetSerializer(many=True)


class CatalogueUpdateSerializer(serializers.Serializer[Any]):
    revision = serializers.IntegerField(min_value=0, max_value=2**31 - 1, help_text="As last read.")
    turbine_type = field_of(calc.project.TurbineType)


class CatalogueFileSerializer(serializers.Serializer[Any]):
    file = serializers.FileField()


class CatalogueImportSerializer(serializers.Serializer[Any]):
    entry = CatalogueTypeSerializer()
    notes = serializers.ListField(child=serializers.CharField())


class CatalogueKeySerializer(serializers.Serializer[Any]):
    key = serializers.CharField()


class CopiedTypeSerializer(serializers.Serializer[Any]):
    id = serializers.CharField(help_text="The type's id in the project.")


@extend_schema(tags=_TAGS)
class TypesView(APIView):
    @extend_schema(
        operation_id="catalogue_list",
        summary="The organisation's own turbine types and the built-in ones",
        parameters=[ORGANISATION_PARAMETER, *PAGE_PARAMETERS],
        responses=page_of(CatalogueTypeSerializer),
    )
    def get(self, request: Request) -> Response:
        return paged(self, catalogue_types(requested_organisation(request)), CatalogueTypeSerializer)

    @extend_schema(
        summary="Add a turbine type",
        parameters=[ORGANISATION_PARAMETER],
        request=calc.project.TurbineType,
        responses={201: CatalogueTypeSerializer},
    )
    def post(self, request: Request) -> Response:
        entry = services.create_type(
            organisation=requested_organisation(request, Role.EDIT), data=request.data
        )
        return Response(CatalogueTypeSerializer(entry).data, status=201)


@extend_schema(tags=_TAGS)
class TypeView(APIView):
    @extend_schema(summary="A turbine type", responses=CatalogueTypeSerializer)
    def get(self, request: Request, key: str) -> Response:
        return Response(CatalogueTypeSerializer(get_type(request.user, key)).data)

    @extend_schema(
        summary="Replace an own type", request=CatalogueUpdateSerializer, responses=CatalogueTypeSerializer
    )
    def put(self, request: Request, key: str) -> Response:
        entry = get_type(request.user, key, Role.EDIT)
        body = validated(CatalogueUpdateSerializer, request)
        updated = services.update_type(entry=entry, revision=body["revision"], data=body["turbine_type"])
        return Response(CatalogueTypeSerializer(updated).data)

    @extend_schema(summary="Delete an own type; projects keep their copies", responses={204: None})
    def delete(self, request: Request, key: str) -> Response:
        TurbineType.objects.filter(pk=get_type(request.user, key, Role.EDIT).key).delete()
        return Response(status=204)


@extend_schema(tags=_TAGS)
class IecView(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(
        summary="Add a turbine type from an IEC 61400-16 file",
        parameters=[ORGANISATION_PARAMETER],
        request=CatalogueFileSerializer,
        responses={201: CatalogueImportSerializer},
    )
    def post(self, request: Request) -> Response:
        organisation = requested_organisation(request, Role.EDIT)
        data, origins, notes = read_iec(
            validated(CatalogueFileSerializer, request)["file"].read(MAX_PROJECT_BYTES + 1)
        )
        entry = services.create_type(organisation=organisation, data=data, origins=origins)
        return Response(CatalogueImportSerializer({"entry": entry, "notes": notes}).data, status=201)


@extend_schema(tags=_TAGS)
class DataSheetsView(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(
        summary="Attach a data sheet (PDF or picture)",
        request=CatalogueFileSerializer,
        responses={201: DataSheetSerializer},
    )
    def post(self, request: Request, key: str) -> Response:
        entry = get_type(request.user, key, Role.EDIT)
        sheet = services.attach_data_sheet(
            entry=entry, upload=validated(CatalogueFileSerializer, request)["file"]
        )
        return Response(DataSheetSerializer(sheet).data, status=201)


@extend_schema(tags=_TAGS)
class DataSheetView(APIView):
    @extend_schema(summary="Download a data sheet", responses={(200, "*/*"): OpenApiTypes.BINARY})
    def get(self, request: Request, key: str, sheet_id: UUID) -> FileResponse:
        sheet = get_data_sheet(request.user, key, sheet_id)
        return file_response(sheet.turbine_type.organisation_id, sheet.sha256, sheet.filename)

    @extend_schema(summary="Remove a data sheet", responses={204: None})
    def delete(self, request: Request, key: str, sheet_id: UUID) -> Response:
        get_data_sheet(request.user, key, sheet_id, Role.EDIT).delete()
        return Response(status=204)


@extend_schema(tags=_TAGS)
class ProjectTypeView(APIView):
    @extend_schema(
        summary="Copy a catalogue type and its data sheets into a project",
        request=CatalogueKeySerializer,
        responses=CopiedTypeSerializer,
    )
    def post(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        entry = catalogue_type(project.organisation, validated(CatalogueKeySerializer, request)["key"])
        return Response({"id": add_to_project(project=project, user=signed_in(request), entry=entry)})
