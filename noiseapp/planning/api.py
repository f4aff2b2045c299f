from typing import Any, ClassVar
from uuid import UUID

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from calc.planning.acceptance import Acceptance
from calc.planning.plan import NightPlan
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.api.bodies import validated
from noiseapp.api.fields import OutOfDateField, OutOfDateReasonField
from noiseapp.api.paging import PAGE_PARAMETERS, field_of, page_of, paged
from noiseapp.jobs.api import JobSerializer
from noiseapp.planning import services
from noiseapp.planning.headroom_areas import HeadroomSummary
from noiseapp.planning.models import Kind, Study
from noiseapp.projects.access import get_project


class StudySerializer(serializers.ModelSerializer[Study]):
    job = JobSerializer()
    out_of_date = OutOfDateField()
    out_of_date_reason = OutOfDateReasonField()

    class Meta:
        model = Study
        fields = [
            "id",
            "job",
            "checksum",
            "out_of_date",
            "out_of_date_reason",
            "program_version",
            "revision_number",
            "question",
            "summary",
            "answer",
            "created_at",
        ]


class OptimisationSerializer(StudySerializer):
    answer = field_of(NightPlan, allow_null=True)


class HeadroomMapSerializer(StudySerializer):
    answer = field_of(HeadroomSummary, allow_null=True)


class AcceptanceProofSerializer(StudySerializer):
    answer = field_of(Acceptance, allow_null=True)


class BasisSerializer(serializers.Serializer[Any]):
    revision = serializers.IntegerField(min_value=0, max_value=10**6, default=None)


class PlanVariantSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField(read_only=True)
    name = serializers.CharField(max_length=300, required=False)


SERIALIZERS = {
    Kind.OPTIMISATION: OptimisationSerializer,
    Kind.HEADROOM: HeadroomMapSerializer,
    Kind.ACCEPTANCE: AcceptanceProofSerializer,
}
_REVISION = OpenApiParameter(
    "revision", int, description="An issued revision's number; by default the project as it is."
)


def _study(request: Request, kind: Kind, project_id: UUID, study_id: UUID, role: Role = Role.READ) -> Study:
    return get_object_or_404(
        services.studies_of(get_project(request.user, project_id, role), kind), pk=study_id
    )


class _StudyList(APIView):
    kind: ClassVar[Kind]

    def get(self, request: Request, project_id: UUID) -> Response:
        studies = services.studies_of(get_project(request.user, project_id), self.kind)
        return paged(self, studies, SERIALIZERS[self.kind])

    def post(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        basis = BasisSerializer(data=request.query_params)
        basis.is_valid(raise_exception=True)
        study = services.start_study(
            project=project,
            user=signed_in(request),
            kind=self.kind,
            question=request.data,
            revision_number=basis.validated_data["revision"],
        )
        return Response(SERIALIZERS[self.kind](study).data, status=202)


class _StudyDetail(APIView):
    kind: ClassVar[Kind]

    def get(self, request: Request, project_id: UUID, study_id: UUID) -> Response:
        return Response(SERIALIZERS[self.kind](_study(request, self.kind, project_id, study_id)).data)


class _StudyFile(APIView):
    kind: ClassVar[Kind]

    def get(self, request: Request, project_id: UUID, study_id: UUID) -> FileResponse:
        return services.study_file(_study(request, self.kind, project_id, study_id))


def _for_kind(view: type[APIView], kind: Kind, **methods: Any) -> Any:
    subclass: type[APIView] = type(f"{kind.title()}{view.__name__}", (view,), {"kind": kind})
    return extend_schema_view(**methods)(subclass).as_view()


def list_view(kind: Kind, summary: str) -> Any:
    serializer = SERIALIZERS[kind]
    return _for_kind(
        _StudyList,
        kind,
        get=extend_schema(
            operation_id=f"{kind}_list", responses=page_of(serializer), parameters=PAGE_PARAMETERS
        ),
        post=extend_schema(
            request=services.QUESTIONS[kind],
            responses={202: serializer},
            parameters=[_REVISION],
            summary=summary,
        ),
    )


def detail_view(kind: Kind) -> Any:
    return _for_kind(_StudyDetail, kind, get=extend_schema(responses=SERIALIZERS[kind]))


def file_view(kind: Kind, media_type: str) -> Any:
    content = OpenApiTypes.OBJECT if media_type.endswith("json") else OpenApiTypes.BINARY
    return _for_kind(_StudyFile, kind, get=extend_schema(responses={(200, media_type): content}))


class PlanVariantView(APIView):
    @extend_schema(
        request=PlanVariantSerializer,
        responses={201: PlanVariantSerializer},
        summary="Apply the plan as a variant",
    )
    def post(self, request: Request, project_id: UUID, study_id: UUID) -> Response:
        study = _study(request, Kind.OPTIMISATION, project_id, study_id, Role.EDIT)
        wanted = validated(PlanVariantSerializer, request)
        variant = services.apply_plan(study=study, user=signed_in(request), **wanted)
        return Response(PlanVariantSerializer(variant).data, status=201)
