"""The parts of a building's walls and roof that face the open air, in the project's coordinates."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from calc.geometry.footprints import Footprints
from calc.geometry.walls import Point, Wall, walls_of
from calc.project.radiation import Opening

STAND_OFF = 0.1
"""An element stands this far off its wall or roof. A building as close as that covers the wall."""
_SLIVER = 0.02


class Panel(NamedTuple):
    """A rectangle on a wall: metres along it, and above the building's ground."""

    start: float
    end: float
    bottom: float
    top: float

    @property
    def area(self) -> float:
        return (self.end - self.start) * (self.top - self.bottom)

    def overlap(self, other: "Panel") -> "Panel | None":
        start, end = max(self.start, other.start), min(self.end, other.end)
        bottom, top = max(self.bottom, other.bottom), min(self.top, other.top)
        return Panel(start, end, bottom, top) if min(end - start, top - bottom) > 1e-6 else None


def opening_panel(opening: Opening, wall: Wall, scale: float) -> Panel:
    width = opening.width * scale
    start = max(min(opening.position * wall.length - width / 2, wall.length - width), 0)
    return Panel(start, start + width, opening.bottom, opening.bottom + opening.height)


class Envelope:
    """Of the building at `index` in `footprints`."""

    def __init__(self, footprints: Footprints, index: int) -> None:
        self.building = building = footprints.buildings[index]
        self.shape = footprints.shapes[index]
        self.walls = {wall.number: wall for wall in walls_of(building)}
        self._neighbours = []
        for other in footprints.near(self.shape, STAND_OFF):
            neighbour = footprints.buildings[other]
            # A ground that comes from the terrain is not known here; touching buildings share theirs.
            step = (
                0.0
                if neighbour.ground is None or building.ground is None
                else neighbour.ground - building.ground
            )
            if other != index:
                self._neighbours.append((footprints.shapes[other], neighbour.height + step))

    def open_panels(self, wall: Wall) -> list[Panel]:
        """The wall, less what other buildings cover."""
        covers = list(self._covers(wall))
        cuts = sorted({0.0, wall.length, *(edge for cover in covers for edge in (cover.start, cover.end))})
        panels: list[Panel] = []
        for start, end in pairwise(cuts):
            middle = (start + end) / 2
            bottom = max([0.0, *(cover.top for cover in covers if cover.start <= middle <= cover.end)])
            if panels and (panels[-1].bottom == bottom or end - start < _SLIVER):
                panels[-1] = panels[-1]._replace(end=end)
            elif panels and panels[-1].end - panels[-1].start < _SLIVER:
                panels[-1] = panels[-1]._replace(end=end, bottom=bottom)
            else:
                panels.append(Panel(start, end, bottom, self.building.height))
        return [
            panel for panel in panels if min(panel.top - panel.bottom, panel.end - panel.start) >= _SLIVER
        ]

    def open_roof(self) -> list[shapely.Polygon]:
        """The roof, less what taller buildings take, in pieces without holes."""
        taller = [shape for shape, top in self._neighbours if top > self.building.height]
        roof = self.shape.difference(shapely.union_all(taller)) if taller else self.shape
        return [piece for piece in _without_holes(roof) if piece.area > _SLIVER * piece.length / 2]

    def roof_point(self, along: float, across: float) -> Point:
        """A point by its shares of the building's extent along its first wall, and inwards from it."""
        first = next(iter(self.walls.values()))
        axes = np.array([first.direction, np.negative(first.normal)])
        extent = (np.array(self.building.footprint) - first.start) @ axes.T
        x, y = first.start + (extent.min(axis=0) + np.ptp(extent, axis=0) * (along, across)) @ axes
        return float(x), float(y)

    def _covers(self, wall: Wall) -> Iterator[Panel]:
        front = shapely.LineString([wall.point(0, STAND_OFF), wall.point(wall.length, STAND_OFF)])
        for shape, top in self._neighbours:
            for part in shapely.get_parts(front.intersection(shape)):
                if part.length > 0:
                    along = [wall.along(point) for point in part.coords]
                    yield Panel(min(along), max(along), 0, top)


def _without_holes(shape: shapely.Geometry) -> Iterator[shapely.Polygon]:
    for polygon in shapely.get_parts(shape):
        if not isinstance(polygon, shapely.Polygon) or polygon.is_empty:
            continue
        if not polygon.interiors:
            yield polygon
            continue
        west, south, east, north = polygon.bounds
        hole_west, _, hole_east, _ = polygon.interiors[0].bounds
        cut = (hole_west + hole_east) / 2
        for side in ((west - 1, cut), (cut, east + 1)):
            yield from _without_holes(polygon & shapely.box(side[0], south - 1, side[1], north + 1))
