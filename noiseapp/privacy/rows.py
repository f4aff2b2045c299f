"""All rows that belong to a row. They are found by the models' relations, so a new model needs no entry."""

from collections import deque
from collections.abc import Iterator
from typing import Any

from django.db import models
from django.db.models import QuerySet
from django.db.models.deletion import get_candidate_relations_to_delete

from noiseapp.jobs.models import Job
from noiseapp.reviews.models import CheckRun, Submission

Table = type[models.Model]
_BATCH = 5000
_OWNED_BY_THE_REFERRER = (Job, CheckRun)
"""A row with a one-to-one key to one of these owns it."""


class Belongings:
    """The rows of `roots`, and all that cannot exist without them. Only keys are loaded."""

    def __init__(self, *roots: QuerySet[Any]) -> None:
        self.keys: dict[Table, set[Any]] = {}
        waiting = deque((root.model, set(root.values_list("pk", flat=True))) for root in roots)
        while waiting:
            table, found = waiting.popleft()
            if new := found - self.keys.get(table, set()) - {None}:
                self.keys.setdefault(table, set()).update(new)
                for batch in _batches(new):
                    waiting += _neighbours(table, batch)

    def of(self, table: Table) -> Iterator[QuerySet[Any]]:
        """Its rows in that table, in batches."""
        for batch in _batches(self.keys.get(table, set())):
            yield table._base_manager.filter(pk__in=batch).order_by()

    def delete(self) -> None:
        """Within a transaction. It passes over PROTECT, and a case goes before its log, as the trigger asks.

        Foreign keys are checked when the transaction commits, so rows may refer to each other in a circle.
        """
        for table, keys in self.keys.items():
            for field in _keys_to(table):
                for batch in () if _belongs_by(field) else _batches(keys):
                    _referring(field, batch).update(**{field.name: None})
        for table in sorted(self.keys, key=lambda table: table is not Submission):
            for rows in self.of(table):
                rows._raw_delete(rows.db)


def _batches(keys: set[Any]) -> Iterator[list[Any]]:
    listed = list(keys)
    return (listed[start : start + _BATCH] for start in range(0, len(listed), _BATCH))


def _keys_to(table: Table) -> list[Any]:
    return [relation.field for relation in get_candidate_relations_to_delete(table._meta)]  # type: ignore[attr-defined]


def _belongs_by(field: Any) -> bool:
    # What was submitted is the authority's, and outlives the office that sent it.
    is_sender = field is Submission._meta.get_field("planner")
    return not is_sender and field.remote_field.on_delete is not models.SET_NULL


def _referring(field: Any, keys: list[Any]) -> QuerySet[Any]:
    return field.model._base_manager.filter(**{f"{field.name}__in": keys}).order_by()


def _neighbours(table: Table, keys: list[Any]) -> Iterator[tuple[Table, set[Any]]]:
    for field in filter(_belongs_by, _keys_to(table)):
        yield field.model, set(_referring(field, keys).values_list("pk", flat=True))
    for field in table._meta.concrete_fields:
        if field.one_to_one and field.related_model in _OWNED_BY_THE_REFERRER:
            owners = table._base_manager.filter(pk__in=keys)
            yield field.related_model, set(owners.values_list(field.attname, flat=True))


def without_owner(rows: QuerySet[Any]) -> QuerySet[Any]:
    """Those of the jobs or check runs that no row has as its own any more."""
    for field in _keys_to(rows.model):
        if field.model is not rows.model:
            rows = rows.exclude(
                pk__in=field.model._base_manager.exclude(**{field.name: None}).values(field.name)
            )
    return rows
