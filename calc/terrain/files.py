"""Terrain files as users bring them: several at once, packed, and with their side files."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import IO

import numpy as np

from calc.basics.errors import InputError, Problem
from calc.basics.levels import Progress
from calc.terrain.flaws import Tile, flaws_of
from calc.terrain.mosaic import mosaic
from calc.terrain.placement import Point, placed
from calc.terrain.raster import Raster, require_size
from calc.terrain.text_grids import decode, read_text_grid

MAX_FILE_BYTES = 512 * 1024**2
"""Of one file, unpacked."""
MAX_UNPACKED_BYTES = 4 * 1024**3
MAX_FILES = 2_000
MAX_ARCHIVE_DEPTH = 2

TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_WORLD_SUFFIXES = (".tfw", ".tifw", ".wld")
_SIDECAR_SUFFIXES = (".prj", *_WORLD_SUFFIXES)
_TILE_SUFFIXES = (".tif", ".tiff", ".asc", ".xyz", ".zip", ".gz")
_TEXT_SUFFIXES = (".txt", ".csv", ".dat", ".grd")
"""In an archive, these may be tiles, or a licence and metadata."""
_MAX_SIDECAR_BYTES = 64 * 1024
_FINEST_STEP = 1e-8
"""A millimetre, even if the tile is in degrees."""
_UNPACKING_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
)


@dataclass(frozen=True)
class TerrainFiles:
    raster: Raster
    tiles: int
    systems: tuple[str, ...]
    """The other coordinate systems that tiles were converted from."""
    skipped: tuple[str, ...]
    """Files in archives that hold no heights."""


def with_sidecars(path: Path) -> list[Path]:
    """`path`, then its projection and world files."""
    beside = [path.with_suffix(suffix) for suffix in _SIDECAR_SUFFIXES]
    return [path, *(file for file in beside if file != path and file.is_file() and not file.is_symlink())]


def read_terrain_files(
    files: Sequence[tuple[str, Path]], crs: str | None, near: Point | None, progress: Progress | None = None
) -> TerrainFiles:
    """One raster in `crs` from named files. `near`, a point of the site, places undeclared tiles."""
    crs = crs and crs.upper()
    reader = _Reader()
    for name, path in files:
        if name.lower().endswith(_SIDECAR_SUFFIXES):
            with path.open("rb") as file:
                reader.sidecars[name.lower()] = file.read(_MAX_SIDECAR_BYTES)
    for done, (name, path) in enumerate(files):
        if progress:
            progress(done / len(files))
        if not name.lower().endswith(_SIDECAR_SUFFIXES):
            with path.open("rb") as file, _blaming(name):
                reader.read(name, file, depth=0)
    tiles = []
    for name, tile in reader.tiles:
        with _blaming(name):
            tiles.append(placed(tile, crs, near))
    with _blaming(files[0][0] if len(files) == 1 else None):
        if all(np.isnan(tile.values).all() for tile in tiles):
            raise InputError("Es sind keine Höhen enthalten (GeoTIFF, ESRI-ASCII-Raster oder XYZ).")
        systems = sorted({tile.crs for tile in tiles if tile.crs and tile.crs != crs})
        whole = joined([(name, tile) for (name, _), tile in zip(reader.tiles, tiles, strict=True)], crs)
        return TerrainFiles(whole, len(tiles), tuple(systems), tuple(reader.skipped))


def joined(tiles: Sequence[Tile], crs: str | None) -> Raster:
    """The mosaic of named tiles, with their flaws."""
    return replace(mosaic([tile for _, tile in tiles], crs), flaws=flaws_of(tiles, crs))


@contextmanager
def _blaming(name: str | None) -> Iterator[None]:
    """Name the file in problems that name none yet."""
    try:
        yield
    except InputError as error:
        raise InputError(
            problem if problem.collection else Problem(problem.message, "terrain", name, "file")
            for problem in error.problems
        ) from None


@dataclass
class _Reader:
    tiles: list[tuple[str, Raster]] = field(default_factory=list)
    sidecars: dict[str, bytes] = field(default_factory=dict)
    skipped: list[str] = field(default_factory=list)
    files: int = 0
    unpacked: int = 0

    def read(self, name: str, file: IO[bytes], depth: int) -> None:
        mark = file.read(4)
        file.seek(0)
        if not mark.startswith((b"PK", b"\x1f\x8b")):
            self._read_tile(name, self._content(file))
            return
        if depth > MAX_ARCHIVE_DEPTH:
            raise InputError("Die Archive sind zu tief ineinander verpackt.")
        try:
            if mark.startswith(b"PK"):
                self._read_zip(name, zipfile.ZipFile(file), depth)
            else:
                self.read(name.removesuffix(".gz"), io.BytesIO(self._content(gzip.open(file))), depth + 1)  # noqa: SIM115
        except _UNPACKING_ERRORS:
            raise InputError("Das Archiv ist beschädigt, unvollständig oder verschlüsselt.") from None

    def _read_zip(self, name: str, archive: zipfile.ZipFile, depth: int) -> None:
        members = [m for m in archive.infolist() if not m.is_dir() and "__MACOSX" not in m.filename]
        self.files += len(members)
        if self.files > MAX_FILES:
            raise InputError(f"Es sind mehr als {MAX_FILES} Dateien.")
        sizes = [member.file_size for member in members]
        self._require_room(max(sizes, default=0), sum(sizes))
        for member in members:
            if member.filename.lower().endswith(_SIDECAR_SUFFIXES):
                with archive.open(member) as file:
                    self.sidecars[f"{name}/{member.filename}".lower()] = file.read(_MAX_SIDECAR_BYTES)
        for member in members:
            inner, suffix = f"{name}/{member.filename}", PurePosixPath(member.filename).suffix.lower()
            with archive.open(member) as file, _blaming(inner):
                if suffix in _TILE_SUFFIXES or (suffix in _TEXT_SUFFIXES and _is_mostly_numbers(file)):
                    self.read(inner, file, depth + 1)
                elif suffix not in _SIDECAR_SUFFIXES:
                    self.skipped.append(member.filename)

    def _content(self, file: IO[bytes] | gzip.GzipFile) -> bytes:
        content = file.read(MAX_FILE_BYTES + 1)
        self._require_room(len(content), len(content))
        self.unpacked += len(content)
        return content

    def _require_room(self, largest: int, total: int) -> None:
        if largest > MAX_FILE_BYTES or self.unpacked + total > MAX_UNPACKED_BYTES:
            raise InputError(
                f"Entpackt darf eine Datei höchstens {MAX_FILE_BYTES >> 20} MB groß sein, und alle zusammen "
                f"{MAX_UNPACKED_BYTES >> 30} GB."
            )

    def _read_tile(self, name: str, content: bytes) -> None:
        stem = name.lower().rpartition(".")[0]
        if content.startswith(TIFF_MARKS):
            from calc.terrain.geotiff import read_geotiff

            world_files = (self.sidecars.get(stem + suffix) for suffix in _WORLD_SUFFIXES)
            tile = read_geotiff(content, next(filter(None, world_files), None))
        else:
            tile = read_text_grid(content)
        if not (np.abs(tile.bounds) < 1e8).all() or min(tile.step) < _FINEST_STEP:
            raise InputError("Die Datei enthält unmögliche Koordinaten.")
        if tile.crs is None and (projection := self.sidecars.get(f"{stem}.prj")):
            tile = replace(tile, crs=decode(projection))
        self.tiles.append((name, tile))
        require_size(sum(tile.values.size for _, tile in self.tiles))


def _is_mostly_numbers(file: IO[bytes]) -> bool:
    head = decode(file.read(4000))
    file.seek(0)
    return head.lstrip().lower().startswith("ncols") or 20 * sum(map(str.isalpha, head)) < len(head)
