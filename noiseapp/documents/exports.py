"""Asking for a report, and handing it out."""

from functools import partial
from uuid import UUID

from django.contrib.auth.models import AnonymousUser
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import QuerySet
from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404

import calc.project
from calc.basics.errors import InputError, Problem
from noiseapp.accounts.models import User
from noiseapp.calculations.services import assessable_snapshot
from noiseapp.documents.base_map import BaseMapUse
from noiseapp.documents.models import Export, Revision
from noiseapp.errors import Conflict
from noiseapp.jobs.models import OPEN, Queue
from noiseapp.jobs.services import enqueue
from noiseapp.projects.access import get_project
from noiseapp.projects.files import download_name
from noiseapp.projects.models import Project
from noiseapp.projects.services import require_revision
from noiseapp.projects.snapshots import lock
from reports.gutachten.parts import available_parts

WHOLE = "all"
FORMAT_NAMES = {"pdf": "PDF", "docx": "Word (DOCX)", "xlsx": "Excel (XLSX)"}
KEPT_EXPORTS = 20
"""For each project. Issued revisions are kept for ever."""


def exports_of(project: Project) -> QuerySet[Export]:
    return project.exports.select_related("job", "revision").defer("snapshot")


def get_export(user: User | AnonymousUser, project_id: UUID, export_id: UUID) -> Export:
    return get_object_or_404(exports_of(get_project(user, project_id)), pk=export_id)


def export_response(export: Export, *, inline: bool = False) -> FileResponse:
    if not export.job.is_done:
        raise Http404
    return FileResponse(export.open(), as_attachment=not inline, filename=export.filename)


def request_export(
    *, project: Project, user: User, format: str = "pdf", part: str = WHOLE, revision: Revision | None = None
) -> Export:
    """Render the project as it is now, or as it was issued in `revision`."""
    document = revision.document if revision else assessable_snapshot(project)
    parts = available_parts(document)
    if part not in parts:
        message = f"Diesen Teil (part) hat das Gutachten nicht. Möglich sind: {', '.join(parts)}."
        raise InputError(Problem(message, field="part"))
    export = Export(format=format, part=part, project_revision=None if revision else project.revision)
    export.revision = revision or _issued_as(project, document)
    words = [
        "Schallgutachten",
        document.name,
        "" if part == WHOLE else parts[part],
        str(export.revision or ""),
    ]
    export.filename = download_name(" ".join(words), f".{format}")
    return _queue(export, project, user, document)


@transaction.atomic
def request_issue(
    *,
    project: Project,
    user: User,
    note: str = "",
    seen: int | None = None,
    base_map: str = BaseMapUse.OPTIONAL,
) -> Export:
    """Freeze the report as the next revision. `seen` is the project's revision that the author looked at."""
    lock(project)
    if seen is not None:
        require_revision(project, seen)
    if project.exports.filter(issues=True, job__status__in=OPEN).exists():
        raise Conflict("Für dieses Projekt wird gerade schon eine Revision ausgestellt.")
    document = assessable_snapshot(project)
    if not note and (last := _issued_as(project, document)):
        raise InputError(f"Seit {last} hat sich nichts geändert. Nennen Sie den Anlass für eine weitere.")
    export = Export(format="pdf", part=WHOLE, issues=True, note=note, project_revision=project.revision)
    return _queue(export, project, user, document, base_map)


def _issued_as(project: Project, document: calc.project.Project) -> Revision | None:
    """The last revision, if neither the project nor the program has changed since."""
    last = project.revisions.first()
    return last if last is not None and last.calculation.is_current and last.document == document else None


@transaction.atomic
def _queue(
    export: Export,
    project: Project,
    user: User,
    document: calc.project.Project,
    base_map: str = BaseMapUse.OPTIONAL,
) -> Export:
    export.project = project
    export.keep(document)
    export.job = enqueue(
        kind="report",
        organisation=project.organisation,
        user=user,
        params={"export": str(export.pk), "base_map": base_map},
        queue=Queue.LONG,
    )
    export.save()
    for old in exports_of(project).exclude(job__status__in=OPEN)[KEPT_EXPORTS:]:
        if old.file:
            transaction.on_commit(partial(default_storage.delete, old.file.name), robust=True)
        old.delete()
    return export
