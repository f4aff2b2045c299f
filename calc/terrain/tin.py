"""Terrain as a triangulated irregular network."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array
from calc.terrain.surface import Profiles

# Points are located a hair towards a spot inside the hull that no symmetry singles out. A point on the hull
# then counts as inside, and no path starts exactly on an edge or runs along one.
_NUDGE = 1e-8
_INNER_WEIGHTS = np.array([0.2718281828, 0.3141592654, 0.4140125518])


class Triangulation:
    """Delaunay triangles over `xy` (n, 2), with the heights `z`. Raises QhullError if they span no area."""

    def __init__(self, xy: Array, z: Array) -> None:
        from scipy.spatial import Delaunay

        self.corner: Array = xy.min(axis=0)
        self.mesh: Any = Delaunay(xy - self.corner)
        self.z = np.ascontiguousarray(z, dtype=float)
        corners = self.mesh.points[self.mesh.simplices]
        self.inner: Array = _INNER_WEIGHTS @ corners[np.argmax(_doubled_areas(corners))]

    def nudged(self, xy: Array) -> Array:
        relative = np.reshape(xy, (-1, 2)) - self.corner
        return relative + (self.inner - relative) * _NUDGE

    def locate(self, xy: Array) -> NDArray[np.int32]:
        """The triangle under each point, or −1."""
        return self.mesh.find_simplex(self.nudged(xy))

    def heights(self, xy: Array) -> Array:
        found = self.locate(xy)
        affine = self.mesh.transform[found]
        weights = np.einsum("nij,nj->ni", affine[:, :2], np.reshape(xy, (-1, 2)) - self.corner - affine[:, 2])
        z = self.z[self.mesh.simplices[found]]
        heights = z[:, 2] + (weights * (z[:, :2] - z[:, 2:])).sum(axis=1)
        return np.where(found < 0, np.nan, heights)


def _doubled_areas(corners: Array) -> Array:
    first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]


@dataclass(frozen=True, eq=False)
class TinTerrain:
    """A triangulation in the project's coordinates, which are `local * scale + origin`."""

    triangulation: Triangulation
    origin: Array
    scale: float

    @cached_property
    def vertices(self) -> Array:
        """Local x, y and the height (n, 3)."""
        tin = self.triangulation
        return np.column_stack([(tin.mesh.points + (tin.corner - self.origin)) / self.scale, tin.z])

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        (west, south, _), (east, north, _) = (
            self.vertices.min(axis=0).tolist(),
            self.vertices.max(axis=0).tolist(),
        )
        return west, south, east, north

    @property
    def triangles(self) -> NDArray[np.int32]:
        """Vertices (m, 3), anticlockwise."""
        return self.triangulation.mesh.simplices

    @property
    def neighbours(self) -> NDArray[np.int32]:
        """The triangle (m, 3) opposite each vertex, or −1."""
        return self.triangulation.mesh.neighbors

    def heights(self, xy: Array) -> Array:
        return self.triangulation.heights(xy * self.scale + self.origin)

    def profiles(self, starts: Array, ends: Array) -> Profiles:
        from calc.terrain.kernels import tin_profiles

        tin = self.triangulation
        first, last = starts * self.scale + self.origin, ends * self.scale + self.origin
        mesh = tin.mesh.points, tin.z, self.triangles, self.neighbours
        offsets, t, z = tin_profiles(*mesh, tin.locate(first), tin.nudged(first), tin.nudged(last))
        z[offsets[:-1]], z[offsets[1:] - 1] = tin.heights(first), tin.heights(last)
        return offsets, t, z
