from uuid import UUID

from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.projects.access import get_project
from noiseapp.reviews.api.serializers import CheckRunSerializer
from noiseapp.reviews.checking import check_own_project


@extend_schema(tags=["checks"])
class ChecksView(APIView):
    @extend_schema(summary="Start the checks of a project", request=None, responses={202: CheckRunSerializer})
    def post(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        run = check_own_project(project=project, user=signed_in(request))
        location = reverse("api:check", args=[project_id, run.pk])
        return Response(CheckRunSerializer(run).data, status=202, headers={"Location": location})


@extend_schema(tags=["checks"])
class CheckView(APIView):
    @extend_schema(summary="Their progress, and their findings once done", responses=CheckRunSerializer)
    def get(self, request: Request, project_id: UUID, check_id: UUID) -> Response:
        run = get_object_or_404(
            get_project(request.user, project_id).check_runs.select_related("job"), pk=check_id
        )
        return Response(CheckRunSerializer(run).data)
