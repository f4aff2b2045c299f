"""The second half of an erasure: files leave the disk, and SQLite forgets what was deleted.

Each step can be repeated. A `Sweep` row stays until all have succeeded.
"""

import logging
import time
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from uuid import UUID

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import DatabaseError, connection, transaction
from django.utils import timezone

from noiseapp.accounts.models import Organisation
from noiseapp.privacy.models import Sweep
from noiseapp.privacy.references import all_named_paths, referenced_checksums
from noiseapp.projects.holds import HOLD_LIFETIME, lock_files
from noiseapp.projects.models import FileHold, StoredFile
from noiseapp.scratch import remove_abandoned

logger = logging.getLogger(__name__)

_SHARED_FOLDERS = ("exports", "imports", "terrain-uploads")
_CHECKPOINT_PATIENCE_MS = 3000


def finish_erasures() -> None:
    """What cannot be done now is left for the next call."""
    sweeps = list(Sweep.objects.order_by("pk"))
    if not sweeps:
        return
    unfinished: set[UUID | None] = set()
    for owner in {sweep.organisation for sweep in sweeps}:
        try:
            _delete(path for sweep in sweeps if sweep.organisation == owner for path in sweep.paths)
            if owner is not None and not remove_unused_files(owner):
                unfinished.add(owner)
        except (OSError, DatabaseError):
            logger.exception("erased files are still on the disk")
            unfinished.add(owner)
    handled = Sweep.objects.filter(pk__in=[sweep.pk for sweep in sweeps])
    try:
        if not all(sweep.compacted for sweep in sweeps) and _compact_database():
            handled.update(compacted=True)
        remove_abandoned()
        remove_unnamed_files(sweep.organisation for sweep in sweeps if sweep.organisation)
        waiting = [sweep.pk for sweep in sweeps if sweep.organisation in unfinished]
        handled.filter(compacted=True).exclude(pk__in=waiting).delete()
    except (OSError, DatabaseError):
        logger.exception("an erasure is not finished")


def remove_unused_files(organisation_id: UUID, *, stored_before: datetime | None = None) -> bool:
    """False if one had to stay because a request or job holds it."""
    files = StoredFile.objects.filter(organisation=organisation_id)
    if stored_before is not None:
        files = files.filter(created_at__lt=stored_before)
    # Looking first without the lock spares writers the wait where there is nothing to remove.
    stored = set(files.values_list("sha256", flat=True))
    if not stored or stored <= referenced_checksums(organisation_id):
        return True
    with transaction.atomic():
        lock_files(organisation_id, exclusive=True)
        holds = FileHold.objects.filter(organisation=organisation_id)
        holds.filter(created_at__lt=timezone.now() - HOLD_LIFETIME).delete()
        # Holds are read first: one that ends after this has left its reference for the search to find.
        held = set(holds.values_list("sha256", flat=True))
        unused = stored - referenced_checksums(organisation_id)
        doomed = files.filter(sha256__in=unused - held)
        sweep = Sweep.objects.create(paths=list(doomed.values_list("path", flat=True)), compacted=True)
        doomed.delete()
    _delete(sweep.paths)
    sweep.delete()
    return not unused & held


def remove_unnamed_files(organisation_ids: Iterable[UUID], *, older_than: float = 0) -> None:
    """What crashed or cancelled work left without a row. A young file may be about to get its row."""
    root, owners = Path(settings.MEDIA_ROOT), set(organisation_ids)
    limit = time.time() - max(older_than, HOLD_LIFETIME.total_seconds())
    gone = owners - set(Organisation.objects.values_list("pk", flat=True))
    limits = dict.fromkeys(_SHARED_FOLDERS, limit)
    limits |= {f"organisations/{owner}": time.time() if owner in gone else limit for owner in owners}
    named = all_named_paths()
    for folder, before in limits.items():
        for file in (root / folder).glob("*"):
            with suppress(FileNotFoundError):
                if f"{folder}/{file.name}" not in named and file.is_file() and file.stat().st_mtime <= before:
                    file.unlink()
    for owner in gone:
        with suppress(FileNotFoundError):
            (root / "organisations" / str(owner)).rmdir()


def _delete(paths: Iterable[str]) -> None:
    for path in paths:
        default_storage.delete(path)


def _compact_database() -> bool:
    """Old text stays in SQLite's free pages and write-ahead log until both are written anew."""
    if connection.vendor != "sqlite":
        return True
    if connection.in_atomic_block:
        return False
    with connection.cursor() as cursor:
        (patience,) = cursor.execute("PRAGMA busy_timeout").fetchone()

        def empty_the_log() -> bool:
            # Writers wait while this waits for readers, and a backup reads for minutes.
            cursor.execute(f"PRAGMA busy_timeout = {_CHECKPOINT_PATIENCE_MS}")
            try:
                return not cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]
            finally:
                cursor.execute(f"PRAGMA busy_timeout = {patience}")

        # Tried first as well, or each attempt during a backup would add the whole database to the log.
        if not empty_the_log():
            return False
        cursor.execute("VACUUM")
        return empty_the_log()
