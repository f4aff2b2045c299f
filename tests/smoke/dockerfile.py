"""Carries out the Dockerfile without Docker: a folder stands for the image's root.

Debian's packages go to the machine itself, so a package that the Dockerfile forgets is missed only on a
machine that lacks it. The image's user gets its number, but no account and no home.
"""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

from tests.smoke.pythons import pythons
from tests.support import ROOT

_ABSOLUTE_PATH = re.compile(r"(?<![^\s=:])/(?=\w)")
_USERADD = re.compile(r"useradd --uid (\d+) [^&]*?(\w+)\s*(?=&&|$)")
_SYSTEM_PATH = "/usr/sbin:/usr/bin:/sbin:/bin"


def instructions():
    text = (ROOT / "Dockerfile").read_text(encoding="utf-8").replace("\\\n", " ")
    return [line.split(maxsplit=1) for line in text.splitlines() if line.strip() and line[0] != "#"]


def _ignored(folder, names):
    patterns = (ROOT / ".dockerignore").read_text(encoding="utf-8").split()
    return {
        path.name
        for pattern in patterns
        for path in Path(folder).glob(pattern.removeprefix("**/"))
        if pattern.startswith("**/") or Path(folder) == ROOT
    }


class Image:
    def __init__(self, folder):
        self.root = folder / "image"
        self.stage = None
        for word, rest in instructions():
            match word:
                case "FROM":
                    self._start_stage(rest)
                case "COPY":
                    self._copy(*rest.split())
                case "RUN":
                    self._run(rest)
                case "ENV":
                    pairs = self._inside(rest).replace("$PATH", self.env["PATH"]).split()
                    self.env |= dict(pair.split("=", 1) for pair in pairs)
                case "USER":
                    self.user = int(rest)
                case "WORKDIR":
                    self.workdir = Path(self._inside(rest))
                case "CMD":
                    self.command = json.loads(rest)
                case "VOLUME" | "EXPOSE":
                    pass
                case _:
                    raise NotImplementedError(f"The replay does not know the instruction {word}.")

    def _inside(self, text):
        return _ABSOLUTE_PATH.sub(f"{self.root}/", text)

    def _start_stage(self, base):
        if self.root.exists():
            self.root.rename(self.root.with_name(self.stage))
        minor, self.stage = re.fullmatch(r"python:3\.(\d+)\S*(?: AS (\w+))?", base).groups()
        self.python = min(reversed(pythons()), key=lambda python: abs(python.version[1] - int(minor)))
        local = self.root / "usr" / "local"
        if self.python.prefix == Path("/usr"):
            (local / "bin").mkdir(parents=True)
        else:
            # A copy, because the image's user may not be able to read the original, as under /root.
            unneeded = shutil.ignore_patterns("site-packages", "test", "*.a", "*.opt-?.pyc")
            shutil.copytree(self.python.prefix / "lib", local / "lib", ignore=unneeded)
            (local / "bin").mkdir()
        shutil.copy(self.python.executable, local / "bin" / "python")
        self.env = {"PATH": f"{local}/bin:{_SYSTEM_PATH}", "LD_LIBRARY_PATH": f"{local}/lib"}
        self.user, self.workdir = 0, self.root

    def _copy(self, *words):
        *options, source, target = words
        if options:
            (option,) = options
            stage = self.root.with_name(option.removeprefix("--from="))
            shutil.copytree(f"{stage}{source}", self._inside(target), symlinks=True, copy_function=os.link)
        else:
            shutil.copytree(ROOT / source, self._inside(target), ignore=_ignored)

    def _run(self, command):
        if added := _USERADD.search(command):
            number, name = added.groups()
            command = re.sub(rf"(?<= -[og] ){name}\b", number, command.replace(added[0], "true "))
        # The machine's environment tells pip and apt where their packages are.
        env = os.environ | self.env | {"PYTHONPATH": "", "DEBIAN_FRONTEND": "noninteractive"}
        subprocess.run(
            ["sh", "-c", self._inside(command)], env=env, cwd=self.workdir, umask=0o022, check=True
        )
