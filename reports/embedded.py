"""The project and its result inside a PDF, and the way back out."""

import io
import mimetypes
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError
from pypdf import PdfReader

from calc.basics.errors import InputError
from calc.project import Project
from calc.project_file import project_json, read_project
from calc.result import Result
from reports.attachments import file_beside
from reports.document import EmbeddedFile

PROJECT_FILE = "noiseapp.project.json"
RESULT_FILE = "noiseapp.result.json"
MAX_EMBEDDED_BYTES = 64 * 2**20
"""Of terrain and attachments together. What exceeds it stays out of the PDF."""
MAX_PDF_BYTES = 256 * 2**20


@dataclass(frozen=True)
class Embedded:
    project: Project
    files: dict[str, bytes]
    """By the names that the project gives them."""
    missing: list[str]
    """Files that the project names, but the PDF does not hold."""
    result: Result | None
    """As the PDF states it. It proves nothing until it is recomputed."""


def _named_files(project: Project) -> list[str]:
    """The terrain comes first, since the result depends on it."""
    terrain = [project.terrain.file] if project.terrain and project.terrain.file else []
    return list(dict.fromkeys([*terrain, *(attachment.file for attachment in project.attachments)]))


def files_to_embed(project: Project, result: Result, base_dir: Path | None) -> Iterator[EmbeddedFile]:
    yield EmbeddedFile(
        PROJECT_FILE, project_json(project).encode(), "application/json", "Projektdatei", "Source"
    )
    yield EmbeddedFile(RESULT_FILE, result.model_dump_json().encode(), "application/json", "Ergebnis", "Data")
    room = MAX_EMBEDDED_BYTES
    for name in _named_files(project):
        path = file_beside(base_dir, name)
        if path is not None and name not in (PROJECT_FILE, RESULT_FILE) and path.stat().st_size <= room:
            room -= path.stat().st_size
            media_type = mimetypes.types_map.get(path.suffix.lower(), "application/octet-stream")
            yield EmbeddedFile(name, path.read_bytes(), media_type, "Datei des Projekts", "Supplement")


def read_embedded(content: bytes) -> Embedded | None:
    """The project in one of our PDFs, or None for any other PDF."""
    if len(content) > MAX_PDF_BYTES:
        raise InputError(f"Das PDF ist größer als {MAX_PDF_BYTES // 2**20} MB.")
    try:
        reader = PdfReader(io.BytesIO(content))
        if reader.is_encrypted and not reader.decrypt(""):
            raise InputError("Das PDF ist verschlüsselt. Speichern Sie es ohne Kennwort.")
        entries = {entry.name: entry for entry in reader.attachment_list}
        if PROJECT_FILE not in entries:
            return None
        project = read_project(entries[PROJECT_FILE].content)
        result = _stated_result(entries[RESULT_FILE].content) if RESULT_FILE in entries else None
        files, room = {}, MAX_EMBEDDED_BYTES
        for name in filter(entries.__contains__, _named_files(project)):
            files[name] = entries[name].content
            if (room := room - len(files[name])) < 0:
                raise InputError(f"Die Dateien im PDF sind größer als {MAX_EMBEDDED_BYTES // 2**20} MB.")
    except InputError:
        raise
    except Exception:  # pypdf raises errors of many kinds on a broken file, and its own on a zip bomb.
        raise InputError("Die Datei ist beschädigt oder kein PDF.") from None
    return Embedded(project, files, [name for name in _named_files(project) if name not in files], result)


def _stated_result(content: bytes) -> Result | None:
    try:
        return Result.model_validate_json(content)
    except ValidationError:
        return None
