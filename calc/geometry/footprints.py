"""Outlines as shapely polygons. Import this module only where a project has some."""

from collections.abc import Sequence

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


class Footprints:
    """The buildings in plan, without their courtyards, and a spatial index of them."""

    def __init__(self, buildings: Sequence[Building]) -> None:
        self.buildings = buildings
        self.shapes = filled([building.footprint for building in buildings])
        for index, building in enumerate(buildings):
            if building.courtyards:
                self.shapes[index] = self.shapes[index].difference(
                    shapely.union_all(filled(building.courtyards))
                )
        self._tree = shapely.STRtree(self.shapes)

    def near(self, shape: shapely.Geometry, distance: float) -> list[int]:
        return sorted(self._tree.query(shape, predicate="dwithin", distance=distance).tolist())
