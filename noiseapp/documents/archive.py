"""A project with its terrain and attachments, as one ZIP archive."""

import shutil
import tempfile
import zipfile
from pathlib import Path, PurePosixPath
from typing import IO
from unicodedata import normalize

from django.http import FileResponse

import calc.project
from calc.basics.archives import Archive
from calc.basics.errors import InputError
from calc.basics.limits import MAX_PROJECT_BYTES
from calc.project_file import project_json, read_project
from noiseapp.projects.files import Owner, download_name, named_files, open_file, require_distinct_names

_SUFFIX = ".project.json"


def write_archive(organisation: Owner, document: calc.project.Project, target: IO[bytes]) -> None:
    """Unpacked, it is a folder that the command line works on."""
    files = {_posix(file.name): file.sha256 or "" for file in named_files(document)}
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(download_name(document.name, _SUFFIX), project_json(document))
        for name, sha256 in files.items():
            with open_file(organisation, sha256) as file, archive.open(name, "w", force_zip64=True) as member:
                shutil.copyfileobj(file, member)


def archive_response(organisation: Owner, document: calc.project.Project) -> FileResponse:
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    write_archive(organisation, document, file)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=download_name(document.name, ".zip"))


def unpack_archive(source: IO[bytes], folder: Path) -> calc.project.Project:
    """Read the project, and put the files that it names into `folder`, with the terrain's side files."""
    with Archive(source) as archive:
        project_file = _project_file(archive.names)
        if archive.size(str(project_file)) > MAX_PROJECT_BYTES:
            raise InputError(f"Die Projektdatei im Archiv ist größer als {MAX_PROJECT_BYTES // 2**20} MB.")
        document = read_project(archive.read(str(project_file)))
        require_distinct_names(document)
        for file in named_files(document):
            target = place_of(file.name, folder)
            member = project_file.parent / normalize("NFC", _posix(file.name))
            if str(member) in archive.names:
                archive.copy(str(member), target)
            if file.collection == "terrain":
                _unpack_side_files(archive, member, target)
    return document


def place_of(name: str, folder: Path) -> Path:
    target = folder / _posix(name)
    target.parent.mkdir(parents=True, exist_ok=True)
    return target


def _posix(name: str) -> str:
    return str(PurePosixPath(name.replace("\\", "/")))


def _unpack_side_files(archive: Archive, member: PurePosixPath, target: Path) -> None:
    for other in map(PurePosixPath, archive.names):
        is_beside = (other.parent, other.stem) == (member.parent, member.stem) and len(other.suffix) <= 5
        if is_beside and not target.with_suffix(other.suffix).exists():
            archive.copy(str(other), target.with_suffix(other.suffix))


def _project_file(names: list[str]) -> PurePosixPath:
    for suffix in (_SUFFIX, ".json"):
        found = [name for name in names if name.lower().endswith(suffix)]
        if len(found) == 1:
            return PurePosixPath(found[0])
        if found:
            listed = ", ".join(f"„{name[:100]}“" for name in found[:5])
            raise InputError(
                f"Das Archiv enthält mehrere mögliche Projektdateien: {listed}. Erwartet wird eine."
            )
    raise InputError("Das Archiv enthält keine Projektdatei (.json).")
