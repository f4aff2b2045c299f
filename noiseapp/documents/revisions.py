"""Issued reports, and what each changed."""

from collections.abc import Iterable
from uuid import UUID

from django.contrib.auth.models import AnonymousUser
from django.db import transaction
from django.db.models import QuerySet
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone

import calc.project
from calc.editing.changes import input_changes, result_changes, shortened
from calc.result import Result
from noiseapp.accounts.models import User
from noiseapp.calculations.services import new_calculation, store_result
from noiseapp.documents.models import Revision
from noiseapp.projects.access import get_project
from noiseapp.projects.files import download_name, file_response, store_file
from noiseapp.projects.models import Project
from noiseapp.projects.snapshots import lock
from reports.revisions import Revision as PrintedRevision


def revisions_of(project: Project) -> QuerySet[Revision]:
    """For lists: without the snapshots and results."""
    revisions = project.revisions.select_related("calculation", "issued_by")
    return revisions.defer("calculation__snapshot", "calculation__summary")


def get_revision(user: User | AnonymousUser, project_id: UUID, revision_id: UUID) -> Revision:
    return get_object_or_404(get_project(user, project_id).revisions, pk=revision_id)


def pdf_response(revision: Revision) -> FileResponse:
    return file_response(revision.organisation_id, revision.pdf_sha256, revision.filename)


def next_revision(
    *, project: Project, user: User | None, document: calc.project.Project, result: Result, note: str = ""
) -> Revision:
    """What issuing would record. It is not saved."""
    last = project.revisions.first()
    number, changes = 1, []
    if last is not None:
        number = last.number + 1
        changes = [*input_changes(last.document, document), *result_changes(last.result, result)]
    return Revision(
        project=project,
        number=number,
        filename=download_name(f"Schallgutachten {document.name}", f"-Revision-{number}.pdf"),
        note=note,
        changes=changes,
        issued_by=user,
        issued_at=timezone.now(),
    )


def record_revision(
    *,
    project: Project,
    user: User | None,
    document: calc.project.Project,
    result: Result,
    pdf: bytes,
    note: str = "",
) -> Revision:
    sha256 = store_file(project.organisation_id, pdf)
    with transaction.atomic():
        lock(project)
        revision = next_revision(project=project, user=user, document=document, result=result, note=note)
        calculation = new_calculation(project=project, user=user, document=document)
        store_result(calculation=calculation, result=result)
        revision.calculation, revision.pdf_sha256 = calculation, sha256
        revision.save()
    return revision


def as_printed(revisions: Iterable[Revision]) -> list[PrintedRevision]:
    """For the report's table of revisions."""
    return [
        PrintedRevision(
            number=revision.number,
            date=timezone.localdate(revision.issued_at),
            changes=[*filter(None, [revision.note]), *shortened(revision.changes)],
            author=str(revision.issued_by or ""),
        )
        for revision in sorted(revisions, key=lambda revision: revision.number)
    ]
