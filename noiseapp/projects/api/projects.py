"""Projects as a whole."""

from uuid import UUID

from django.http import FileResponse
from django.urls import reverse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

import calc.project
from calc.project_file import parse_project
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.accounts.scope import ORGANISATION_PARAMETER, requested_organisation
from noiseapp.api.bodies import object_in, validated
from noiseapp.api.paging import PAGE_PARAMETERS, page_of, paged
from noiseapp.projects import listing, services
from noiseapp.projects.access import get_project, visible_projects
from noiseapp.projects.api.serializers import (
    ChangesSerializer,
    ProjectDetailSerializer,
    ProjectSummarySerializer,
    VariantSerializer,
    project_detail,
)
from noiseapp.projects.api.versions import IF_MATCH, SOME_KEYS, edit_if_current, tagged
from noiseapp.projects.changes import parse_changes
from noiseapp.projects.files import project_file_response
from noiseapp.projects.models import Project
from noiseapp.projects.snapshots import snapshot
from noiseapp.projects.storage import Data

_PATCHED_BY_KEY = ("settings", "report")


def created(project: Project) -> Response:
    response = _detail(project, snapshot(project))
    response.status_code = 201
    response["Location"] = reverse("api:project", args=[project.pk])
    return response


def _detail(project: Project, document: calc.project.Project) -> Response:
    return tagged(Response(project_detail(project, document)), project)


class ProjectsView(APIView):
    @extend_schema(
        operation_id="projects_list",
        summary="The projects of your organisations, last changed first",
        parameters=[
            *PAGE_PARAMETERS,
            OpenApiParameter("organisation", UUID, description="Only this organisation's."),
            OpenApiParameter("search", str, description="Words of the name."),
            OpenApiParameter("deleted", bool, description="List the bin instead."),
        ],
        responses=page_of(ProjectSummarySerializer),
    )
    def get(self, request: Request) -> Response:
        query = request.query_params
        projects = visible_projects(request.user, deleted=query.get("deleted", "").lower() in ("true", "1"))
        if query.get("organisation"):
            projects = projects.filter(organisation=requested_organisation(request))
        return paged(self, listing.search(projects, query.get("search", "")), ProjectSummarySerializer)

    @extend_schema(
        summary="Create a project from a project file",
        parameters=[ORGANISATION_PARAMETER],
        request=calc.project.Project,
        responses={201: ProjectDetailSerializer},
    )
    def post(self, request: Request) -> Response:
        organisation = requested_organisation(request, Role.EDIT)
        document, user = parse_project(request.data), signed_in(request)
        return created(services.create_project(organisation=organisation, user=user, document=document))


class ProjectView(APIView):
    @extend_schema(summary="A project with its project file", responses=ProjectDetailSerializer)
    def get(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id)
        return _detail(project, snapshot(project))

    @extend_schema(
        summary="Replace the project file",
        parameters=[IF_MATCH],
        request=calc.project.Project,
        responses=ProjectDetailSerializer,
    )
    def put(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        content = object_in(request)

        def replace(data: Data) -> None:
            data.clear()
            data.update(content)

        return _detail(project, edit_if_current(request, project, replace))

    @extend_schema(
        summary="Replace some top-level keys of the project file",
        description="Of `settings` and `report`, only the keys that you send are replaced.",
        parameters=[IF_MATCH],
        request=SOME_KEYS,
        responses=ProjectDetailSerializer,
    )
    def patch(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        content = object_in(request)

        def update(data: Data) -> None:
            for key, value in content.items():
                by_key = key in _PATCHED_BY_KEY and isinstance(value, dict)
                data[key] = data.get(key, {}) | value if by_key else value

        return _detail(project, edit_if_current(request, project, update))

    @extend_schema(summary="Move a project to the bin", responses={204: None})
    def delete(self, request: Request, project_id: UUID) -> Response:
        services.delete_project(project=get_project(request.user, project_id, Role.EDIT))
        return Response(status=204)


class RestoreView(APIView):
    @extend_schema(summary="Take a project out of the bin", request=None, responses=ProjectDetailSerializer)
    def post(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT, deleted=True)
        services.restore_project(project=project)
        return _detail(project, snapshot(project))


class ExportView(APIView):
    @extend_schema(summary="Download the project file", responses=calc.project.Project)
    def get(self, request: Request, project_id: UUID) -> FileResponse:
        project = get_project(request.user, project_id)
        return tagged(project_file_response(snapshot(project)), project)


class VariantsView(APIView):
    @extend_schema(
        summary="Copy a project as a variant",
        request=VariantSerializer,
        responses={201: ProjectDetailSerializer},
    )
    def post(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        name = validated(VariantSerializer, request)["name"]
        return created(services.copy_project(project=project, user=signed_in(request), name=name))


class ChangesView(APIView):
    @extend_schema(
        summary="Apply several changes, all or none",
        description="Each change states the object as you read it, so edits of others do not conflict.",
        request=ChangesSerializer,
        responses=ProjectDetailSerializer,
    )
    def post(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        changes = parse_changes(object_in(request).get("changes"))
        return _detail(
            project, services.apply_changes(project=project, user=signed_in(request), changes=changes)
        )
