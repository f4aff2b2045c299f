"""A project's terrain, placed in its site's local coordinates."""

import hashlib
import threading
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, Protocol, TypeVar

import numpy as np

from calc.basics.errors import InputError, Problem
from calc.basics.german import plain
from calc.geometry.frame import Frame
from calc.project import Project
from calc.terrain.footings import point_of_site
from calc.terrain.grid import GridTerrain
from calc.terrain.raster import Raster
from calc.terrain.surface import Terrain
from calc.terrain.tin import TinTerrain, Triangulation

T = TypeVar("T")
_SAME_HEIGHT = 0.01
_REMEMBERED = 3
_recent: dict[Hashable, Any] = {}
_recent_lock = threading.Lock()


class FramedProject(Protocol):
    """What loading needs of a `calc.site.Site`."""

    project: Project
    base_dir: Path | None
    frame: Frame


def load_terrain(site: FramedProject) -> Terrain:
    return _in_frame(site.project, site.base_dir, site.frame)


def terrain_in_grid(project: Project, base_dir: Path | None) -> Terrain:
    """The terrain over the project's own coordinates. The project need not be complete."""
    return _in_frame(project, base_dir, Frame((0.0, 0.0), 1.0))


def _in_frame(project: Project, base_dir: Path | None, frame: Frame) -> Terrain:
    assert project.terrain is not None
    if (points := project.terrain.points) is not None:
        return TinTerrain(
            _remembered(points, lambda: _triangulate(points)), np.array(frame.origin), frame.scale
        )
    raster = load_raster(project, base_dir)
    step = np.array(raster.step) / frame.scale
    return GridTerrain(raster.values, frame.to_local(raster.origin), step, raster.flaws or ())


def load_raster(project: Project, base_dir: Path | None) -> Raster:
    """The project's terrain file, in the project's coordinate system."""
    from calc.terrain.files import read_terrain_files, with_sidecars

    assert project.terrain is not None
    name, declared, near = project.terrain.file or "", project.terrain.sha256, point_of_site(project)
    if base_dir is None:
        raise _refusal(f"Die Datei „{name}“ liegt dem Projekt nicht bei.", "file")
    path = base_dir / name.replace("\\", "/")

    def read() -> Raster:
        if declared is not None and declared != _sha256(path):
            raise _refusal(
                f"Die Datei „{name}“ ist nicht die, zu der die Prüfsumme (sha256) gehört.", "sha256"
            )
        return read_terrain_files([(file.name, file) for file in files], project.crs, near).raster

    try:
        if not path.resolve().is_relative_to(base_dir.resolve()):
            raise _refusal(f"„{name}“ verweist auf eine Datei außerhalb des Projektordners.", "file")
        if not path.is_file():
            raise _refusal(f"Die Datei „{name}“ gibt es neben der Projektdatei nicht.", "file")
        files, status = with_sidecars(path), path.stat()
        # A declared checksum is verified when the file is read; after that, its inode vouches for it.
        content = (declared, status.st_ino, status.st_mtime_ns) if declared else _sha256(path)
        region = near and tuple(round(value, -4) for value in near)
        return _remembered((content, *map(_sha256, files[1:]), project.crs, region), read)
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
