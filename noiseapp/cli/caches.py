"""Where numba, matplotlib, fontconfig and ezdxf keep their caches when the home folder will not do."""

import atexit
import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from calc.basics.private_folders import is_private
from noiseapp.data_dir import data_dir


def settle_caches() -> None:
    """Call it before those libraries are imported. It changes nothing for a user with an ordinary home."""
    try:
        Path.home()
    except RuntimeError:
        # Libraries cope with a home that they cannot write, but not with a user who has none.
        os.environ["HOME"] = "/nonexistent"
    if _is_usable(_home_folder("XDG_CACHE_HOME", ".cache")):
        return
    folder = _in_data_dir() or _temporary()
    if folder is None:
        return
    os.environ["XDG_CACHE_HOME"] = str(folder)
    os.environ.setdefault("MPLCONFIGDIR", str(folder / "matplotlib"))
    # ezdxf fails on a folder of settings that it may not look into.
    if not os.access(_home_folder("XDG_CONFIG_HOME", ".config"), os.R_OK | os.X_OK):
        os.environ["XDG_CONFIG_HOME"] = str(folder)


def _home_folder(variable: str, default: str) -> Path:
    return Path(os.environ.get(variable) or Path.home() / default)


def _is_usable(folder: Path) -> bool:
    if not folder.is_absolute():
        return False
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        return os.access(folder, os.W_OK | os.X_OK) and is_private(folder)
    except OSError:
        return False


def _in_data_dir() -> Path | None:
    with suppress(OSError):
        if os.environ.get("NOISEAPP_DATA_DIR") and _is_usable(folder := data_dir() / "cache"):
            return folder
    return None


def _temporary() -> Path | None:
    try:
        folder = tempfile.mkdtemp(prefix="noiseapp-cache-")
    except OSError:
        return None
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
