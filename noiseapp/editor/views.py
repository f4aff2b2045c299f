"""The workbench's state and its live levels, as JSON. These routes serve its script alone."""

from contextlib import AbstractContextManager
from typing import Any
from uuid import UUID

from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

import calc.project
from calc.basics.errors import InputError
from calc.basics.time_limit import time_limit
from calc.project_file import dump_project, parse_project
from calc.propagation.precision import MANY_WALLS, is_town
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.editor import background, live
from noiseapp.editor.bodies import Preview, Save, body_of
from noiseapp.editor.cell_notes import cell_notes
from noiseapp.errors import Conflict
from noiseapp.projects.access import get_project
from noiseapp.projects.changes import COLLECTIONS, Change, parse_changes
from noiseapp.projects.files import materialised
from noiseapp.projects.models import Building, Project
from noiseapp.projects.services import apply_changes
from noiseapp.projects.snapshots import snapshot
from noiseapp.web.failures import error_body
from noiseapp.web.waiting import while_the_user_waits

_BUILDINGS_OF_A_TOWN = MANY_WALLS // 4


@require_GET
@never_cache
def state(request: HttpRequest, project_id: UUID) -> JsonResponse:
    """The project, unless the browser already has its revision."""
    project = get_project(request.user, project_id)
    if request.GET.get("revision") == str(project.revision):
        return JsonResponse({"revision": project.revision})
    other = project.updated_by if project.updated_by_id != request.user.pk else None
    return JsonResponse(_whole(project, snapshot(project)) | {"editor": other and str(other)})


@require_POST
def save(request: HttpRequest, project_id: UUID) -> JsonResponse:
    """Stores one edit, and calculates nothing.

    The answer has the changed objects as stored, or the whole project if someone else has written meanwhile.
    A conflict is such an answer too, with its message.
    """
    project = get_project(request.user, project_id, Role.EDIT)
    body = body_of(request, Save)
    changes = parse_changes(body.changes)
    was_current = project.revision == body.revision
    try:
        document = apply_changes(project=project, user=signed_in(request), changes=changes)
    except Conflict as conflict:
        project.refresh_from_db()
        by = f" Zuletzt hat {project.updated_by} gespeichert." if project.updated_by else ""
        return JsonResponse(
            _whole(project, snapshot(project)) | {"conflict": True, "message": f"{conflict}{by}"}
        )
    if was_current and project.revision == body.revision + 1 and project.updated_by_id == request.user.pk:
        background.note_saved(project, document)
        return JsonResponse({"revision": project.revision, "saved": _as_stored(document, changes)})
    return JsonResponse(_whole(project, document))


@require_GET
@never_cache
def levels(request: HttpRequest, project_id: UUID) -> JsonResponse:
    """With `Prefer: respond-async`, and for any town, the answer comes soon and may be `pending`."""
    project = get_project(request.user, project_id)
    if (
        "respond-async" in request.headers.get("Prefer", "")
        or Building.objects.filter(project=project).count() >= _BUILDINGS_OF_A_TOWN
    ):
        return JsonResponse(background.levels_of(project, request.GET.get("bekannt")))
    return _levels(project, snapshot(project), with_cells=True)


@require_POST
def preview(request: HttpRequest, project_id: UUID) -> JsonResponse:
    """The levels with some objects where they are being dragged. Nothing is stored."""
    project = get_project(request.user, project_id, Role.EDIT)
    body = body_of(request, Preview)
    if body.collection not in COLLECTIONS:
        raise InputError("Diese Liste (collection) hat ein Projekt nicht.")
    dragged = {str(item.get("id")): item for item in body.objects}
    data = dump_project(snapshot(project))
    data[body.collection] = [dragged.get(item["id"], item) for item in data.get(body.collection, ())]
    document = parse_project(data)
    if not is_town(document):
        return _levels(project, document)
    return _levels(project, document, limit=time_limit(background.PATIENCE, "Die Vorschau dauert zu lange."))


@require_GET
@never_cache
def ranking(request: HttpRequest, project_id: UUID) -> JsonResponse:
    project = get_project(request.user, project_id)
    document = snapshot(project)
    with (
        materialised(project.organisation_id, document, attachments=False) as base_dir,
        while_the_user_waits(),
    ):
        ranked = live.ranking(document, base_dir, request.GET.get("receiver", ""))
    return JsonResponse({"revision": project.revision, **ranked})


def _whole(project: Project, document: calc.project.Project) -> dict[str, Any]:
    return {"revision": project.revision, "document": dump_project(document)}


def _as_stored(document: calc.project.Project, changes: list[Change]) -> list[Any]:
    data = document.model_dump(mode="json", include={change.collection for change in changes})
    lists = {change.collection for change in changes if change.id is not None}
    by_id = {(key, item["id"]): item for key in lists for item in data.get(key, ())}
    return [
        data.get(change.collection)
        if change.id is None
        else change.after and by_id.get((change.collection, str(change.after["id"]).strip()))
        for change in changes
    ]


def _levels(
    project: Project,
    document: calc.project.Project,
    *,
    with_cells: bool = False,
    limit: AbstractContextManager[None] | None = None,
) -> JsonResponse:
    answer: live.Json = {"revision": project.revision, "result": None, "problems": []}
    try:
        with (
            materialised(project.organisation_id, document, attachments=False) as base_dir,
            limit or while_the_user_waits(),
        ):
            if with_cells:
                answer["cells"] = cell_notes(document, base_dir)
            answer["result"] = live.levels(document, base_dir)
    except InputError as error:
        answer["problems"] = error_body("", "", error.problems)["problems"]
    return JsonResponse(answer)
