"""A project's georeferenced plans."""

import math
from collections.abc import Sequence

from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet

from calc.basics.errors import InputError
from calc.geometry.transform import transform_points
from calc.terrain.footings import point_of_site
from noiseapp.maps.models import Plan
from noiseapp.projects.files import store_file
from noiseapp.projects.models import Project
from noiseapp.projects.snapshots import snapshot

MAX_PLANS = 20
_LEAST_BASE = 0.1
_WIDEST = 100_000


def plans_of(project: Project) -> QuerySet[Plan]:
    """Its own, and those of the project that it is a variant of."""
    owners = [project.pk, project.variant_of_id]
    return Plan.objects.filter(project__in=owners, project__organisation=project.organisation_id)


def add_plan(*, project: Project, files: Sequence[UploadedFile], view: Sequence[float] | None = None) -> Plan:
    """With `view`, a plan needs no georeference: it is laid there, and waits for `place_plan`."""
    from noiseapp.maps.plan_files import MAX_PLAN_BYTES, read_plan

    if project.plans.count() >= MAX_PLANS:
        raise InputError(f"Das Projekt hat schon {MAX_PLANS} Pläne. Entfernen Sie zuerst einen.")
    if sum(file.size or 0 for file in files) > MAX_PLAN_BYTES:
        raise InputError(f"Ein Plan darf höchstens {MAX_PLAN_BYTES >> 20} MB groß sein.")
    document = snapshot(project)
    picture = read_plan(
        {file.name or "": file.read() for file in files}, document.crs, point_of_site(document), view
    )
    return project.plans.create(
        name=picture.name,
        crs=document.crs or "",
        corners=picture.corners.tolist(),
        is_placed=picture.is_placed,
        sha256=store_file(project.organisation_id, picture.webp),
    )


def corners_in(plan: Plan, crs: str) -> list[list[float]]:
    """A plan follows its project into another coordinate system."""
    return transform_points(plan.corners, plan.crs, crs).xy.tolist() if plan.crs and crs else plan.corners


def place_plan(*, plan: Plan, shown: Sequence[Sequence[float]], true: Sequence[Sequence[float]]) -> None:
    """Move, turn and scale it so that the two points `shown` come to lie on the two `true` ones."""
    (a, b), (to_a, to_b) = ([complex(*point) for point in pair] for pair in (shown, true))
    if min(abs(b - a), abs(to_b - to_a)) < _LEAST_BASE:
        raise InputError("Die beiden Punkte liegen zu dicht beieinander. Wählen Sie weit entfernte.")
    crs = plan.project.crs
    corners = [to_a + (complex(*corner) - a) * (to_b - to_a) / (b - a) for corner in corners_in(plan, crs)]
    width = abs(corners[1] - corners[0])
    if not (math.isfinite(width) and 1 <= width <= _WIDEST and abs(corners[0]) < 1e8):
        raise InputError("So wäre der Plan schmaler als 1 m oder breiter als 100 km. Prüfen Sie die Punkte.")
    plan.crs, plan.corners, plan.is_placed = crs, [[corner.real, corner.imag] for corner in corners], True
    plan.save(update_fields=["crs", "corners", "is_placed"])
