"""Edits that state what they expect to find, so that nobody overwrites a colleague unawares."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

import calc.project
from calc.basics.errors import InputError, Problem
from calc.project_file import dump_project
from noiseapp.errors import Conflict
from noiseapp.projects.storage import Data

COLLECTIONS: dict[str, type[BaseModel]] = {
    key: arguments[0]
    for key, field in calc.project.Project.model_fields.items()
    if Ellipsis in (arguments := get_args(field.annotation)) and "id" in arguments[0].model_fields
}
"""The project file's lists whose objects have an id, with their type."""

_ENVELOPE = ("format", "version")
_CHANGED = "Das wurde inzwischen an anderer Stelle geändert. Ihre Änderung ist nicht gespeichert."
_DELETED = "Das Objekt gibt es nicht mehr. Ihre Änderung ist nicht gespeichert."


@dataclass(frozen=True)
class Change:
    """Of the object `id` in a list, or with no `id` of a whole top-level key. None stands for absent."""

    collection: str
    id: str | None
    before: Any
    after: Any
    index: int | None = None
    """Where an added object goes; by default to the end."""


def parse_changes(data: Any) -> list[Change]:
    if not isinstance(data, list | tuple):
        raise InputError("Die Änderungen (changes) müssen eine Liste sein.")
    return [item if isinstance(item, Change) else _parse_change(item) for item in data]


def changes_between(old: calc.project.Project, new: calc.project.Project) -> list[Change]:
    """What turns `old` into `new`, object by object. The order within a list is not compared."""
    before, after = dump_project(old), dump_project(new)
    changes = []
    for key in calc.project.Project.model_fields:
        if key in COLLECTIONS:
            was, now = ({item["id"]: item for item in data.get(key, [])} for data in (before, after))
            changes += [Change(key, name, was.get(name), now.get(name)) for name in was | now]
        else:
            changes.append(Change(key, None, before.get(key), after.get(key)))
    return [change for change in changes if change.before != change.after]


def apply_to(data: Data, changes: Iterable[Change]) -> None:
    """Change a dumped project in place, or raise Conflict. The outcome is not validated."""
    conflicts = []
    positions: dict[str, dict[str, int]] = {}
    for change in changes:
        key = change.collection
        if change.id is None:
            positions.pop(key, None)
            conflict = _replace_key(data, change)
        else:
            if not isinstance(data.setdefault(key, []), list):
                raise InputError(Problem("Erwartet wird eine Liste.", key))
            conflict = _change_object(data[key], change, positions.setdefault(key, {}))
        if conflict:
            conflicts.append(Problem(conflict, key, change.id))
    if conflicts:
        raise Conflict(conflicts)
    for key in positions:
        data[key] = [item for item in data[key] if item is not None]


def _parse_change(item: Any) -> Change:
    if not isinstance(item, dict) or item.keys() - {"collection", "id", "before", "after", "index"}:
        raise InputError("Eine Änderung ist ein Objekt mit collection, id, before, after und index.")
    collection, name, index = item.get("collection"), item.get("id"), item.get("index")
    if (
        not isinstance(collection, str)
        or collection not in calc.project.Project.model_fields
        or collection in _ENVELOPE
    ):
        raise InputError(f"Einen änderbaren Teil (collection) {collection!a:.60} hat ein Projekt nicht.")
    if name is not None and not (isinstance(name, str) and collection in COLLECTIONS):
        raise InputError(Problem("Die Kennung (id) der Änderung passt nicht zu diesem Teil.", collection))
    if index is not None and (not isinstance(index, int) or index < 0):
        raise InputError(Problem("Die Stelle (index) muss eine ganze Zahl ab 0 sein.", collection, name))
    return Change(collection, name, item.get("before"), item.get("after"), index)


def _replace_key(data: Data, change: Change) -> str | None:
    key = change.collection
    if isinstance(data.get(key), list):
        data[key] = [item for item in data[key] if item is not None]
    if not _same(key, data.get(key), change.before):
        return _CHANGED
    data[key] = change.after
    if change.after is None and not calc.project.Project.model_fields[key].is_required():
        del data[key]
    return None


def _change_object(objects: list[Any], change: Change, positions: dict[str, int]) -> str | None:
    """A deleted object leaves None behind, so that `positions`, an index by id, stays true."""
    if not positions:
        positions.update((_id_of(item), at) for at, item in enumerate(objects) if item is not None)
    if change.before is None:
        if change.id in positions:
            return "Die Kennung (id) ist schon vergeben."
        if change.after is not None and change.index is not None:
            present = [item for item in objects if item is not None]
            objects[:] = [*present[: change.index], change.after, *present[change.index :]]
            positions.clear()
        elif change.after is not None:
            positions[_id_of(change.after)] = len(objects)
            objects.append(change.after)
        return None
    at = positions.get(str(change.id))
    if at is None:
        return _DELETED
    if not _same(change.collection, [objects[at]], [change.before]):
        return _CHANGED
    del positions[str(change.id)]
    objects[at] = change.after
    if change.after is not None:
        positions.setdefault(_id_of(change.after), at)
    return None


def _id_of(item: Any) -> str:
    return str(item.get("id")) if isinstance(item, dict) else ""


def _same(key: str, stored: Any, expected: Any) -> bool:
    """Whether two values of a top-level key mean the same, although one may leave out defaults."""
    if stored == expected:
        return True
    envelope = {"format": "noiseapp-project", "version": 1, "name": "", "crs": None}
    try:
        first, second = (
            calc.project.Project.model_validate(envelope | ({} if value is None else {key: value}))
            for value in (stored, expected)
        )
    except ValidationError:
        return False
    return first == second
