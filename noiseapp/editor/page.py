"""The workbench page itself."""

from dataclasses import asdict
from functools import cache
from typing import Any
from uuid import UUID

from django.contrib.staticfiles import finders
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.templatetags.static import static
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from calc.assessment.grounds import GROUND_NAMES
from calc.assessment.judgement import OUTCOME_NAMES
from calc.assessment.limits import LIMITS_BY_BASIS
from calc.basics import german
from calc.geometry.crs import GERMAN_SYSTEMS, GERMANY
from calc.geometry.transform import WGS84, transform_points
from calc.maps.bands import FILLS
from calc.project.emissions import EMISSION_KINDS, VEHICLES
from calc.project.settings import SETTINGS
from calc.project_file import dump_project
from noiseapp.catalogue.forms import BASIS_NAMES
from noiseapp.projects.access import get_project
from noiseapp.projects.snapshots import snapshot

_PLUG_INS = ("maps", "commercial")
_LOCAL_VIEW = [[0, 0], [1000, 1000]]
_NAMES = {
    "areas": german.AREA_NAMES,
    "bases": BASIS_NAMES,
    "emissions": {key: asdict(kind) for key, kind in EMISSION_KINDS.items()},
    "fills": FILLS,
    "grounds": GROUND_NAMES,
    "limit_kinds": german.LIMIT_KIND_NAMES,
    "loads": german.LOAD_NAMES,
    "outcomes": OUTCOME_NAMES,
    "periods": german.PERIOD_NAMES,
    "area_limits": LIMITS_BY_BASIS,
    "permit_levels": german.PERMIT_LEVEL_NAMES,
    "roles": german.ROLE_NAMES,
    "settings": {key: {"label": s.label, "choices": s.choices} for key, s in SETTINGS.items()},
    "systems": GERMAN_SYSTEMS,
    "vehicles": {key: vehicle.caption for key, vehicle in VEHICLES.items()},
    "verdicts": german.VERDICT_NAMES,
}


@require_safe
@never_cache
def workbench(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id)
    document = snapshot(project)
    data = {
        "project_id": project.pk,
        "can_edit": project.can_edit,
        "url": request.path,
        "state": {"document": dump_project(document), "revision": project.revision},
        "home": _empty_views(),
        "plug_ins": _plug_in_files("plugin.js"),
    }
    context = {
        "project": project,
        "data": data,
        "names": _NAMES | {"open_points": reverse("documents:open-points", args=[project.pk])},
        "styles": _plug_in_files("plugin.css"),
        "exports": {"turbines": "Anlagen", "receivers": "Immissionsorte"},
    }
    return render(request, "editor/workbench.html", context)


def _plug_in_files(name: str) -> list[str]:
    return [static(f"{app}/{name}") for app in _PLUG_INS if finders.find(f"{app}/{name}")]


@cache
def _empty_views() -> dict[str, Any]:
    """What the map of an empty project shows, by its system: Germany, or a square kilometre."""
    corners = [GERMANY[:2], GERMANY[2:]]
    return {"": _LOCAL_VIEW} | {
        crs: transform_points(corners, WGS84, crs).xy.tolist() for crs in GERMAN_SYSTEMS
    }
