"""Between rows and the project file's content. The number of queries does not depend on its size."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from django.db.models import QuerySet

from noiseapp.projects import models

Data = dict[str, Any]

_TABLES: dict[str, type[models.ProjectEntry]] = {
    "turbine_types": models.TurbineType,
    "turbines": models.Turbine,
    "receivers": models.Receiver,
    "sources": models.Source,
    "buildings": models.Building,
    "barriers": models.Barrier,
    "ground_zones": models.GroundZone,
}
_ON_THE_PROJECT_ROW = ("name", "crs")
_REFERENCES = ("type", "day_mode", "night_mode")
_DELETE_BATCH = 10_000


def read(project: models.Project) -> Data:
    data: Data = {"name": project.name, "crs": project.crs or None}
    data.update(project.sections.values_list("key", "content"))
    for collection, table in _TABLES.items():
        references = _REFERENCES if table is models.Turbine else ()
        data[collection] = list(_objects(_rows(table, project), {key: f"{key}__key" for key in references}))
    modes = defaultdict(list)
    for mode in _objects(_modes(project), {"owner": "turbine_type__key"}):
        modes[mode.pop("owner")].append(mode)
    for turbine_type in data["turbine_types"]:
        turbine_type["modes"] = modes[turbine_type["id"]]
    return data


def write(project: models.Project, old: Data, new: Data) -> None:
    """Write what differs between two dumped projects, but for the project's own row."""
    changed = {key for key in old.keys() | new.keys() if old.get(key) != new.get(key)}
    _write_sections(project, new, changed - {*_TABLES, *_ON_THE_PROJECT_ROW})
    tables = [collection for collection in _TABLES if collection in changed]
    # Rows are written before those that refer to them, and deleted after them.
    deletions: list[tuple[type[models.Entry], list[int]]] = []
    for collection in tables:
        before, after = old.get(collection, []), new.get(collection, [])
        deletions.append((_TABLES[collection], _write_list(project, _TABLES[collection], before, after)))
        if collection == "turbine_types":
            deletions.append((models.OperatingMode, _write_modes(project, before, after)))
    for table, ids in reversed(deletions):
        for start in range(0, len(ids), _DELETE_BATCH):
            table._default_manager.filter(pk__in=ids[start : start + _DELETE_BATCH]).delete()


@cache
def _columns(table: type[models.Entry]) -> tuple[str, ...]:
    """The keys of the project file that are plain columns of `table`."""
    common = ("id", "key", "position", "details")
    return tuple(f.name for f in table._meta.fields if f.name not in common and not f.is_relation)


def _rows(table: type[models.ProjectEntry], project: models.Project) -> QuerySet[Any]:
    return table._default_manager.filter(project=project)


def _modes(project: models.Project) -> QuerySet[models.OperatingMode]:
    return models.OperatingMode.objects.filter(turbine_type__project=project)


def _mode_ids(project: models.Project) -> dict[tuple[str, str], int]:
    rows = _modes(project).values_list("turbine_type__key", "key", "pk")
    return {(owner, key): pk for owner, key, pk in rows}


def _type_ids(project: models.Project) -> dict[str, int]:
    return dict(_rows(models.TurbineType, project).values_list("key", "pk"))


def _objects(rows: QuerySet[Any], lookups: dict[str, str]) -> Iterator[Data]:
    table: type = rows.model
    lookups = {"id": "key", **{column: column for column in _columns(table)}, **lookups}
    for details, *values in rows.order_by("position").values_list("details", *lookups.values()):
        yield dict(zip(lookups, values, strict=True)) | details


def _row(table: type[models.Entry], content: Data, position: int, **relations: Any) -> models.Entry:
    columns = {column: content.get(column) for column in _columns(table)}
    # A turbine without a type may still name modes. They refer to no row, and so stay in `details`.
    resolved = [key for key in _REFERENCES if relations.get(f"{key}_id")]
    elsewhere = {"id", "modes", *resolved, *columns}
    details = {key: value for key, value in content.items() if key not in elsewhere}
    return table(key=content["id"], position=position, details=details, **columns, **relations)


def _upsert(table: type[Any], rows: list[Any], owner: str) -> None:
    updated = [field.name for field in table._meta.fields if field.name not in ("id", "key", owner)]
    table.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=[owner, "key"], update_fields=updated
    )


def _write_sections(project: models.Project, new: Data, keys: set[str]) -> None:
    rows = [models.Section(project=project, key=key, content=new[key]) for key in keys if key in new]
    _upsert(models.Section, rows, "project")
    if gone := keys - new.keys():
        project.sections.filter(key__in=gone).delete()


def _write_list(
    project: models.Project, table: type[models.ProjectEntry], before: list[Data], after: list[Data]
) -> list[int]:
    """Write the new and changed objects, and return the primary keys of those that are gone."""
    stored = {key: (pk, at) for key, pk, at in _rows(table, project).values_list("key", "pk", "position")}
    previous = {content["id"]: content for content in before}
    relations = _turbine_relations(project) if table is models.Turbine else lambda content: {}
    rows, position = [], -1
    for content in after:
        # Keeping a position wherever the order allows spares the other rows when one is deleted.
        _, stored_position = stored.pop(content["id"], (None, -1))
        position = max(position + 1, stored_position)
        if position != stored_position or content != previous.get(content["id"]):
            rows.append(_row(table, content, position, project=project, **relations(content)))
    _upsert(table, rows, "project")
    return [pk for pk, _ in stored.values()]


def _turbine_relations(project: models.Project) -> Callable[[Data], Data]:
    types, modes = _type_ids(project), _mode_ids(project)

    def relations(turbine: Data) -> Data:
        ids = {f"{key}_id": modes.get((turbine["type"], turbine[key])) for key in ("day_mode", "night_mode")}
        return {"type_id": types.get(turbine["type"]), **ids}

    return relations


def _write_modes(project: models.Project, before: list[Data], after: list[Data]) -> list[int]:
    types, stored = _type_ids(project), _mode_ids(project)
    previous = {turbine_type["id"]: turbine_type["modes"] for turbine_type in before}
    rows = []
    for turbine_type in after:
        owner, modes = turbine_type["id"], turbine_type["modes"]
        unchanged = modes == previous.get(owner)
        for position, mode in enumerate(modes):
            stored.pop((owner, mode["id"]), None)
            if not unchanged:
                rows.append(_row(models.OperatingMode, mode, position, turbine_type_id=types[owner]))
    _upsert(models.OperatingMode, rows, "turbine_type")
    return list(stored.values())
