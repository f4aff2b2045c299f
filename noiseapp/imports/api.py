from dataclasses import asdict
from typing import Any
from uuid import UUID

from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from calc.basics.json_text import read_json
from calc.validation.fields import validate
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.api.bodies import validated
from noiseapp.api.errors import ProblemSerializer
from noiseapp.fileio.limits import MAX_FILE_BYTES
from noiseapp.fileio.reading import KIND_NAMES
from noiseapp.imports.choices import ImportChoices
from noiseapp.imports.downloads import CONTENT_TYPES, export_response
from noiseapp.imports.planning import apply_plan, plan_import
from noiseapp.projects.access import get_project
from noiseapp.web.failures import error_body


class ImportRequestSerializer(serializers.Serializer[Any]):
    file = serializers.FileField()
    collection = serializers.ChoiceField(list(KIND_NAMES))
    choices = serializers.CharField(
        default="{}", help_text=f"A JSON object with any of: {', '.join(ImportChoices.model_fields)}."
    )
    preview = serializers.BooleanField(default=False, help_text="Only say what would happen.")


class ImportedRowSerializer(serializers.Serializer[Any]):
    fate = serializers.CharField(help_text="new, updated, unchanged, same_id, same_place or unfit")
    row = serializers.DictField(help_text="With the project file's keys.")


class ImportOutcomeSerializer(serializers.Serializer[Any]):
    revision = serializers.IntegerField(help_text="The project's, afterwards.")
    rows = ImportedRowSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField(), help_text="Assumptions and doubts.")
    doubts = serializers.ListField(
        child=serializers.CharField(), help_text="What was read, but may be wrong."
    )
    columns = serializers.ListField(
        child=serializers.DictField(), help_text="Each column's letter, heading, samples, key and reason."
    )
    words = serializers.ListField(
        child=serializers.DictField(),
        help_text="Each status, area or layer: its topic in `choices`, text, meaning, chosen and count.",
    )
    skipped = serializers.ListField(child=serializers.CharField())
    problems = ProblemSerializer(
        many=True, help_text="Only in a preview: an import with problems answers 400."
    )


class ImportView(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(
        tags=["imports"],
        summary="Add turbines, receivers or buildings from a file, all or nothing",
        request=ImportRequestSerializer,
        responses=ImportOutcomeSerializer,
    )
    def post(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        body = validated(ImportRequestSerializer, request)
        choices = validate(ImportChoices, read_json(body["choices"]))
        plan = plan_import(project, body["file"].read(MAX_FILE_BYTES + 1), body["collection"], choices)
        if not body["preview"]:
            apply_plan(project=project, user=signed_in(request), plan=plan)
        return Response(
            {
                "revision": project.revision,
                "rows": [{"fate": fate, "row": row} for fate, row in plan.fates],
                "notes": plan.reading.notes,
                "doubts": plan.reading.doubts,
                "columns": list(map(asdict, plan.reading.columns)),
                "words": list(map(asdict, plan.reading.words.values())),
                "skipped": plan.reading.skipped,
                "problems": error_body("", "", plan.reading.problems)["problems"],
            }
        )


class ExportView(APIView):
    @extend_schema(
        tags=["imports"],
        summary="Turbines or receivers as CSV, XLSX or GeoJSON; buildings as GeoJSON",
        parameters=[
            OpenApiParameter("kind", str, OpenApiParameter.PATH, enum=list(KIND_NAMES)),
            OpenApiParameter("suffix", str, OpenApiParameter.PATH, enum=list(CONTENT_TYPES)),
        ],
        responses={
            (200, content_type): dict if "json" in content_type else bytes
            for content_type in CONTENT_TYPES.values()
        },
    )
    def get(self, request: Request, project_id: UUID, kind: str, suffix: str) -> HttpResponse:
        return export_response(get_project(request.user, project_id), kind, suffix)
