"""The terrain page."""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_POST

import calc.project
from calc.basics.errors import OBJECT_NAMES, InputError
from calc.geometry.crs import crs_name
from calc.project import Source, Turbine
from calc.terrain import Terrain
from calc.terrain.footings import Footing, terrain_grounds
from calc.terrain.grid import flaws_in
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.maps import terrain as services
from noiseapp.maps.relief import relief_picture, terrain_facts
from noiseapp.projects.access import get_project
from noiseapp.projects.files import file_response
from noiseapp.projects.snapshots import snapshot
from noiseapp.web.paging import page_of

NOTABLE_DIFFERENCE = 2.0
_ON_THE_OVERVIEW = ("turbines", "receivers", "sources")


@dataclass(frozen=True)
class GroundRow:
    footing: Footing
    terrain: float | None

    @property
    def kind(self) -> str:
        return OBJECT_NAMES[self.footing.collection]

    @property
    def difference(self) -> float | None:
        given = self.footing.ground
        return None if given is None or self.terrain is None else given - self.terrain

    @property
    def differs(self) -> bool:
        return abs(self.difference or 0) > NOTABLE_DIFFERENCE


@require_GET
def terrain_page(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id)
    document = snapshot(project)
    emitters: list[Turbine | Source] = [*document.turbines, *document.sources]
    context: dict[str, Any] = {
        "project": project,
        "terrain": document.terrain,
        "upload": project.terrain_uploads.select_related("job").order_by("pk").last(),
        "crs": crs_name(document.crs),
        "sources": [emitter.id for emitter in emitters if emitter.role != "ignored"],
        "receivers": [receiver.id for receiver in document.receivers],
    }
    if document.terrain is not None:
        try:
            context |= _coverage(request, document, services.terrain_of(project, document))
        except InputError as error:
            context["problem"] = str(error)
    return render(request, "maps/terrain.html", context)


def _coverage(request: HttpRequest, document: calc.project.Project, terrain: Terrain) -> dict[str, Any]:
    facts = terrain_facts(terrain)
    rows = [GroundRow(*pair) for pair in terrain_grounds(document, terrain)]
    rows.sort(key=lambda row: (row.terrain is not None, not row.differs))
    marks = [
        {"kind": f.collection, "id": f.id, "point": f.points[0], "covered": row.terrain is not None}
        for row in rows
        if (f := row.footing).collection in _ON_THE_OVERVIEW
    ]
    return {
        "facts": facts,
        "flaws": [flaw.message for flaw in flaws_in(terrain)],
        "percent_without_data": facts.share_without_data and 100 * facts.share_without_data,
        "page": page_of(request, rows),
        "uncovered": sum(row.terrain is None for row in rows),
        "differing": sum(row.differs for row in rows),
        "replaceable": any(row.difference is not None for row in rows),
        "notable_difference": NOTABLE_DIFFERENCE,
        "overview": {"bounds": facts.bounds, "marks": marks},
    }


@require_GET
def relief(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id)
    document = snapshot(project)
    if document.terrain is None:
        raise Http404
    return HttpResponse(relief_picture(services.terrain_of(project, document)), content_type="image/png")


@require_GET
def download(request: HttpRequest, project_id: UUID) -> FileResponse:
    project = get_project(request.user, project_id)
    terrain = snapshot(project).terrain
    if terrain is None or terrain.file is None or terrain.sha256 is None:
        raise Http404
    return file_response(project.organisation_id, terrain.sha256, terrain.file)


@require_POST
def upload(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Role.EDIT)
    if files := request.FILES.getlist("files"):
        services.start_upload(
            project=project, user=signed_in(request), files=files, extend="extend" in request.POST
        )
    else:
        messages.error(request, "Wählen Sie mindestens eine Datei.")
    return redirect("maps:terrain", project.pk)


@require_POST
def follow(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Role.EDIT)
    one = request.POST.get("object")
    chosen = None if one is None else [one.partition(":")[::2]]
    count = services.follow_terrain(
        project=project, user=signed_in(request), revision=_revision(request), chosen=chosen
    )
    subject = "Ein Objekt nimmt seine" if count == 1 else f"{count} Objekte nehmen ihre"
    messages.success(request, f"{subject} Geländehöhe jetzt aus dem Modell.")
    return redirect("maps:terrain", project.pk)


@require_POST
def remove(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Role.EDIT)
    services.remove_terrain(project=project, user=signed_in(request), revision=_revision(request))
    messages.success(request, "Das Geländemodell ist entfernt. Die Objekte behalten ihre Geländehöhen.")
    return redirect("maps:terrain", project.pk)


def _revision(request: HttpRequest) -> int:
    try:
        return int(request.POST.get("revision", ""))
    except ValueError:
        raise InputError("Das Formular ist unvollständig. Bitte laden Sie die Seite neu.") from None
