from uuid import UUID

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from noiseapp.accounts.access import require_role
from noiseapp.accounts.models import Role
from noiseapp.jobs.models import Job
from noiseapp.jobs.services import cancel


class JobSerializer(serializers.ModelSerializer[Job]):
    progress = serializers.FloatField(source="share_done", help_text="0 to 1")
    status_text = serializers.CharField(source="get_status_display")
    is_open = serializers.BooleanField()

    class Meta:
        model = Job
        fields = ["id", "kind", "status", "status_text", "is_open", "progress", "error", "created_at"]


class JobView(APIView):
    @extend_schema(responses=JobSerializer, summary="A background job's status and progress")
    def get(self, request: Request, job_id: UUID) -> Response:
        job = get_object_or_404(Job, pk=job_id)
        require_role(request.user, job.organisation_id, Role.READ)
        return Response(JobSerializer(job).data)


class CancelJobView(APIView):
    @extend_schema(request=None, responses=JobSerializer, summary="Cancel a job")
    def post(self, request: Request, job_id: UUID) -> Response:
        job = get_object_or_404(Job, pk=job_id)
        require_role(request.user, job.organisation_id, Role.EDIT)
        cancel(job.parent or job)
        job.refresh_from_db()
        return Response(JobSerializer(job).data)
