"""File storage in which a file is whole or absent, even after a full disk or a power cut."""

import os
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from django.core.files import File
from django.core.files.storage import FileSystemStorage

DRAFT_PREFIX = ".draft-"
_DRAFT_LIFETIME = 24 * 3600


class WholeFileStorage(FileSystemStorage):
    def _save(self, name: str, content: "File[bytes]") -> str:
        target = Path(self.path(name))
        target.parent.mkdir(parents=True, exist_ok=True)
        descriptor, draft = tempfile.mkstemp(dir=target.parent, prefix=DRAFT_PREFIX)
        try:
            with os.fdopen(descriptor, "wb") as file:
                for chunk in content.chunks():
                    file.write(chunk.encode() if isinstance(chunk, str) else chunk)
                file.flush()
                os.fsync(file.fileno())
            Path(draft).replace(target)
        finally:
            Path(draft).unlink(missing_ok=True)
        return name


def remove_old_drafts(root: Path) -> None:
    """Those of processes that were killed while they wrote."""
    for draft in root.rglob(f"{DRAFT_PREFIX}*"):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > _DRAFT_LIFETIME:
                draft.unlink()
