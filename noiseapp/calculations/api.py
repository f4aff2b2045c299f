from typing import Any
from uuid import UUID

from django.http import FileResponse
from django.urls import reverse
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

import calc.project
from calc.assessment.judgement import Judgement
from calc.result import Result
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.api.fields import OutOfDateField, OutOfDateReasonField
from noiseapp.api.paging import PAGE_PARAMETERS, field_of, page_of, paged
from noiseapp.calculations import services
from noiseapp.calculations.models import Calculation
from noiseapp.jobs.api import JobSerializer
from noiseapp.projects.access import get_project
from noiseapp.projects.files import project_file_response


class CalculationSerializer(serializers.Serializer[Calculation]):
    id = serializers.UUIDField()
    project = serializers.UUIDField(source="project_id")
    job = JobSerializer(allow_null=True, help_text="Null for the calculation of an issued revision.")
    is_done = serializers.BooleanField()
    out_of_date = OutOfDateField()
    out_of_date_reason = OutOfDateReasonField()
    verdict = serializers.CharField(allow_blank=True, help_text="The most severe; empty until done.")
    outcome = serializers.CharField(
        source="present_outcome",
        allow_blank=True,
        help_text="objection, reserved or no_objection; empty until done, and for a result of release 1.0.",
    )
    checksum = serializers.CharField()
    program_version = serializers.CharField()
    created_at = serializers.DateTimeField()


class CalculationDetailSerializer(CalculationSerializer):
    summary = field_of(Result, allow_null=True, help_text="The result with empty lists of paths.")
    judgement = serializers.SerializerMethodField(help_text="Null where `outcome` is empty.")

    @extend_schema_field(field_of(Judgement, allow_null=True))
    def get_judgement(self, calculation: Calculation) -> dict[str, Any] | None:
        return calculation.judgement.model_dump(mode="json") if calculation.outcome else None


@extend_schema(tags=["calculations"])
class CalculationsView(APIView):
    @extend_schema(
        operation_id="calculations_list",
        summary="A project's calculations, newest first",
        parameters=PAGE_PARAMETERS,
        responses=page_of(CalculationSerializer),
    )
    def get(self, request: Request, project_id: UUID) -> Response:
        return paged(
            self, services.calculations_of(get_project(request.user, project_id)), CalculationSerializer
        )

    @extend_schema(summary="Start a calculation", request=None, responses={202: CalculationSerializer})
    def post(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        calculation = services.start_calculation(project=project, user=signed_in(request))
        location = reverse("api:calculation", args=[project_id, calculation.pk])
        return Response(CalculationSerializer(calculation).data, status=202, headers={"Location": location})


@extend_schema(tags=["calculations"])
class CalculationView(APIView):
    @extend_schema(summary="Its progress, and its levels once done", responses=CalculationDetailSerializer)
    def get(self, request: Request, project_id: UUID, calculation_id: UUID) -> Response:
        calculation = services.get_calculation(request.user, project_id, calculation_id)
        return Response(CalculationDetailSerializer(calculation).data)


@extend_schema(tags=["calculations"])
class ResultView(APIView):
    @extend_schema(summary="The result with every path; 404 until done", responses=Result)
    def get(self, request: Request, project_id: UUID, calculation_id: UUID) -> FileResponse:
        return services.result_response(services.get_calculation(request.user, project_id, calculation_id))


@extend_schema(tags=["calculations"])
class SnapshotView(APIView):
    @extend_schema(summary="The project file that was calculated", responses=calc.project.Project)
    def get(self, request: Request, project_id: UUID, calculation_id: UUID) -> FileResponse:
        return project_file_response(
            services.get_calculation(request.user, project_id, calculation_id).document
        )
