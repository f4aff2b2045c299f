"""Every write to a project. Each is validated as a whole project file, and is all or nothing."""

from collections.abc import Callable, Iterable
from typing import Any

from django.db import transaction
from django.utils import timezone

import calc.project
from calc.project import FORMAT_NAME, FORMAT_VERSION
from calc.project_file import annex_checksum, checksum, dump_project, parse_project
from noiseapp.accounts.models import Organisation, User
from noiseapp.errors import Conflict
from noiseapp.projects import storage
from noiseapp.projects.changes import Change, apply_to, parse_changes
from noiseapp.projects.files import named_files, require_files
from noiseapp.projects.models import Project
from noiseapp.projects.snapshots import locked_snapshot, snapshot


def empty_document(name: str, crs: str | None, kind: str | None = None) -> calc.project.Project:
    settings = {"legal_basis": "section_22"} if kind == "commercial" else {}
    envelope = {"format": FORMAT_NAME, "version": FORMAT_VERSION}
    return parse_project({**envelope, "name": name, "crs": crs, "kind": kind, "settings": settings})


@transaction.atomic
def create_project(
    *,
    organisation: Organisation,
    user: User | None,
    document: calc.project.Project,
    variant_of: Project | None = None,
) -> Project:
    require_files(organisation, document)
    project = Project.objects.create(organisation=organisation, variant_of=variant_of)
    _save(project, user, {}, dump_project(document), document)
    return project


def copy_project(
    *, project: Project, user: User | None, name: str, document: calc.project.Project | None = None
) -> Project:
    """A variant of `project`, with its content or with `document`."""
    renamed = parse_project(dump_project(document or snapshot(project)) | {"name": name})
    original = project.variant_of or project
    return create_project(organisation=project.organisation, user=user, document=renamed, variant_of=original)


@transaction.atomic
def edit_project(
    *, project: Project, user: User | None, edit: Callable[[storage.Data], object]
) -> calc.project.Project:
    """Let `edit` change the dumped project in place while other writers wait, and store the outcome."""
    stored = locked_snapshot(project)
    if project.deleted_at is not None:
        raise Conflict("Das Projekt wurde inzwischen gelöscht. Es lässt sich im Papierkorb wiederherstellen.")
    data = dump_project(stored)
    edit(data)
    document = parse_project(data)
    if named_files(document) != named_files(stored):
        require_files(project.organisation_id, document)
    old, new = dump_project(stored), dump_project(document)
    if new != old:
        _save(project, user, old, new, document)
    return document


def apply_changes(
    *, project: Project, user: User | None, changes: Iterable[Change | dict[str, Any]]
) -> calc.project.Project:
    """Raises Conflict if an object is no longer as its change's `before` says."""
    parsed = parse_changes(list(changes))
    return edit_project(project=project, user=user, edit=lambda data: apply_to(data, parsed))


def require_revision(project: Project, revision: int) -> None:
    if project.revision != revision:
        raise Conflict(
            f"Das Projekt wurde inzwischen geändert (Stand {project.revision} statt {revision}). "
            "Ihre Änderung ist nicht gespeichert."
        )


def delete_project(*, project: Project) -> None:
    """Move it to the bin, from where `restore_project` brings it back whole."""
    project.deleted_at = timezone.now()
    project.save(update_fields=["deleted_at"])


def restore_project(*, project: Project) -> None:
    project.deleted_at = None
    project.save(update_fields=["deleted_at"])


def _save(
    project: Project, user: User | None, old: storage.Data, new: storage.Data, document: calc.project.Project
) -> None:
    storage.write(project, old, new)
    project.name, project.search_name = document.name, document.name.casefold()
    project.crs, project.checksum = document.crs or "", checksum(document)
    project.annex_checksum = annex_checksum(document)
    project.revision += 1
    project.updated_by = user
    project.save(
        update_fields=[
            *("name", "search_name", "crs", "checksum", "annex_checksum"),
            *("revision", "updated_by", "updated_at"),
        ]
    )
