"""How much of the disk an organisation uses."""

from contextlib import suppress
from dataclasses import dataclass

from django.core.files.storage import default_storage
from django.db import models
from django.db.models import Sum
from django.db.models.functions import Cast, Length

from noiseapp.accounts.models import Organisation
from noiseapp.privacy.references import paths_of
from noiseapp.privacy.rows import Belongings


@dataclass(frozen=True)
class Usage:
    organisation: Organisation
    projects: int
    binned: int
    cases: int
    files: int
    file_bytes: int
    database_bytes: int
    """The length of its texts, snapshots and results, before the database's compression and indexes."""

    @property
    def total_bytes(self) -> int:
        return self.file_bytes + self.database_bytes


def usage_of(organisation: Organisation) -> Usage:
    belongings = Belongings(Organisation.objects.filter(pk=organisation.pk))
    sizes = []
    for path in paths_of(belongings):
        with suppress(FileNotFoundError):
            sizes.append(default_storage.size(path))
    return Usage(
        organisation=organisation,
        projects=organisation.projects.filter(deleted_at=None).count(),
        binned=organisation.projects.exclude(deleted_at=None).count(),
        cases=organisation.reviews.count(),
        files=len(sizes),
        file_bytes=sum(sizes),
        database_bytes=_content_length(belongings),
    )


def _content_length(belongings: Belongings) -> int:
    total = 0
    for table in belongings.keys:
        sums = {
            f"length_{field.name}": Sum(
                Length(
                    Cast(field.name, models.TextField())
                    if isinstance(field, models.JSONField)
                    else field.name
                )
            )
            for field in table._meta.concrete_fields
            if isinstance(field, models.JSONField | models.TextField | models.BinaryField)
        }
        for rows in belongings.of(table) if sums else ():
            total += sum(filter(None, rows.aggregate(**sums).values()))
    return total
