"""Turns what the user types, pastes or picks into objects and changes. The browser then saves those."""

from dataclasses import asdict
from uuid import UUID

from django.http import HttpRequest, JsonResponse
from django.template.loader import render_to_string
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from calc.basics.errors import InputError
from calc.editing.conversion import convert_project
from calc.validation.fields import validate
from noiseapp.accounts.models import Role
from noiseapp.catalogue.copying import type_changes
from noiseapp.catalogue.forms import ModeForm
from noiseapp.catalogue.listing import catalogue_type, catalogue_types
from noiseapp.catalogue.mode_table import read_mode_table
from noiseapp.catalogue.plots import BAND_NAMES
from noiseapp.editor.bodies import ModeEntry, NumberCell, Numbers, PastedModes, Place, Places, Rows, body_of
from noiseapp.editor.places import describe_place, read_places, site_points
from noiseapp.fileio.numbers import parse_number
from noiseapp.fileio.points import read_pasted
from noiseapp.imports.matching import match_turbines
from noiseapp.projects.access import get_project
from noiseapp.projects.changes import changes_between
from noiseapp.projects.snapshots import snapshot

_MAPS_NOTE = "Hochgeladene Pläne folgen; Lärmkarten müssen neu berechnet werden."


@require_POST
def numbers(request: HttpRequest, project_id: UUID) -> JsonResponse:
    """Numbers that are not plainly written, such as 255.339 or 160 m."""
    get_project(request.user, project_id, Role.EDIT)
    return JsonResponse({"values": [_number(cell) for cell in body_of(request, Numbers).cells]})


def _number(cell: NumberCell) -> float:
    try:
        return parse_number(cell.text, cell.plausible)
    except InputError as error:
        raise InputError(f"{cell.label}: {error}") from None


@require_POST
def places(request: HttpRequest, project_id: UUID) -> JsonResponse:
    project = get_project(request.user, project_id)
    return JsonResponse(read_places(snapshot(project), body_of(request, Places).text))


@require_GET
@never_cache
def place(request: HttpRequest, project_id: UUID) -> JsonResponse:
    project = get_project(request.user, project_id)
    point = validate(Place, request.GET.dict())
    return JsonResponse(describe_place(project.crs or None, point.x, point.y))


@require_POST
def rows(request: HttpRequest, project_id: UUID) -> JsonResponse:
    """Pasted rows as objects, with the changes that bring their turbine types into the project."""
    project = get_project(request.user, project_id, Role.EDIT)
    body = body_of(request, Rows)
    document = snapshot(project)
    reading = read_pasted(
        body.text,
        body.collection,
        crs=document.crs,
        order=body.order,
        near=site_points(document),
        area=body.area,
    )
    objects, changes = (
        match_turbines(reading.rows, document, project.organisation, reading)[:2]
        if body.collection == "turbines"
        else (reading.rows, [])
    )
    return JsonResponse(
        {
            "rows": objects,
            "changes": list(map(asdict, changes)),
            "doubts": reading.doubts,
            "notes": reading.assumptions,
            "skipped": reading.skipped,
        }
    )


@require_GET
@never_cache
def catalogue(request: HttpRequest, project_id: UUID) -> JsonResponse:
    project = get_project(request.user, project_id, Role.EDIT)
    types = [
        {"key": entry.key, "label": entry.label, "group": "Katalog" if entry.built_in else "eigener Katalog"}
        for entry in catalogue_types(project.organisation)
    ]
    return JsonResponse({"types": types})


@require_GET
@never_cache
def copied_type(request: HttpRequest, project_id: UUID) -> JsonResponse:
    project = get_project(request.user, project_id, Role.EDIT)
    entry = catalogue_type(project.organisation, request.GET.get("key", ""))
    type_id, changes = type_changes(snapshot(project), entry)
    return JsonResponse({"type": entry.data | {"id": type_id}, "changes": list(map(asdict, changes))})


@require_POST
def mode(request: HttpRequest, project_id: UUID) -> JsonResponse:
    """The catalogue's form for an operating mode, or the mode once it is filled in correctly."""
    get_project(request.user, project_id, Role.EDIT)
    body = body_of(request, ModeEntry)
    form = ModeForm(body.values, stored=body.stored.model_dump(mode="json") if body.stored else None)
    if form.is_valid():
        return JsonResponse({"mode": form.cleaned_mode})
    return JsonResponse({"form": render_to_string("catalogue/mode_fields.html", {"form": form})})


@require_POST
def mode_table(request: HttpRequest, project_id: UUID) -> JsonResponse:
    """The modes of a pasted table, and the catalogue's preview of them."""
    get_project(request.user, project_id, Role.EDIT)
    table = read_mode_table(**body_of(request, PastedModes).model_dump())
    preview = render_to_string("catalogue/mode_table.html", {"table": table, "bands": BAND_NAMES})
    return JsonResponse({"modes": table.modes, "preview": preview})


@require_GET
@never_cache
def conversion(request: HttpRequest, project_id: UUID) -> JsonResponse:
    document = snapshot(get_project(request.user, project_id, Role.EDIT))
    converted = convert_project(document, request.GET.get("crs", "")[:20])
    changes = [asdict(change) for change in changes_between(document, converted.project)]
    return JsonResponse({"changes": changes, "notes": [*converted.notes, _MAPS_NOTE]})
