"""Where legs run through areas on the ground, such as ground zones and woods."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from calc.basics.levels import Array
from calc.geometry.footprints import Shapes, filled
from calc.project.base import Ring
from calc.propagation.walls import TOUCH, Indices, Records, ends_of, expand, offsets_of, starts_of
from calc.site import Site

_MAX_TILE_VERTICES = 48
_SMALLEST_TILE = 1.0
_LEGS_AT_ONCE = 4096


@dataclass(frozen=True, eq=False)
class Spans:
    """Stretches of legs, from `start` to `end` along the leg. On an area's very edge, `share` is one half."""

    leg: Indices
    area: Indices
    start: Array
    end: Array
    share: Array


class Outlines:
    """Areas, of which the later covers the earlier where they overlap."""

    def __init__(self, site: Site, rings: Sequence[Ring]) -> None:
        shapes = _uncovered(shapely.transform(filled(rings), site.frame.to_local))
        tiles = [(area, tile) for area, shape in enumerate(shapes) for tile in _tiles(shape)]
        self.areas = np.array([area for area, _ in tiles], dtype=np.int64)
        polygons = shapely.orient_polygons(np.array([tile for _, tile in tiles], dtype=object))
        self._tree = shapely.STRtree(polygons)
        bounds = shapely.bounds(polygons).reshape(-1, 2, 2)
        self.centres, self.radii = bounds.mean(axis=1), np.hypot(*(bounds[:, 1] - bounds[:, 0]).T) / 2

        boundaries, tile_of_ring = shapely.get_rings(polygons, return_index=True)
        xy, ring = shapely.get_coordinates(boundaries, return_index=True)
        is_edge = ring[1:] == ring[:-1]
        self.edges = np.hstack([xy[:-1], xy[1:]])[is_edge]
        self.first_edges = offsets_of(np.bincount(tile_of_ring[ring[1:][is_edge]], minlength=len(tiles)))

    def spans(self, legs: Records) -> Iterator[Spans]:
        """In batches, which keep the memory small."""
        for first in range(0, len(legs), _LEGS_AT_ONCE):
            yield self._spans(legs[first : first + _LEGS_AT_ONCE], first)

    def _spans(self, legs: Records, first: int) -> Spans:
        starts, ends = starts_of(legs), ends_of(legs)
        corners = np.stack([np.minimum(starts, ends) - TOUCH, np.maximum(starts, ends) + TOUCH], axis=1)
        leg, tile = self._tree.query(shapely.linestrings(corners))
        lines = np.column_stack([starts, legs["dx"], legs["dy"]])
        passes = np.abs(_left_of(lines[leg], self.centres[tile])) <= self.radii[tile] + TOUCH
        leg, tile = leg[passes], tile[passes]

        # The whole line through a leg enters a tile as often as it leaves, so no end needs a test of its own.
        pair, position = expand(np.diff(self.first_edges)[tile])
        edges, line = self.edges[self.first_edges[tile][pair] + position], lines[leg[pair]]
        left0, left1 = _left_of(line, edges[:, :2]), _left_of(line, edges[:, 2:])
        entering = (_side(left0) - _side(left1)) / 2
        crossing = np.flatnonzero(entering)
        pair = pair[crossing]
        edges, line, left0, left1 = (values[crossing] for values in (edges, line, left0, left1))
        share = np.clip(left0 / (left0 - left1), 0, 1)[:, None]
        at = ((edges[:, :2] + share * (edges[:, 2:] - edges[:, :2]) - line[:, :2]) * line[:, 2:]).sum(axis=1)

        order = np.lexsort([at, pair])
        pair, inside = pair[order], np.cumsum(entering[crossing][order])
        at = np.clip(at[order], 0, legs["length"][leg[pair]])
        span = np.flatnonzero((inside[:-1] != 0) & (at[1:] > at[:-1]))
        pair = pair[span]
        return Spans(leg[pair] + first, self.areas[tile[pair]], at[span], at[span + 1], inside[span])


def _left_of(lines: Array, xy: Array) -> Array:
    return lines[:, 2] * (xy[:, 1] - lines[:, 1]) - lines[:, 3] * (xy[:, 0] - lines[:, 0])


def _side(left: Array) -> Array:
    return np.sign(left) * (np.abs(left) > TOUCH)


def _uncovered(shapes: Shapes) -> Shapes:
    lower, upper = shapely.STRtree(shapes).query(shapes, "intersects")
    remains = shapes.copy()
    for area in np.unique(lower[upper > lower]):
        remains[area] = shapely.difference(
            shapes[area], shapely.union_all(shapes[upper[(lower == area) & (upper > area)]])
        )
    return remains


def _tiles(shape: shapely.Geometry) -> Iterator[shapely.Polygon]:
    """The shape in polygons of few vertices, so that the index leaves few edges to test."""
    for part in shapely.get_parts(shape):
        if not isinstance(part, shapely.Polygon) or part.is_empty:
            continue
        west, south, east, north = part.bounds
        width, height = east - west, north - south
        if shapely.get_num_coordinates(part) <= _MAX_TILE_VERTICES or max(width, height) < _SMALLEST_TILE:
            yield part
            continue
        x, y = (west + width / 2, south) if width > height else (west, south + height / 2)
        half = shapely.box(x, y, east, north)
        yield from _tiles(part & half)
        yield from _tiles(part - half)
