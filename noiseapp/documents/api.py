"""Reports, revisions, attachments and archives over REST."""

from typing import Any
from uuid import UUID

from django.http import FileResponse
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from calc.project import Attachment
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.accounts.scope import ORGANISATION_PARAMETER, requested_organisation
from noiseapp.api.bodies import validated
from noiseapp.api.fields import OutOfDateField, OutOfDateReasonField
from noiseapp.api.paging import PAGE_PARAMETERS, page_of, paged
from noiseapp.documents import exports
from noiseapp.documents.archive import archive_response
from noiseapp.documents.attachments import KIND_NAMES, add_attachments, attachment_response
from noiseapp.documents.base_map import BaseMapUse
from noiseapp.documents.importing import import_project
from noiseapp.documents.models import Export, Revision
from noiseapp.documents.revisions import get_revision, pdf_response, revisions_of
from noiseapp.jobs.api import JobSerializer
from noiseapp.projects.access import get_project
from noiseapp.projects.api.projects import created
from noiseapp.projects.api.serializers import ProjectDetailSerializer
from noiseapp.projects.snapshots import snapshot

_ANY_FILE = {(200, "*/*"): OpenApiTypes.BINARY}


class ReportOrderSerializer(serializers.Serializer[Any]):
    format = serializers.ChoiceField(list(exports.FORMAT_NAMES), default="pdf")
    part = serializers.CharField(default=exports.WHOLE, help_text="As `--part` of `noiseapp report`.")
    revision = serializers.UUIDField(required=False, help_text="An issued revision, in place of the project.")


class ReportSerializer(serializers.Serializer[Export]):
    id = serializers.UUIDField()
    job = JobSerializer()
    format = serializers.CharField()
    part = serializers.CharField()
    revision = serializers.UUIDField(source="revision_id", allow_null=True)
    out_of_date = OutOfDateField()
    out_of_date_reason = OutOfDateReasonField()
    program_version = serializers.CharField()
    missing_base_map = serializers.CharField(allow_blank=True, help_text="Why it did not arrive, or empty.")
    file = serializers.SerializerMethodField(help_text="Where to download it; null until the job is done.")
    created_at = serializers.DateTimeField()

    def get_file(self, export: Export) -> str | None:
        return reverse("api:report-file", args=[export.project_id, export.pk]) if export.job.is_done else None


class IssueSerializer(serializers.Serializer[Any]):
    note = serializers.CharField(max_length=300, default="", allow_blank=True, help_text="Its occasion.")
    base_map = serializers.ChoiceField(
        BaseMapUse.values,
        default=BaseMapUse.OPTIONAL.value,
        help_text="With `required`, the job fails and issues nothing if the map service gives no picture.",
    )


class RevisionSerializer(serializers.Serializer[Revision]):
    id = serializers.UUIDField()
    number = serializers.IntegerField()
    calculation = serializers.UUIDField(source="calculation_id", help_text="It holds snapshot and result.")
    checksum = serializers.CharField()
    outcome = serializers.CharField(
        source="calculation.outcome", allow_blank=True, help_text="As issued; empty for release 1.0."
    )
    pdf_sha256 = serializers.CharField()
    note = serializers.CharField(allow_blank=True)
    changes = serializers.ListField(child=serializers.CharField())
    issued_at = serializers.DateTimeField()


class ProjectUploadSerializer(serializers.Serializer[Any]):
    file = serializers.FileField(allow_empty_file=True)


class ImportedProjectSerializer(ProjectDetailSerializer):
    warnings = serializers.ListField(child=serializers.CharField())


class AttachmentUploadSerializer(ProjectUploadSerializer):
    kind = serializers.ChoiceField(list(KIND_NAMES))
    caption = serializers.CharField(default="", allow_blank=True)
    receiver = serializers.CharField(default="", allow_blank=True, help_text="The one that a photo shows.")


def _accepted(export: Export) -> Response:
    location = reverse("api:report", args=[export.project_id, export.pk])
    return Response(ReportSerializer(export).data, status=202, headers={"Location": location})


