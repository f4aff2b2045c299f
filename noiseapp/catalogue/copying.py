"""A catalogue type goes into a project as a copy, so that editing the catalogue never changes a result."""

from collections.abc import Sequence

import calc.project
from noiseapp.accounts.models import User
from noiseapp.catalogue.listing import Entry
from noiseapp.catalogue.services import unused_id
from noiseapp.projects.changes import Change
from noiseapp.projects.models import Project
from noiseapp.projects.services import apply_changes
from noiseapp.projects.snapshots import snapshot


def type_changes(
    document: calc.project.Project, entry: Entry, pending: Sequence[Change] = ()
) -> tuple[str, list[Change]]:
    """The type's id in the project, and what adds it and its data sheets after the `pending` changes."""

    def present(collection: str) -> list[dict[str, object]]:
        stored = [item.model_dump(mode="json") for item in getattr(document, collection)]
        return stored + [change.after for change in pending if change.collection == collection]

    types, attachments, changes = present("turbine_types"), present("attachments"), []
    data = entry.data
    id = next((str(other["id"]) for other in types if other == data | {"id": other["id"]}), None)
    if id is None:
        id = unused_id(entry.turbine_type.id, {str(other["id"]) for other in types})
        changes.append(Change("turbine_types", id, None, data | {"id": id}))
    for sheet in entry.data_sheets:
        if all(attachment.get("sha256") != sheet.sha256 for attachment in attachments):
            name = unused_id(f"Datenblatt {sheet.sha256[:8]}", {str(other["id"]) for other in attachments})
            attachment = {
                "id": name,
                "kind": "data_sheet",
                "file": f"datenblaetter/{sheet.sha256[:8]}-{sheet.filename}",
                "sha256": sheet.sha256,
                "caption": f"{entry.label[:170]}: {sheet.filename}",
            }
            changes.append(Change("attachments", name, None, attachment))
    return id, changes


def add_to_project(*, project: Project, user: User, entry: Entry) -> str:
    id, changes = type_changes(snapshot(project), entry)
    apply_changes(project=project, user=user, changes=changes)
    return id
