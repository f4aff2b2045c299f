"""A stored project as the one immutable document that calculations and reports work from."""

from django.db import transaction

import calc.project
from noiseapp.projects import storage
from noiseapp.projects.models import Project

_STATE = [
    "name",
    "crs",
    "revision",
    "checksum",
    "annex_checksum",
    "updated_at",
    "updated_by_id",
    "deleted_at",
]


def snapshot(project: Project) -> calc.project.Project:
    """The project as it is now. The row's revision and checksums are refreshed to match it."""
    project.refresh_from_db(fields=_STATE)
    data = storage.read(project)
    if Project.objects.filter(pk=project.pk, revision=project.revision).exists():
        return calc.project.Project.model_validate(data)
    # Someone wrote between the queries, so the rows may be of two states.
    with transaction.atomic():
        return locked_snapshot(project)


def locked_snapshot(project: Project) -> calc.project.Project:
    """As `snapshot`, and other writers wait until the surrounding transaction ends."""
    lock(project)
    return calc.project.Project.model_validate(storage.read(project))


def lock(project: Project) -> None:
    # SQLite ignores the row lock; its transactions take the database's write lock as they begin.
    project.refresh_from_db(fields=_STATE, from_queryset=Project.objects.select_for_update(no_key=True))
