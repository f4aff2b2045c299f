"""Giving a project a terrain, taking heights from it, and removing it."""

import hashlib
import shutil
import tempfile
import uuid
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from django.core.files.storage import default_storage
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

import calc.project
from calc.basics.errors import InputError
from calc.basics.german import number
from calc.basics.levels import Progress
from calc.geometry.crs import crs_name
from calc.geometry.transform import system_name
from calc.terrain import GridTerrain, Terrain
from calc.terrain.files import TerrainFiles, joined, read_terrain_files
from calc.terrain.footings import Footing, point_of_site, set_grounds, terrain_grounds
from calc.terrain.loading import load_raster, terrain_in_grid
from calc.terrain.raster import Raster
from noiseapp.accounts.models import User
from noiseapp.errors import Conflict
from noiseapp.jobs.models import OPEN, Queue
from noiseapp.jobs.services import enqueue
from noiseapp.maps.models import TerrainUpload
from noiseapp.projects.files import materialised, store_file
from noiseapp.projects.models import Project
from noiseapp.projects.services import edit_project, require_revision
from noiseapp.projects.snapshots import locked_snapshot, snapshot

FILE_NAME = "gelaende.tif"
_SKIPPED_SHOWN = 5


def terrain_of(project: Project, document: calc.project.Project) -> Terrain:
    """Over the project's own coordinates."""
    with materialised(project.organisation_id, document, attachments=False) as base_dir:
        return terrain_in_grid(document, base_dir)


def start_upload(
    *, project: Project, user: User | None, files: Sequence[UploadedFile], extend: bool
) -> TerrainUpload:
    if project.terrain_uploads.filter(job__status__in=OPEN).exists():
        raise Conflict("Für dieses Projekt wird gerade ein Geländemodell eingelesen.")
    for earlier in project.terrain_uploads.all():
        _discard_files(earlier)
        earlier.delete()
    upload = TerrainUpload(project=project, files=[], extend=extend, replaces=_fingerprint(snapshot(project)))
    try:
        for file in files:
            upload.files.append([file.name, default_storage.save(f"terrain-uploads/{uuid.uuid4()}", file)])
        with transaction.atomic():
            upload.job = enqueue(
                kind="terrain", organisation=project.organisation, user=user, params={}, queue=Queue.LONG
            )
            upload.save()
    except Exception:
        _discard_files(upload)
        raise
    return upload


def merge_upload(upload: TerrainUpload, progress: Progress) -> None:
    """Store the upload's files as one GeoTIFF, and note its checksum on `upload`."""
    from calc.terrain.geotiff import geotiff_bytes

    project = upload.project
    document = snapshot(project)
    try:
        read = _read_files(upload, document, lambda done: progress(0.8 * done))
        raster = read.raster
        if upload.extend and document.terrain is not None and document.terrain.file is not None:
            with materialised(project.organisation_id, document, attachments=False) as base_dir:
                present = load_raster(document, base_dir)
            raster = joined([("neue Dateien", raster), ("vorhandenes Modell", present)], raster.crs)
        _require_overlap(document, raster)
    except InputError:
        _discard_files(upload)
        raise
    upload.sha256 = store_file(project.organisation_id, geotiff_bytes(raster))
    upload.notes = _notes(read)


def adopt_upload(upload: TerrainUpload, user: User | None) -> None:
    """Make the merged raster the project's terrain. It must run in a transaction."""
    if _fingerprint(locked_snapshot(upload.project)) != upload.replaces:
        raise Conflict("Gelände oder Koordinatensystem wurden inzwischen geändert. Bitte laden Sie neu hoch.")
    terrain = {"file": FILE_NAME, "sha256": upload.sha256}
    edit_project(project=upload.project, user=user, edit=lambda data: data.update(terrain=terrain))
    upload.save()
    transaction.on_commit(lambda: _discard_files(upload))


def follow_terrain(
    *, project: Project, user: User | None, revision: int, chosen: Collection[tuple[str, str]] | None = None
) -> int:
    """Drop the own ground height of the chosen objects, or of all on the terrain, and count them."""
    grounds: dict[tuple[str, str], float | None] = {
        key: None
        for footing, height in _compared_at(project, revision)
        if footing.ground is not None and height is not None
        if (key := (footing.collection, footing.id)) and (chosen is None or key in chosen)
    }

    def edit(data: dict[str, Any]) -> None:
        require_revision(project, revision)
        set_grounds(data, grounds)

    edit_project(project=project, user=user, edit=edit)
    return len(grounds)


def remove_terrain(*, project: Project, user: User | None, revision: int) -> None:
    """Objects that took their ground from the terrain keep that height as their own."""
    grounds: dict[tuple[str, str], float | None] = {
        (footing.collection, footing.id): round(height, 2)
        for footing, height in _compared_at(project, revision)
        if footing.ground is None and height is not None
    }

    def edit(data: dict[str, Any]) -> None:
        require_revision(project, revision)
        set_grounds(data, grounds)
        del data["terrain"]

    edit_project(project=project, user=user, edit=edit)


def _compared_at(project: Project, revision: int) -> list[tuple[Footing, float | None]]:
    document = snapshot(project)
    require_revision(project, revision)
    if document.terrain is None:
        raise Conflict("Das Projekt hat kein Geländemodell.")
    try:
        return terrain_grounds(document, terrain_of(project, document))
    except InputError:
        # A terrain that cannot be read has no heights to give, and must still be removable.
        return []


def _fingerprint(document: calc.project.Project) -> str:
    return hashlib.sha256(document.model_dump_json(include={"terrain", "crs"}).encode()).hexdigest()


def _read_files(upload: TerrainUpload, document: calc.project.Project, progress: Progress) -> TerrainFiles:
    with tempfile.TemporaryDirectory() as folder:
        local = [(name, Path(folder, str(index))) for index, (name, _) in enumerate(upload.files)]
        for (name, stored), (_, path) in zip(upload.files, local, strict=True):
            if not default_storage.exists(stored):
                raise InputError(f"Die Datei „{name}“ liegt nicht mehr vor. Bitte laden Sie sie neu hoch.")
            with default_storage.open(stored, "rb") as source, path.open("wb") as copy:
                shutil.copyfileobj(source, copy)
        return read_terrain_files(local, document.crs, point_of_site(document), progress)


def _discard_files(upload: TerrainUpload) -> None:
    for _, stored in upload.files:
        default_storage.delete(stored)


def _require_overlap(document: calc.project.Project, raster: Raster) -> None:
    compared = terrain_grounds(document, GridTerrain.of(raster))
    if compared and all(height is None for _, height in compared):
        west, south, east, north = (number(side, 0) for side in raster.bounds)
        x, y = (number(value, 0) for value in compared[0][0].points[0])
        raise InputError(
            f"Kein Objekt des Projekts liegt auf diesem Gelände. Es reicht von {west} / {south} bis "
            f"{east} / {north}; das Projekt liegt bei {x} / {y} ({crs_name(document.crs)})."
        )


def _notes(read: TerrainFiles) -> list[str]:
    notes = ["Eine Kachel eingelesen." if read.tiles == 1 else f"{read.tiles} Kacheln eingelesen."]
    notes += [f"Umgerechnet aus {system_name(code)}." for code in read.systems]
    if read.skipped:
        more = " …" if len(read.skipped) > _SKIPPED_SHOWN else ""
        notes.append(f"Übersprungen, da ohne Höhen: {', '.join(read.skipped[:_SKIPPED_SHOWN])}{more}")
    return notes
