"""A project's georeferenced plans."""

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


def plans_of(project: Project) -> QuerySet[Plan]:
    """Its own, and those of the project that it is a variant of."""
    owners = [project.pk, project.variant_of_id]
    return Plan.objects.filter(project__in=owners, project__organisation=project.organisation_id)


def add_plan(*, project: Project, files: Sequence[UploadedFile]) -> Plan:
    from noiseapp.maps.plan_files import MAX_PLAN_BYTES, read_plan

    if project.plans.count() >= MAX_PLANS:
        raise InputError(f"Das Projekt hat schon {MAX_PLANS} Pläne. Entfernen Sie zuerst einen.")
    if sum(file.size or 0 for file in files) > MAX_PLAN_BYTES:
        raise InputError(f"Ein Plan darf höchstens {MAX_PLAN_BYTES >> 20} MB groß sein.")
    document = snapshot(project)
    picture = read_plan(
        {file.name or "": file.read() for file in files}, document.crs, point_of_site(document)
    )
    return project.plans.create(
        name=picture.name,
        crs=document.crs or "",
        corners=picture.corners.tolist(),
        sha256=store_file(project.organisation_id, picture.webp),
    )


def corners_in(plan: Plan, crs: str) -> list[list[float]]:
    """A plan follows its project into another coordinate system."""
    return transform_points(plan.corners, plan.crs, crs).xy.tolist() if plan.crs and crs else plan.corners
