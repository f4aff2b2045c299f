"""Which files rows refer to: an organisation's by their SHA-256, the others by their path."""

import re
from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.apps import apps
from django.db import models
from django.db.models import QuerySet
from django.db.models.functions import Cast

from noiseapp.accounts.models import Organisation
from noiseapp.maps.models import TerrainUpload
from noiseapp.privacy.rows import Belongings, Table
from noiseapp.projects.models import Entry, FileHold, StoredFile

_SHA256_IN_JSON = re.compile(r'"([0-9a-f]{64})"')


def referenced_checksums(organisation_id: UUID) -> set[str]:
    """Every column that can hold one is searched, so that a new model's files are safe without an entry."""
    belongings = Belongings(Organisation.objects.filter(pk=organisation_id))
    found: set[str] = set()
    for table in belongings.keys:
        # The objects in a project's lists are by far the most rows, and the format gives them no file.
        if table not in (StoredFile, FileHold) and not issubclass(table, Entry):
            for rows in belongings.of(table):
                found.update(_checksums(rows))
    return found


def _checksums(rows: QuerySet[Any]) -> Iterator[str]:
    for field in rows.model._meta.concrete_fields:
        if isinstance(field, models.JSONField):
            for text in rows.values_list(Cast(field.name, models.TextField()), flat=True).iterator(20):
                yield from _SHA256_IN_JSON.findall(text or "")
        elif isinstance(field, models.CharField) and field.max_length == 64:
            yield from rows.values_list(field.name, flat=True)


def paths_of(belongings: Belongings) -> list[str]:
    return sorted(
        {path for table in belongings.keys for rows in belongings.of(table) for path in _paths(rows)}
    )


def all_named_paths() -> set[str]:
    tables: list[Table] = [table for table in apps.get_models() if table.__module__.startswith("noiseapp.")]
    return {path for table in tables for path in _paths(table._base_manager.all())}


def _paths(rows: QuerySet[Any]) -> Iterator[str]:
    """A model names a file in the storage by a FileField, or by a column `path`."""
    for field in rows.model._meta.concrete_fields:
        if isinstance(field, models.FileField) or field.name == "path":
            yield from filter(None, rows.values_list(field.name, flat=True))
    if rows.model is TerrainUpload:
        yield from (path for files in rows.values_list("files", flat=True) for _, path in files)
