"""Scratch folders that do not outlive a killed process for long.

The owner holds a lock on a file in its folder. The system drops the lock when the owner dies, so a folder
whose lock can be taken is abandoned. Unlike a process id, that also holds between containers.
"""

import os
import shutil
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from django.conf import settings

if sys.platform != "win32":
    import fcntl

_PREFIX = ".noiseapp-scratch-"
_UNLOCKED_PREFIX = ".work-"
"""Of a folder that is not locked yet, and of all those of release 1."""
_UNLOCKED_LIFETIME = 24 * 3600


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    folder = Path(tempfile.mkdtemp(prefix=_UNLOCKED_PREFIX, dir=parent))
    try:
        with (folder / "lock").open("wb") as lock:
            if sys.platform != "win32":
                with suppress(OSError):  # a file system without locks, where the folder's age must do
                    fcntl.flock(lock, fcntl.LOCK_EX)
                    folder = folder.rename(parent / folder.name.replace(_UNLOCKED_PREFIX, _PREFIX))
            (folder / "files").mkdir()
            yield folder / "files"
    finally:
        shutil.rmtree(folder, ignore_errors=True)


class _TempDir:
    """Once started, it sends this process's temporary files, also those of libraries, to a scratch folder."""

    def __init__(self) -> None:
        self.parent: Path | None = None
        self._folder: Path | None = None
        self._stack = ExitStack()
        self._guard = threading.Lock()

    def start(self) -> None:
        with suppress(OSError):
            self.parent = Path(tempfile.gettempdir())
        remove_abandoned()
        self.renew()

    def renew(self, **_: object) -> None:
        """The system may clear its temporary folder under a process that has been idle for days."""
        with self._guard:
            folder = self._folder
            if self.parent is None or (folder and folder.exists() and folder.with_name("lock").exists()):
                return
            self._stack.close()
            self._folder, tempfile.tempdir = None, str(self.parent)
            with suppress(OSError):  # a full disk must not keep the server from saying so
                self._folder = self._stack.enter_context(scratch_folder(self.parent))
                tempfile.tempdir = str(self._folder)

    def stop(self) -> None:
        with self._guard:
            self._stack.close()
            self.parent = self._folder = tempfile.tempdir = None


temp_dir = _TempDir()


def remove_abandoned() -> None:
    for parent in filter(None, (settings.DATA_DIR, temp_dir.parent)):
        for folder in parent.glob(f"{_PREFIX}*"):
            with suppress(OSError):
                _remove_unless_locked(folder)
    for folder in settings.DATA_DIR.glob(f"{_UNLOCKED_PREFIX}*"):
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > _UNLOCKED_LIFETIME:
                shutil.rmtree(folder)


def _remove_unless_locked(folder: Path) -> None:
    if sys.platform != "win32" and not folder.is_symlink() and folder.stat().st_uid == os.geteuid():
        with (folder / "lock").open("ab") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            shutil.rmtree(folder)
