"""An organisation's files, addressed by their SHA-256. They never change, so old snapshots stay whole."""

import hashlib
import io
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple
from uuid import UUID

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.http import FileResponse

import calc.project
from calc.basics.errors import InputError, Problem, raise_if_any
from calc.project_file import project_json
from noiseapp.accounts.models import Organisation
from noiseapp.projects.holds import hold, lock_files
from noiseapp.projects.models import StoredFile
from noiseapp.scratch import scratch_folder

Owner = Organisation | UUID
_MAX_NAME_BYTES = 255
# An archive chooses its files' names. One that went out as a script would count as our own for the browser.
_CONTENT_TYPES = {
    ".docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    ".geojson": "application/geo+json",
    ".jpeg": "image/jpeg",
    ".jpg": "image/jpeg",
    ".pdf": "application/pdf",
    ".png": "image/png",
    ".tif": "image/tiff",
}


class NamedFile(NamedTuple):
    name: str
    sha256: str | None
    collection: str
    subject: str | None

    def problem(self, cause: str) -> Problem:
        return Problem(f"Die Datei „{self.name}“ {cause}", self.collection, self.subject, "file")


def store_file(organisation: Owner, content: "bytes | IO[bytes] | File[Any]") -> str:
    """Keep `content`, and return its SHA-256."""
    file = File(io.BytesIO(content) if isinstance(content, bytes) else content)
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    sha256, owner = digest.hexdigest(), _key(organisation)
    hold(owner, sha256)
    if StoredFile.objects.filter(organisation=owner, sha256=sha256).exists():
        return sha256
    # A name of its own, so that neither a second writer nor a crash leaves half a file under a known one.
    path, kept = f"organisations/{owner}/{sha256}-{secrets.token_hex(4)}", False
    try:
        path = default_storage.save(path, file)
        _, kept = StoredFile.objects.get_or_create(
            organisation_id=owner, sha256=sha256, defaults={"path": path}
        )
    finally:
        if not kept:
            default_storage.delete(path)
    return sha256


def open_file(organisation: Owner, sha256: str) -> IO[bytes]:
    return open_path(StoredFile.objects.get(organisation=organisation, sha256=sha256).path)


def file_response(organisation: Owner, sha256: str, filename: str, *, inline: bool = False) -> FileResponse:
    """The caller checks the permission. The type follows `filename`: show only PDFs and pictures `inline`."""
    content_type = _CONTENT_TYPES.get(PurePosixPath(filename).suffix.lower(), "application/octet-stream")
    file = open_file(organisation, sha256)
    response = FileResponse(file, as_attachment=not inline, filename=filename, content_type=content_type)
    response["Cache-Control"] = "private, no-cache"
    return response


def project_file_response(document: calc.project.Project) -> FileResponse:
    content = io.BytesIO(project_json(document).encode())
    return FileResponse(content, as_attachment=True, filename=download_name(document.name, ".project.json"))


def download_name(title: str, suffix: str) -> str:
    """A file name that is safe on every system, from a user's text."""
    stem = re.sub(r"[^\w.-]+", "-", title)[:100].strip("-.")
    return f"{stem or 'Projekt'}{suffix}"


def named_files(document: calc.project.Project, *, attachments: bool = True) -> list[NamedFile]:
    files = [NamedFile(a.file, a.sha256, "attachments", a.id) for a in document.attachments if attachments]
    if document.terrain is not None and document.terrain.file is not None:
        files.append(NamedFile(document.terrain.file, document.terrain.sha256, "terrain", None))
    return files


def missing_files(organisation: Owner, document: calc.project.Project) -> list[NamedFile]:
    files = named_files(document)
    stored = _paths(organisation, files)
    return [file for file in files if file.sha256 not in stored]


def require_files(organisation: Owner, document: calc.project.Project) -> None:
    """Refuse a project that names files which the organisation does not have, or names that collide."""
    lock_files(_key(organisation))
    advice = "Laden Sie das Projekt als ZIP-Archiv hoch, das auch diese Datei enthält."
    raise_if_any(file.problem(f"fehlt. {advice}") for file in missing_files(organisation, document))
    require_distinct_names(document)


def require_distinct_names(document: calc.project.Project) -> None:
    """The files must fit into one folder, on a file system that ignores case too."""
    files = named_files(document)
    places = [PurePosixPath(file.name.replace("\\", "/").casefold()) for file in files]
    folders = {PurePosixPath()}.union(*(place.parents for place in places))
    contents: dict[PurePosixPath, str | None] = {}
    for file, place in zip(files, places, strict=True):
        if len(file.name.encode()) > _MAX_NAME_BYTES:
            raise InputError(file.problem("hat einen zu langen Namen."))
        if place in folders or contents.setdefault(place, file.sha256) != file.sha256:
            raise InputError(file.problem("heißt wie eine andere Datei oder ein Ordner des Projekts."))


def copy_files(source: Owner, target: Owner, document: calc.project.Project) -> None:
    for path in _paths(source, named_files(document)).values():
        with open_path(path) as file:
            store_file(target, file)


@contextmanager
def materialised(
    organisation: Owner, document: calc.project.Project, *, attachments: bool = True
) -> Iterator[Path]:
    """A temporary folder that holds the files which `document` names: its `base_dir`."""
    files = named_files(document, attachments=attachments)
    stored = _paths(organisation, files)
    raise_if_any(file.problem("fehlt.") for file in files if file.sha256 not in stored)
    # Beside the stored files, so that a hard link can stand in for copying a large terrain.
    with scratch_folder(settings.DATA_DIR) as folder:
        for file in files:
            target = Path(folder, file.name.replace("\\", "/"))
            if not target.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                _link_or_copy(stored[file.sha256], target)
        yield folder


def _key(organisation: Owner) -> UUID:
    return organisation.pk if isinstance(organisation, Organisation) else organisation


def _paths(organisation: Owner, files: list[NamedFile]) -> dict[str | None, str]:
    rows = StoredFile.objects.filter(organisation=organisation, sha256__in=[file.sha256 for file in files])
    return dict(rows.values_list("sha256", "path"))


def open_path(path: str) -> IO[bytes]:
    try:
        return default_storage.open(path, "rb")
    except FileNotFoundError:
        raise InputError(
            "Eine gespeicherte Datei fehlt auf dem Server. Sie muss aus einer Sicherung zurückgeholt werden."
        ) from None


def _link_or_copy(path: str, target: Path) -> None:
    try:
        os.link(default_storage.path(path), target)
    except (NotImplementedError, OSError):
        with open_path(path) as source, target.open("wb") as copy:
            shutil.copyfileobj(source, copy)
