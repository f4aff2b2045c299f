"""Sources in local coordinates, as flat patches that can be split at will."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import shapely

from calc.basics.errors import InputError, Problem
from calc.basics.german import number
from calc.basics.levels import Array
from calc.emission.elements import Element
from calc.geometry.footprints import filled
from calc.geometry.shape import signed_area
from calc.project import Source
from calc.propagation import quads
from calc.propagation.obstacles import building_ground
from calc.propagation.walls import TOUCH, Indices
from calc.site import Site

_DIMENSIONS = {"point": 0, "line": 1, "area": 2, "wall": 2}
LOWEST_OVER_TERRAIN = 0.5


@dataclass(frozen=True, eq=False)
class Emitters:
    """Each emitter is a column of the result: a whole source, or one place on it."""

    sources: Sequence[Source]
    grounds: Array
    """Of each source; NaN where it follows the terrain."""
    floors: Array
    """About the lowest height of each source above sea level."""
    source: Indices
    dimensions: Indices
    patches: Array
    """Quadrilaterals of x, y and the height above ground."""
    column: Indices
    """Each patch's emitter."""

    def __len__(self) -> int:
        return len(self.source)

    @cached_property
    def _moments(self) -> Array:
        points = quads.grid_points(self.patches)
        weights = quads.simpson_weights(self.patches, self.dimensions[self.column])
        moments = np.zeros((len(self), 4))
        weighted = np.concatenate([weights[..., None], weights[..., None] * points], axis=-1)
        np.add.at(moments, self.column, weighted.sum(axis=(1, 2)))
        return moments

    @property
    def sizes(self) -> Array:
        """Each emitter's length or area, or 1."""
        return self._moments[:, 0]

    @property
    def middles(self) -> Array:
        return self._moments[:, 1:] / self._moments[:, :1]

    def at(self, source: Indices, places: Array) -> Self:
        """Point emitters at `places` (n, 3) that are otherwise like their `source`."""
        column = np.arange(len(source))
        patches = np.repeat(places[:, None], 4, axis=1)
        return replace(self, source=source, dimensions=np.zeros_like(column), patches=patches, column=column)

    def elevations(self, site: Site, source: Indices, places: Array) -> Array:
        """The height above sea level of places on sources. None is left under the terrain."""
        ground, height = self.grounds[source], places[:, 2]
        if site.terrain is None:
            return ground + height
        terrain = site.terrain.heights(np.ascontiguousarray(places[:, :2]))
        z = np.where(np.isnan(ground), terrain, ground) + height
        return np.fmax(z, terrain + np.minimum(height, LOWEST_OVER_TERRAIN))


def emitters_of(site: Site, sources: Sequence[Source]) -> Emitters:
    shapes = site.derived(_Shapes)
    patches, grounds, floors = zip(*map(shapes.of, sources), strict=True)
    source = np.arange(len(sources))
    column = np.repeat(source, [len(part) for part in patches])
    dimensions = np.array([_DIMENSIONS[s.geometry.kind] for s in sources])
    return Emitters(
        sources, np.array(grounds), np.array(floors), source, dimensions, np.concatenate(patches), column
    )


class _Shapes:
    """Each source's patches, ground and floor, worked out once for a site."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._buildings = {building.id: building for building in site.project.buildings}
        self._known: dict[int, tuple[Source, tuple[Array, float, float]]] = {}

    def of(self, source: Source) -> tuple[Array, float, float]:
        if id(source) not in self._known:
            self._known[id(source)] = source, self._shape(source)
        return self._known[id(source)][1]

    def _shape(self, source: Source) -> tuple[Array, float, float]:
        site, geometry = self._site, source.geometry
        xy, ground = site.frame.to_local(geometry.points), geometry.ground
        if ground is None and isinstance(source, Element):
            ground = building_ground(site, self._buildings[source.building])
        elif ground is not None and not isinstance(source, Element):
            _require_above_terrain(site, source, ground, xy)
        lowest = float(site.ground_of("sources", source.id, ground, xy).min())
        follows_terrain = ground is None and site.terrain is not None
        return _patches(source, xy), np.nan if follows_terrain else lowest, lowest + geometry.height


def _require_above_terrain(site: Site, source: Source, ground: float, xy: Array) -> None:
    if site.terrain is not None:
        lowest = site.terrain.heights(xy).min()
        if ground + (source.geometry.top or source.geometry.height) < lowest - LOWEST_OVER_TERRAIN:
            message = (
                f"Mit der Geländehöhe (ground) von {number(ground)} m über NHN liegt die Quelle unter dem "
                f"Geländemodell, das hier {number(lowest)} m über NHN hat."
            )
            raise InputError(Problem(message, "sources", source.id, "geometry.ground"))


def _patches(source: Source, xy: Array) -> Array:
    geometry = source.geometry
    xy = xy[np.hypot(*np.diff(xy, axis=0, prepend=np.inf).T) > TOUCH]
    if geometry.kind == "area":
        plan = _convex_parts(xy)
    elif geometry.kind == "point":
        plan = xy[None, [0, 0, 0, 0]]
    else:
        plan = np.stack([xy[:-1], xy[1:], xy[1:], xy[:-1]], axis=1)
    top = geometry.top if geometry.kind == "wall" else geometry.height
    heights = np.broadcast_to(
        np.array([geometry.height, geometry.height, top, top], dtype=float), plan.shape[:2]
    )
    return np.concatenate([plan, heights[..., None]], axis=2)


def _convex_parts(ring: Array) -> Array:
    """Quadrilaterals and triangles (n, 4, 2) that fill a ring, the same however the site is turned."""
    ring = ring[:-1] if np.hypot(*(ring[0] - ring[-1])) <= TOUCH else ring
    sides = np.roll(ring, -1, axis=0) - ring
    onward = np.roll(sides, -1, axis=0)
    hand = 1 if signed_area(ring.tolist()) > 0 else -1
    if len(ring) <= 4 and (hand * (sides[:, 0] * onward[:, 1] - sides[:, 1] * onward[:, 0]) > 0).all():
        return ring[None, [0, 1, 2, -1]]

    # Rectangles leave a triangulation the choice of diagonal, so it works in the ring's own rounded axes.
    lengths = np.hypot(*sides.T)
    base = np.argmax(lengths > lengths.max() / 2.718)
    dx, dy = sides[base] / lengths[base]
    axes = np.array([[dx, dy], [-hand * dy, hand * dx]])
    own = np.round((ring - ring[0]) @ axes.T, 4) + 0.0
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(filled([own.tolist()])))
    return shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, [0, 1, 2, 2]] @ axes + ring[0]
