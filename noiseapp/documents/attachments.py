"""The logo, photos and data sheets of a report."""

from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import PurePosixPath
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse, Http404

from calc.basics.errors import InputError, Problem, raise_if_any
from calc.project import Attachment
from noiseapp.accounts.models import User
from noiseapp.projects.files import download_name, file_response, store_file
from noiseapp.projects.models import Project
from noiseapp.projects.services import edit_project
from noiseapp.projects.snapshots import snapshot
from noiseapp.projects.storage import Data

KIND_NAMES = {"photo": "Foto", "data_sheet": "Datenblatt", "logo": "Logo"}
_PICTURES = (".jpg", ".jpeg", ".png")


def add_attachments(
    *,
    project: Project,
    user: User,
    kind: str,
    files: Sequence[UploadedFile],
    caption: str = "",
    receiver: str = "",
) -> Sequence[Attachment]:
    """All or none. A new logo takes the place of the old one."""
    if kind == "logo" and len(files) > 1:
        raise InputError("Ein Gutachten hat nur ein Logo. Bitte wählen Sie eine Datei.")
    common = {
        "kind": kind,
        "caption": caption or None,
        "receiver": receiver if kind == "photo" and receiver else None,
    }
    stored = _store_all(project, kind, files)

    def add(data: Data) -> None:
        entries = [entry for entry in data.get("attachments", ()) if not entry["kind"] == kind == "logo"]
        data["attachments"] = with_attachments(entries, stored, common)

    return edit_project(project=project, user=user, edit=add).attachments[-len(stored) :]


def with_attachments(
    entries: list[Data], files: Sequence[tuple[str, str]], common: dict[str, Any]
) -> list[Data]:
    """`entries` and one more for each name and SHA-256 in `files`, under an id and a path that are free."""
    entries, prefix = list(entries), KIND_NAMES[common["kind"]]
    for name, sha256 in files:
        taken = {entry["id"] for entry in entries}
        free = next(key for number in count(1) if (key := f"{prefix} {number}") not in taken)
        entries.append({"id": free, "file": _free_name(name, entries), "sha256": sha256, **common})
    return entries


def is_picture(attachment: Attachment) -> bool:
    return attachment.file.lower().endswith(_PICTURES)


def attachment_response(project: Project, sha256: str) -> FileResponse:
    """Only a file that this project names. Only pictures are shown in the page: the rest is a download."""
    for attachment in snapshot(project).attachments:
        if attachment.sha256 == sha256:
            name = PurePosixPath(attachment.file).name
            return file_response(project.organisation_id, sha256, name, inline=is_picture(attachment))
    raise Http404


def _store_all(project: Project, kind: str, files: Sequence[UploadedFile]) -> list[tuple[str, str]]:
    from reports.attachments import MAX_ATTACHMENT_BYTES, prepare_upload

    stored: list[tuple[str, str]] = []
    problems: list[Problem] = []
    for file in files:
        try:
            upload = prepare_upload(kind, file.name or "", file.read(MAX_ATTACHMENT_BYTES + 1))
        except InputError as error:
            problems += error.problems
        else:
            name = download_name(PurePosixPath(file.name or "").stem[:50], upload.suffix)
            stored.append((name, store_file(project.organisation_id, upload.content)))
    raise_if_any(problems)
    return stored


def _free_name(name: str, entries: list[dict[str, Any]]) -> str:
    taken = {entry["file"].casefold() for entry in entries}
    return next(
        candidate for candidate in _numbered(PurePosixPath(name)) if candidate.casefold() not in taken
    )


def _numbered(name: PurePosixPath) -> Iterator[str]:
    yield f"anhang/{name}"
    yield from (f"anhang/{name.stem}-{number}{name.suffix}" for number in count(2))
