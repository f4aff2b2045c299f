"""Walls as one table with a spatial index, in the form that the kernels read."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from calc.basics.levels import Array

Indices = NDArray[np.int64]
Records = NDArray[Any]
Record = Any
"""One row of `Records`."""

WALL = np.dtype(
    [
        *((name, float) for name in ("x", "y", "dx", "dy", "length", "top", "rise", "base")),
        *((name, np.int64) for name in ("owner", "following", "solid")),
    ]
)
"""A wall runs from `x`, `y` along the unit vector `dx`, `dy` and faces to its right. Its upper edge starts at
`top` and gains `rise`; `base` is NaN where unknown. Walls form closed rings through `following`: a barrier's
ring runs out and back, and only a building's is `solid`."""

LEG = np.dtype(
    [
        *((name, float) for name in ("x", "y", "dx", "dy", "length", "start", "hand")),
        *((name, np.int64) for name in ("ray", "behind", "ahead")),
    ]
)
"""A straight part of a ray in plan, which begins `start` metres along it. `behind` and `ahead` are the walls
that reflect at its ends, or −1; `hand` is 1, and changes its sign at each reflection."""

TOUCH = 1e-6
"""Things this close, in metres, touch: far above rounding errors and far below any survey."""
FLUSH = 0.03
"""Walls this close lie in one plane, since coordinates are usually rounded to centimetres."""
_CELL_SIZE = 16.0
_MAX_CELLS_ACROSS = 1500


class WallSearch(NamedTuple):
    """A `WallGrid` with room for the result of one search at a time."""

    walls: Records
    cell_offsets: Indices
    members: Indices
    west: float
    south: float
    size: float
    columns: int
    rows: int
    found: Indices
    seen: Indices
    """For each wall the last search that met it, then the number of searches."""


class Neighbours(NamedTuple):
    """For each wall, the other buildings that touch or overlap it; for each obstacle, its walls."""

    offsets: Indices
    buildings: Indices
    first_walls: Indices


@dataclass(frozen=True, eq=False)
class WallGrid:
    """Square cells, row by row, each with the walls that touch it."""

    walls: Records
    cell_offsets: Indices
    members: Indices
    west: float
    south: float
    size: float
    columns: int
    rows: int

    def search(self) -> WallSearch:
        count = len(self.walls)
        scratch = np.empty(count, dtype=np.int64), np.zeros(count + 1, dtype=np.int64)
        return WallSearch(*vars(self).values(), *scratch)  # type: ignore[call-arg]


def starts_of(lines: Records) -> Array:
    """Where walls or legs begin (n, 2)."""
    return np.column_stack([lines["x"], lines["y"]])


def along(lines: Records, distance: Array) -> Array:
    """The points (n, 2) that far along walls or legs."""
    return np.column_stack([lines["x"] + distance * lines["dx"], lines["y"] + distance * lines["dy"]])


def ends_of(lines: Records) -> Array:
    return along(lines, lines["length"])


def lines_of(walls: Records) -> Records:
    """The walls as shapely lines."""
    return shapely.linestrings(np.stack([starts_of(walls), ends_of(walls)], axis=1))


def offsets_of(counts: Indices) -> Indices:
    """Where each of several lists starts in their concatenation, and where the last ends."""
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)


def sums_by(owner: Indices, values: Array, owners: int) -> Array:
    return np.bincount(owner, values, owners).astype(float, copy=False)


def expand(counts: Indices) -> tuple[Indices, Indices]:
    """For `counts[i]` items of each owner i: every item's owner, and its position within that owner."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - offsets_of(counts)[owner]


def index_walls(walls: Records) -> WallGrid:
    corners = starts_of(walls) if len(walls) else np.zeros((1, 2))
    origin = corners.min(axis=0) - 1
    extent = corners.max(axis=0) + 1 - origin
    size = max(_CELL_SIZE, float(extent.max()) / _MAX_CELLS_ACROSS)
    columns, rows = (int(cells) + 1 for cells in extent // size)

    # A stretch shorter than a cell touches no cells but those at the corners of its bounding box.
    steps = (walls["length"] // size).astype(np.int64) + 1
    wall, step = expand(steps)
    stretch = (walls["length"] / steps)[wall]
    ends = [
        ((along(walls[wall], (step + end) * stretch) - origin) // size).astype(np.int64) for end in (0, 1)
    ]
    cells = np.concatenate([north[:, 1] * columns + east[:, 0] for north in ends for east in ends])
    cell, members = np.divmod(np.unique(cells * len(walls) + np.tile(wall, 4)), max(len(walls), 1))
    cell_offsets = offsets_of(np.bincount(cell, minlength=columns * rows))
    return WallGrid(walls, cell_offsets, members, float(origin[0]), float(origin[1]), size, columns, rows)
