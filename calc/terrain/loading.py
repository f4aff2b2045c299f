"""A project's terrain, placed in its site's local coordinates."""

from __future__ import annotations

import hashlib
import threading
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from calc.errors import InputError, Problem
from calc.german import plain
from calc.project import TerrainInput
from calc.terrain.grid import GridTerrain
from calc.terrain.raster import Raster
from calc.terrain.surface import Terrain
from calc.terrain.tin import TinTerrain, Triangulation

if TYPE_CHECKING:
    from calc.site import Site

T = TypeVar("T")
_SAME_HEIGHT = 0.01
_REMEMBERED = 3
_recent: dict[Hashable, Any] = {}
_recent_lock = threading.Lock()


def load_terrain(site: Site) -> Terrain:
    given, frame = site.project.terrain, site.frame
    assert given is not None
    if given.points is not None:
        return TinTerrain(triangulate(given.points), np.array(frame.origin), frame.scale)
    raster = load_raster(given, site.base_dir, site.project.crs, frame.origin)
    return GridTerrain(raster.values, frame.to_local(raster.origin), np.array(raster.step) / frame.scale)


def triangulate(points: tuple[tuple[float, float, float], ...]) -> Triangulation:
    return _remembered(points, lambda: _triangulate(points))


def load_raster(
    given: TerrainInput, base_dir: Path | None, crs: str | None, near: tuple[float, float] | None
) -> Raster:
    """The file that `given` names, in `crs`. `near` is a point of the site."""
    from calc.terrain.files import read_terrain_files, with_sidecars

    name = given.file or ""
    if base_dir is None:
        raise _refusal(f"Die Datei „{name}“ liegt dem Projekt nicht bei.", "file")
    path = base_dir / name.replace("\\", "/")
    try:
        if not path.resolve().is_relative_to(base_dir.resolve()):
            raise _refusal(f"„{name}“ verweist auf eine Datei außerhalb des Projektordners.", "file")
        if not path.is_file():
            raise _refusal(f"Die Datei „{name}“ gibt es neben der Projektdatei nicht.", "file")
        files = with_sidecars(path)
        digests = tuple(_sha256(file) for file in files)
        if given.sha256 not in (None, digests[0]):
            message = f"Die Datei „{name}“ ist nicht die, zu der die Prüfsumme (sha256) gehört."
            raise _refusal(message, "sha256")
        region = near and tuple(round(value, -4) for value in near)
        named = [(file.name, file) for file in files]
        return _remembered((digests, crs, region), lambda: read_terrain_files(named, crs, near).raster)
    except (OSError, RuntimeError):
        raise _refusal(f"Die Datei „{name}“ lässt sich nicht lesen.", "file") from None


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _refusal(message: str, field: str) -> InputError:
    return InputError(Problem(message, "terrain", field=field))


def _remembered(key: Hashable, build: Callable[[], T]) -> T:
    """The editor recalculates after every edit, and must not read or triangulate the terrain each time."""
    with _recent_lock:
        found = _recent.get(key)
    if found is None:
        found = build()
    with _recent_lock:
        _recent.pop(key, None)
        _recent[key] = found
        if len(_recent) > _REMEMBERED:
            del _recent[next(iter(_recent))]
    return found


def _triangulate(given: tuple[tuple[float, float, float], ...]) -> Triangulation:
    from scipy.spatial import QhullError

    # Sorted, so that the triangles do not depend on the order of the points.
    points = np.unique(np.array(given, dtype=float), axis=0)
    repeated = np.all(points[1:, :2] == points[:-1, :2], axis=1)
    for first in np.flatnonzero(repeated & (np.diff(points[:, 2]) > _SAME_HEIGHT))[:1]:
        x, y, low, high = map(plain, (*points[first], points[first + 1, 2]))
        raise _refusal(f"Der Höhenpunkt {x} / {y} hat zwei Höhen: {low} m und {high} m.", "points")
    points = points[np.append(True, ~repeated)]
    try:
        return Triangulation(points[:, :2], points[:, 2])
    except QhullError:
        message = "Die Höhenpunkte (points) liegen auf einer Linie und spannen keine Fläche auf."
        raise _refusal(message, "points") from None
