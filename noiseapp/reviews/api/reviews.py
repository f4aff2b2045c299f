"""The reviewing organisation's own routes."""

from uuid import UUID

from django.http import FileResponse, Http404
from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from calc.basics.errors import InputError, Problem
from noiseapp.accounts.models import Role
from noiseapp.accounts.scope import requested_organisation
from noiseapp.api.bodies import validated
from noiseapp.api.paging import page_of, paged
from noiseapp.reviews import workflow
from noiseapp.reviews.access import by_urgency, reviewers_of
from noiseapp.reviews.api.serializers import (
    AssignmentSerializer,
    NoteOrderSerializer,
    ReviewCheckSerializer,
    ReviewNoteSerializer,
    ReviewSerializer,
)
from noiseapp.reviews.api.sides import FILE, LIST_PARAMETERS, SideView, as_plain_download, filtered
from noiseapp.reviews.views.reviewer import note_response


class ReviewsView(APIView):
    @extend_schema(
        operation_id="reviews_list",
        summary="The inbox, the most urgent first",
        parameters=LIST_PARAMETERS,
        responses=page_of(ReviewSerializer),
    )
    def get(self, request: Request) -> Response:
        return paged(
            self,
            by_urgency(filtered(request, requested_organisation(request).reviews.all())),
            ReviewSerializer,
        )


class ReviewView(SideView):
    @extend_schema(summary="Its status, assignee, deadline and newest version", responses=ReviewSerializer)
    def get(self, request: Request, submission_id: UUID) -> Response:
        return Response(ReviewSerializer(self.party(submission_id).submission).data)


class AssignmentView(SideView):
    @extend_schema(
        summary="Set assignee and deadline", request=AssignmentSerializer, responses=ReviewSerializer
    )
    def put(self, request: Request, submission_id: UUID) -> Response:
        party = self.party(submission_id, Role.EDIT)
        data = validated(AssignmentSerializer, request)
        assignee = (
            reviewers_of(party.organisation).filter(email__iexact=data["assignee"]).first()
            if data["assignee"]
            else None
        )
        if data["assignee"] and assignee is None:
            raise InputError(Problem("Mit dieser Adresse darf hier niemand prüfen.", field="assignee"))
        workflow.assign(party=party, assignee=assignee, deadline=data["deadline"])
        return Response(ReviewSerializer(party.submission).data)


class ReviewCheckView(SideView):
    @extend_schema(summary="The checks of the newest version", responses=ReviewCheckSerializer)
    def get(self, request: Request, submission_id: UUID) -> Response:
        run = self.party(submission_id).submission.version.check_with_job()
        if run is None:
            raise Http404
        return Response(ReviewCheckSerializer(run).data)

    @extend_schema(summary="Run them again", request=None, responses={202: ReviewCheckSerializer})
    def post(self, request: Request, submission_id: UUID) -> Response:
        party = self.party(submission_id, Role.EDIT)
        return Response(ReviewCheckSerializer(workflow.recheck(party=party)).data, status=202)


class NotesView(SideView):
    @extend_schema(
        summary="Order the Prüfvermerk", request=NoteOrderSerializer, responses={202: ReviewNoteSerializer}
    )
    def post(self, request: Request, submission_id: UUID) -> Response:
        party = self.party(submission_id, Role.EDIT)
        note = workflow.order_note(party=party, file_format=validated(NoteOrderSerializer, request)["format"])
        location = reverse("api:review-note", args=[submission_id, note.pk])
        return Response(ReviewNoteSerializer(note).data, status=202, headers={"Location": location})


class NoteView(SideView):
    @extend_schema(summary="The Prüfvermerk; 404 until its job is done", responses=FILE)
    def get(self, request: Request, submission_id: UUID, note_id: UUID) -> FileResponse:
        return as_plain_download(note_response(self.party(submission_id), note_id))