@extend_schema(tags=["reports"])
class ReportsView(APIView):
    @extend_schema(
        operation_id="reports_list",
        summary="The latest rendered reports",
        parameters=PAGE_PARAMETERS,
        responses=page_of(ReportSerializer),
    )
    def get(self, request: Request, project_id: UUID) -> Response:
        return paged(self, exports.exports_of(get_project(request.user, project_id)), ReportSerializer)

    @extend_schema(
        summary="Render a report", request=ReportOrderSerializer, responses={202: ReportSerializer}
    )
    def post(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        order = validated(ReportOrderSerializer, request)
        if "revision" in order:
            order["revision"] = get_revision(request.user, project_id, order["revision"])
        return _accepted(exports.request_export(project=project, user=signed_in(request), **order))


@extend_schema(tags=["reports"])
class ReportView(APIView):
    @extend_schema(summary="A report's progress", responses=ReportSerializer)
    def get(self, request: Request, project_id: UUID, export_id: UUID) -> Response:
        return Response(ReportSerializer(exports.get_export(request.user, project_id, export_id)).data)


@extend_schema(tags=["reports"])
class ReportFileView(APIView):
    @extend_schema(summary="Download a report; 404 until it is done", responses=_ANY_FILE)
    def get(self, request: Request, project_id: UUID, export_id: UUID) -> FileResponse:
        return exports.export_response(exports.get_export(request.user, project_id, export_id))


@extend_schema(tags=["reports"])
class RevisionsView(APIView):
    @extend_schema(
        operation_id="revisions_list",
        summary="The issued revisions, newest first",
        parameters=PAGE_PARAMETERS,
        responses=page_of(RevisionSerializer),
    )
    def get(self, request: Request, project_id: UUID) -> Response:
        return paged(self, revisions_of(get_project(request.user, project_id)), RevisionSerializer)

    @extend_schema(
        summary="Issue the next revision", request=IssueSerializer, responses={202: ReportSerializer}
    )
    def post(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        data = validated(IssueSerializer, request)
        return _accepted(exports.request_issue(project=project, user=signed_in(request), **data))


@extend_schema(tags=["reports"])
class RevisionPdfView(APIView):
    @extend_schema(
        summary="Download an issued PDF", responses={(200, "application/pdf"): OpenApiTypes.BINARY}
    )
    def get(self, request: Request, project_id: UUID, revision_id: UUID) -> FileResponse:
        return pdf_response(get_revision(request.user, project_id, revision_id))


class ImportView(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(
        summary="Create a project from a project file, a project archive or one of our PDFs",
        parameters=[ORGANISATION_PARAMETER],
        request=ProjectUploadSerializer,
        responses={201: ImportedProjectSerializer},
    )
    def post(self, request: Request) -> Response:
        organisation = requested_organisation(request, Role.EDIT)
        file = validated(ProjectUploadSerializer, request)["file"]
        imported = import_project(organisation=organisation, user=signed_in(request), file=file)
        response = created(imported.project)
        response.data["warnings"] = imported.warnings
        return response


class ArchiveView(APIView):
    @extend_schema(
        summary="Download the project with its terrain and attachments",
        responses={(200, "application/zip"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, project_id: UUID) -> FileResponse:
        project = get_project(request.user, project_id)
        return archive_response(project.organisation_id, snapshot(project))


@extend_schema(tags=["attachments"])
class FilesView(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(
        summary="Upload an attachment", request=AttachmentUploadSerializer, responses={201: Attachment}
    )
    def post(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        data = validated(AttachmentUploadSerializer, request)
        [added] = add_attachments(project=project, user=signed_in(request), files=[data.pop("file")], **data)
        return Response(added.model_dump(mode="json"), status=201)


@extend_schema(tags=["attachments"])
class FileView(APIView):
    @extend_schema(summary="Download an attachment", responses=_ANY_FILE)
    def get(self, request: Request, project_id: UUID, sha256: str) -> FileResponse:
        return attachment_response(get_project(request.user, project_id), sha256)
