"""The ground under a map: the terrain's, or else interpolated from the objects' heights."""

import numpy as np

from calc.basics.levels import Array
from calc.site import Site
from calc.terrain.footings import footings

_ENDLESS = 1e7


def ground_at(site: Site, xy: Array) -> Array:
    """The height above sea level (n,) at local points (n, 2); NaN off the terrain."""
    if site.terrain is not None:
        return site.terrain.heights(xy)
    ground = np.empty(len(xy))
    order = np.argsort(xy[:, 1], kind="stable")
    northings, firsts = np.unique(xy[order, 1], return_index=True)
    for y, row in zip(northings, np.split(order, firsts[1:]), strict=False):
        ground[row] = site.derived(_ObjectGround).along(xy[row, 0], y)
    return ground


def ground_of_rows(site: Site, x: Array, y: Array) -> Array:
    """As `ground_at`, with the axes (y, x), for every pair of local `x` and `y`."""
    if site.terrain is not None:
        return site.terrain.heights(lattice(x, y)).reshape(len(y), len(x))
    surface = site.derived(_ObjectGround)
    return np.array([surface.along(x, northing) for northing in y.tolist()])


def lattice(x: Array, y: Array) -> Array:
    """Every pair of `x` and `y` (n, 2), row by row."""
    return np.column_stack([np.tile(x, len(y)), np.repeat(y, len(x))])


class _ObjectGround:
    """Linear in the triangles between the objects; outside them, as at the nearest point of their hull.

    That surface bends only on the triangles' edges and on the rays that stand out from the hull's corners.
    Along a row of cells it is therefore linear between the row's crossings with those lines.
    """

    def __init__(self, site: Site) -> None:
        # Where objects share a point, a receiver's height counts before all others.
        standing = sorted(footings(site.project), key=lambda footing: footing.collection == "receivers")
        known = {
            point: f.ground for f in standing if f.ground is not None and f.is_compact for point in f.points
        }
        known = dict(sorted(known.items())) or {site.frame.origin: 0.0}
        self.points = np.column_stack([site.frame.to_local(list(known)), list(known.values())])
        self.is_flat = np.ptp(self.points[:, 2]) == 0
        lines = np.empty((0, 2, 3)) if self.is_flat else _break_lines(self.points)
        lines = lines[lines[:, 0, 1] != lines[:, 1, 1]]
        self.southmost, self.northmost = np.sort(lines[:, :, 1], axis=1).T.copy()
        self.starts = lines[:, 0]
        run = lines[:, 1] - lines[:, 0]
        self.slopes = run / run[:, 1:2]

    def along(self, x: Array, y: float) -> Array:
        if self.is_flat:
            return np.full(len(x), self.points[0, 2])
        if not len(self.starts):
            return self._beside_a_line(x, y)
        crossed = ((self.southmost <= y) & (y <= self.northmost)).nonzero()[0]
        starts = self.starts[crossed]
        crossings = starts + (y - starts[:, 1:2]) * self.slopes[crossed]
        crossings = crossings[crossings[:, 0].argsort()]
        return np.interp(x, crossings[:, 0], crossings[:, 2])

    def _beside_a_line(self, x: Array, y: float) -> Array:
        east, north = direction = self.points[-1, :2] - self.points[0, :2]
        return np.interp(x * east + y * north, self.points[:, :2] @ direction, self.points[:, 2])


def _break_lines(points: Array) -> Array:
    """The axes are (line, end, xyz). There are none if the points lie on one line."""
    import shapely

    triangles = shapely.get_parts(shapely.delaunay_triangles(shapely.multipoints(points)))
    if shapely.area(triangles).sum() < 1e-3 * np.ptp(points[:, :2], axis=0).max():
        return np.empty((0, 2, 3))
    rings = shapely.get_coordinates(shapely.orient_polygons(triangles), include_z=True).reshape(-1, 4, 3)
    edges = np.stack([rings[:, :3], rings[:, 1:]], axis=2).reshape(-1, 2, 3)
    middles = (edges[:, 0, :2] + edges[:, 1, :2]) @ [1, 1j]
    _, firsts, uses = np.unique(middles, return_index=True, return_counts=True)
    hull = edges[firsts[uses == 1]]
    east, north, _ = (hull[:, 1] - hull[:, 0]).T
    outwards = np.column_stack([north, -east, 0 * east]) * (_ENDLESS / np.hypot(east, north))[:, None]
    rays = [np.stack([hull[:, end], hull[:, end] + outwards], axis=1) for end in (0, 1)]
    return np.concatenate([edges[firsts], *rays])
