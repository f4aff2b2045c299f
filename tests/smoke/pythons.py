"""The Pythons on this machine: those on the PATH, and those that pyenv or uv keep."""

import os
import re
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

_DESCRIBE = "import ensurepip, sys; print(sys.version_info[3], *sys.version_info[:3], sys.base_prefix)"


@dataclass(frozen=True, order=True)
class Python:
    version: tuple[int, ...]
    prefix: Path

    @property
    def name(self):
        return "python{}.{}".format(*self.version)

    @property
    def executable(self):
        return self.prefix / "bin" / self.name


def pythons():
    """The final releases that can make a venv, oldest first."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    prefixes = [
        Path(sys.base_prefix),
        *pyenv.glob("versions/*"),
        *Path.home().glob(".local/share/uv/python/*"),
    ]
    folders = {prefix / "bin" for prefix in prefixes} | {Path(folder) for folder in os.get_exec_path()}
    found = set()
    for path in (path for folder in folders for path in folder.glob("python3.*")):
        if re.fullmatch(r"python3\.\d\d", path.name):
            # pyenv has a shim for each version, which fails unless that version is chosen.
            with suppress(subprocess.CalledProcessError):
                said = subprocess.run([path, "-c", _DESCRIBE], check=True, capture_output=True, text=True)
                level, *version, prefix = said.stdout.strip().split(" ", 4)
                if level == "final":
                    found.add(Python(tuple(map(int, version)), Path(prefix)))
    return sorted(found)
