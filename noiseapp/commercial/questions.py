"""Questions about a site that take many calculations: measures, and the levels on the facades."""

from typing import Any
from uuid import UUID

from django.db import transaction
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from calc.planning.measures.questions import read_question
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role, User
from noiseapp.api.bodies import validated
from noiseapp.jobs.api import JobSerializer
from noiseapp.jobs.models import Job, Queue
from noiseapp.jobs.services import enqueue
from noiseapp.projects.access import get_project
from noiseapp.projects.models import Project

JOB_KIND = "site-question"
FACADES = "facades"


class QuestionSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(["wall", "power", "events", FACADES])
    barrier = serializers.CharField(required=False, help_text="For `wall`, like the two lengths.")
    most_height = serializers.FloatField(required=False)
    segment_length = serializers.FloatField(required=False, allow_null=True)
    sources = serializers.ListField(
        child=serializers.CharField(), required=False, help_text="For `power` and `events`."
    )
    reserve = serializers.FloatField(required=False, help_text="dB to stay below every limit.")


class AnswerSerializer(serializers.Serializer[Any]):
    job = JobSerializer()
    revision = serializers.IntegerField(allow_null=True, help_text="Of the project that was calculated.")
    answer = serializers.DictField(allow_null=True, help_text="A proposal, or the levels on the facades.")


@transaction.atomic
def ask(*, project: Project, user: User | None, question: dict[str, Any]) -> Job:
    if question["kind"] != FACADES:
        read_question(question)
    job = enqueue(
        kind=JOB_KIND, organisation=project.organisation, user=user, params=question, queue=Queue.LONG
    )
    project.site_questions.create(job=job)
    return job


def _described(job: Job) -> dict[str, Any]:
    return {"job": JobSerializer(job).data, **{key: job.output.get(key) for key in ("revision", "answer")}}


class QuestionsView(APIView):
    @extend_schema(
        summary="Start designing a measure, or the levels on the facades",
        request=QuestionSerializer,
        responses={202: AnswerSerializer},
    )
    def post(self, request: Request, project_id: UUID) -> Response:
        project = get_project(request.user, project_id, Role.EDIT)
        job = ask(
            project=project, user=signed_in(request), question=dict(validated(QuestionSerializer, request))
        )
        return Response(_described(job), status.HTTP_202_ACCEPTED)


class QuestionView(APIView):
    @extend_schema(summary="A question's answer, by the id of its job", responses=AnswerSerializer)
    def get(self, request: Request, project_id: UUID, question_id: UUID) -> Response:
        project = get_project(request.user, project_id)
        return Response(_described(get_object_or_404(project.site_questions, pk=question_id).job))
