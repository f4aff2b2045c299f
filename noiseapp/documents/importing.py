"""A new project from a project file, a project archive or one of our PDFs."""

import hashlib
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import calc.project
from calc.basics.archives import is_zip
from calc.basics.errors import InputError
from calc.basics.limits import MAX_PROJECT_BYTES
from calc.project_file import dump_project, parse_project, read_project
from noiseapp.accounts.models import Organisation, User
from noiseapp.documents.archive import place_of, unpack_archive
from noiseapp.projects.files import NamedFile, missing_files, named_files, require_distinct_names, store_file
from noiseapp.projects.models import Project
from noiseapp.projects.services import create_project


@dataclass(frozen=True)
class Imported:
    project: Project
    warnings: list[str]


def import_project(*, organisation: Organisation, user: User, file: IO[bytes]) -> Imported:
    """The kind of file is told by its content."""
    head = file.read(1024)
    file.seek(0)
    warnings = []
    with tempfile.TemporaryDirectory() as folder:
        if is_zip(head):
            document = _with_stored_files(organisation, unpack_archive(file, Path(folder)), Path(folder))
        elif head.lstrip().startswith(b"%PDF-"):
            document = _with_stored_files(organisation, _unpack_pdf(file, Path(folder)), Path(folder))
            # Large attachments are not embedded. Unlike the terrain, they change no level.
            lost = [
                file for file in missing_files(organisation, document) if file.collection == "attachments"
            ]
            warnings = [
                str(file.problem("ist nicht im PDF enthalten und wurde ausgelassen.")) for file in lost
            ]
            kept = tuple(a for a in document.attachments if a.id not in {file.subject for file in lost})
            document = document.model_copy(update={"attachments": kept})
        else:
            document = read_project(file.read(MAX_PROJECT_BYTES + 1))
    return Imported(create_project(organisation=organisation, user=user, document=document), warnings)


def _unpack_pdf(file: IO[bytes], folder: Path) -> calc.project.Project:
    from reports.embedded import MAX_PDF_BYTES, read_embedded

    embedded = read_embedded(file.read(MAX_PDF_BYTES + 1))
    if embedded is None:
        raise InputError(
            "Dieses PDF enthält kein noiseapp-Projekt. Ein Gutachten aus einem anderen Programm lesen Sie "
            "als fremdes Gutachten zur Prüfung ein."
        )
    require_distinct_names(embedded.project)
    for name, content in embedded.files.items():
        place_of(name, folder).write_bytes(content)
    return embedded.project


def _with_stored_files(
    organisation: Organisation, document: calc.project.Project, folder: Path
) -> calc.project.Project:
    """Store those of its files that are in `folder`, and name each by its checksum."""
    data = dump_project(document)
    entries: dict[str | None, Any] = {entry["id"]: entry for entry in data.get("attachments", ())}
    entries[None] = data.get("terrain")
    present = {
        file: path for file in named_files(document) if (path := place_of(file.name, folder)).is_file()
    }
    for file, path in present.items():
        _check_sha256(file, path)
    for file, path in present.items():
        if file.collection == "terrain" and (merged := _merged_terrain(document, path, folder)):
            entries[None].update(file=f"{path.stem}.tif", sha256=store_file(organisation, merged))
        else:
            with path.open("rb") as content:
                entries[file.subject]["sha256"] = store_file(organisation, content)
    return parse_project(data)


def _check_sha256(file: NamedFile, path: Path) -> None:
    with path.open("rb") as content:
        if file.sha256 not in (None, hashlib.file_digest(content, "sha256").hexdigest()):
            raise InputError(file.problem("hat nicht die Prüfsumme (sha256), die das Projekt nennt."))


def _merged_terrain(document: calc.project.Project, path: Path, folder: Path) -> bytes | None:
    """A project keeps one terrain file, so a raster with a world or projection file becomes a GeoTIFF."""
    from calc.terrain.files import with_sidecars
    from calc.terrain.geotiff import geotiff_bytes
    from calc.terrain.loading import load_raster

    return geotiff_bytes(load_raster(document, folder)) if len(with_sidecars(path)) > 1 else None
