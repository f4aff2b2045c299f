"""Keeps the removal of unused files away from a file that is just coming into use.

Storing a file and saving the row that refers to it are two transactions. Between them a hold stands in for
the row. Whoever takes a hold or names a stored file shares a lock that the removal needs for itself.
"""

import logging
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import timedelta

from django.db import DatabaseError, InterfaceError, connection, transaction

from noiseapp.projects.models import FileHold

logger = logging.getLogger(__name__)

HOLD_LIFETIME = timedelta(hours=1)
"""After that, its process counts as dead."""


@dataclass
class _Work:
    id: uuid.UUID = field(default_factory=uuid.uuid4)
    holds_files: bool = False


_work: ContextVar[_Work | None] = ContextVar("work", default=None)


@contextmanager
def holding_stored_files() -> Iterator[None]:
    """What the block stores stays until the block ends. Every request and every job runs in one."""
    work = _Work()
    earlier = _work.set(work)
    try:
        yield
    finally:
        _work.reset(earlier)
        if work.holds_files:
            try:
                FileHold.objects.filter(work=work.id).delete()
            except (DatabaseError, InterfaceError):
                logger.warning("file holds are left to expire")


@transaction.atomic
def hold(organisation_id: uuid.UUID, sha256: str) -> None:
    lock_files(organisation_id)
    if work := _work.get():
        FileHold.objects.create(organisation_id=organisation_id, sha256=sha256, work=work.id)
        work.holds_files = True


def lock_files(organisation_id: uuid.UUID, *, exclusive: bool = False) -> None:
    """Until the transaction ends. SQLite's transactions exclude each other anyway."""
    if connection.vendor == "postgresql":
        function = "pg_advisory_xact_lock" if exclusive else "pg_advisory_xact_lock_shared"
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {function}(%s)", [organisation_id.int >> 65])
