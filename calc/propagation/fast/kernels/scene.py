"""What the kernels know of a site and its sources, and their room to work in."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array
from calc.propagation.fast.kernels.relief import Relief
from calc.propagation.kernels import side_paths
from calc.propagation.walls import Indices, Neighbours, Records, WallSearch

SOURCE = np.dtype(
    [
        *((name, float) for name in ("ground", "d_omega", "azimuth", "size", "most_gain")),
        *((name, np.int64) for name in ("dimension", "low", "high", "first_patch", "last_patch", "angles")),
        ("first_angle", np.int64),
    ]
)
"""It radiates in the bands from `low` to before `high`. `ground` is NaN if it follows the terrain."""

RAY = np.dtype(
    [
        *((name, float) for name in ("x", "y", "z", "height", "distance", "mean_height", "dc", "c_met")),
        *((name, float, 8) for name in ("walls", "air", "ground", "top", "sides", "woods", "unscreened")),
        ("guess", float, 8),
        *((name, np.int64) for name in ("legs", "has_sides", "has_gap")),
    ]
)
"""The point that listens, and the ray in hand. Each term is the factor by which it changes the energy."""


class Areas(NamedTuple):
    """Ground zones or woods, in the tiles of `Outlines`."""

    tiles: Array
    """x, y and radius of a circle round each; then a zone's excess of G, or a wood's height and ground."""
    first_edges: Indices
    edges: Array


class Scene(NamedTuple):
    neighbours: Neighbours
    reflectances: Array
    is_alone: NDArray[np.bool_]
    sizes: Array
    """No ray sees a wall larger than this."""
    relief: Relief
    zones: Areas
    woods: Areas
    absorption: Array
    """Of the air: by how much the energy's natural logarithm falls in a metre."""
    is_general: bool
    ground_factor: float
    c0: float
    order: int


class Work(NamedTuple):
    ray: Records
    legs: Records
    way: Records
    search: WallSearch
    first_walls: Indices
    sides: side_paths.Workspace
    edges: Array
    string: Array
    spots: Array
    """For whatever one step lists: breaks of the terrain, crossings of an outline, corners of obstacles."""
