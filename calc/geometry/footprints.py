"""Outlines as shapely polygons. Import this module only where a project has some."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from calc.geometry.shape import Outline
from calc.project import Building, Geometry

Shapes = NDArray[np.object_]


def filled(rings: Sequence[Outline]) -> Shapes:
    """What each ring encloses, also where it touches or crosses itself."""
    if not rings:
        return np.empty(0, dtype=object)
    closed = [(*ring, ring[0]) for ring in rings]
    owners = np.repeat(np.arange(len(closed)), [len(ring) for ring in closed])
    vertices = np.array([vertex for ring in closed for vertex in ring], dtype=float)
    polygons = shapely.polygons(shapely.linearrings(vertices, indices=owners))
    odd = ~shapely.is_valid(polygons)
    polygons[odd] = shapely.make_valid(polygons[odd], method="structure", keep_collapsed=False)
    return polygons


def plan_shape(geometry: Geometry) -> shapely.Geometry:
    """A source seen from above."""
    if geometry.kind == "point":
        return shapely.Point(geometry.points[0])
    return filled([geometry.points])[0] if geometry.kind == "area" else shapely.LineString(geometry.points)


# Validation, the calculation and the judgement each ask, and most edits leave the buildings alone.
@lru_cache(maxsize=2)
def _indexed(outlines: tuple[tuple[Outline, Sequence[Outline]], ...]) -> tuple[Shapes, shapely.STRtree]:
    shapes = filled([footprint for footprint, _ in outlines])
    for index, (_, courtyards) in enumerate(outlines):
        if courtyards:
            shapes[index] = shapes[index].difference(shapely.union_all(filled(courtyards)))
    return shapes, shapely.STRtree(shapes)


class Footprints:
    """The buildings in plan, without their courtyards, and a spatial index of them."""

    def __init__(self, buildings: Sequence[Building]) -> None:
        self.buildings = buildings
        outlines = tuple((building.footprint, building.courtyards) for building in buildings)
        self.shapes, self._tree = _indexed(outlines)

    def near(self, shape: shapely.Geometry, distance: float) -> list[int]:
        return sorted(self._tree.query(shape, predicate="dwithin", distance=distance).tolist())
