"""A site's buildings and barriers in local coordinates."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from calc.basics.errors import InputError, Problem
from calc.basics.levels import Array
from calc.geometry.footprints import Footprints
from calc.project.obstacles import Barrier, Building
from calc.propagation.precision import is_town
from calc.propagation.walls import (
    FLUSH,
    WALL,
    Indices,
    Neighbours,
    Records,
    expand,
    index_walls,
    lines_of,
    offsets_of,
)
from calc.site import Points, Site, of_surroundings

_SHORTEST_WALL = 1e-3
_CREST_TOLERANCE = 0.05
"""How closely, in metres, the upper edge of a barrier follows the terrain."""


class _Ring(NamedTuple):
    owner: int
    base: float
    vertices: Array
    """x, y and the upper edge (n, 3)."""


@of_surroundings
class Obstacles:
    """The buildings, then the barriers. Get it through `site.derived(Obstacles)`."""

    def __init__(self, site: Site) -> None:
        buildings, barriers = site.project.buildings, site.barriers
        self.items: tuple[Building | Barrier, ...] = (*buildings, *barriers)
        self.footprints = shapely.transform(Footprints(buildings).shapes, site.frame.to_local)
        grounds = _building_grounds(site)
        self.roofs: Array = grounds + [building.height for building in buildings]
        self.losses: Array = np.reshape([np.broadcast_to(i.reflection_loss, 8) for i in self.items], (-1, 8))
        rings = [*_building_rings(self.footprints, grounds, self.roofs)]
        rings += [
            _barrier_ring(site, barrier, owner) for owner, barrier in enumerate(barriers, len(buildings))
        ]
        self.walls = _walls(rings)
        self.walls["solid"] = self.walls["owner"] < len(buildings)
        self.first_walls = offsets_of(np.bincount(self.walls["owner"], minlength=len(self.items)))
        self.footprint_tree = shapely.STRtree(self.footprints)
        self.grid = index_walls(self.walls)
        self.is_town = is_town(site.project)

    @cached_property
    def neighbours(self) -> Neighbours:
        lines = lines_of(self.walls)
        wall, building = self.footprint_tree.query(lines, "dwithin", 2 * FLUSH)
        other = building != self.walls["owner"][wall]
        counts = np.bincount(wall[other], minlength=len(self.walls))
        return Neighbours(offsets_of(counts), building[other].astype(np.int64), self.first_walls)

    def may_cover(self, xy: Array) -> NDArray[np.bool_]:
        """Whether points lie in a cell of the grid that a building's bounding box touches."""
        column, row = self._cells(xy).T
        return self._covered[row, column]

    def _cells(self, xy: Array) -> Indices:
        """With a rim of one cell for all that lies outside."""
        grid = self.grid
        cells = np.floor((xy - (grid.west, grid.south)) / grid.size) + 1
        return np.clip(cells, 0, (grid.columns + 1, grid.rows + 1)).astype(np.int64)

    @cached_property
    def _covered(self) -> NDArray[np.bool_]:
        covered = np.zeros((self.grid.rows + 2, self.grid.columns + 2), dtype=bool)
        boxes = shapely.bounds(self.footprints[~shapely.is_empty(self.footprints)])
        for west, south, east, north in self._cells(boxes.reshape(-1, 2)).reshape(-1, 4).tolist():
            covered[south : north + 1, west : east + 1] = True
        return covered


def _building_grounds(site: Site) -> Array:
    """As `building_ground`, for all at once."""
    buildings = site.project.buildings
    lowest = np.zeros(len(buildings))
    if buildings and site.terrain is not None:
        corners = site.frame.to_local([corner for building in buildings for corner in building.footprint])
        firsts = offsets_of(np.array([len(building.footprint) for building in buildings]))[:-1]
        lowest = np.minimum.reduceat(site.terrain.heights(corners), firsts)
    for index, building in enumerate(buildings):
        if building.ground is not None or np.isnan(lowest[index]):
            lowest[index] = building_ground(site, building)
    return lowest


def building_ground(site: Site, building: Building) -> float:
    """Its `ground`, else the lowest terrain under its corners."""
    corners = site.frame.to_local(building.footprint)
    return float(site.ground_of("buildings", building.id, building.ground, corners).min())


def inside_buildings(site: Site, points: Points) -> NDArray[np.bool_]:
    """Which points are within a footprint and below its roof."""
    obstacles, inside = site.derived(Obstacles), np.zeros(len(points), dtype=bool)
    near = np.flatnonzero(obstacles.may_cover(points.xy))
    point, building = obstacles.footprint_tree.query(shapely.points(points.xy[near]), "intersects")
    point = near[point]
    inside[point[points.z[point] < obstacles.roofs[building]]] = True
    return inside


def _building_rings(footprints: Records, grounds: Array, roofs: Array) -> Iterator[_Ring]:
    parts, owners = shapely.get_parts(footprints, return_index=True)
    rings, part = shapely.get_rings(shapely.orient_polygons(parts), return_index=True)
    for ring, owner in zip(rings, owners[part], strict=True):
        xy = shapely.get_coordinates(ring)[:-1]
        yield _Ring(owner, grounds[owner], np.column_stack([xy, np.full(len(xy), roofs[owner])]))


def _barrier_ring(site: Site, barrier: Barrier, owner: int) -> _Ring:
    xy = site.frame.to_local(barrier.line)
    base = np.nan if barrier.ground is None else barrier.ground
    if barrier.tops is not None:
        crest = np.column_stack([xy, barrier.tops])
    elif barrier.ground is None and site.terrain is not None:
        crest = _terrain_under(site, barrier, xy) + np.array([0, 0, barrier.height])
    else:
        base = barrier.ground or 0.0
        crest = np.column_stack([xy, np.full(len(xy), base + (barrier.height or 0))])
    return _Ring(owner, base, np.concatenate([crest, crest[-2:0:-1]]))


def _terrain_under(site: Site, barrier: Barrier, xy: Array) -> Array:
    """The barrier's line on the terrain (n, 3), with a vertex wherever the slope changes."""
    assert site.terrain is not None
    offsets, t, z = site.terrain.profiles(xy[:-1], xy[1:])
    if np.isnan(z).any():
        message = (
            "Das Geländemodell hat nicht überall unter dem Schirm eine Höhe. Erweitern Sie es oder geben Sie "
            "die Geländehöhe über NHN (ground) an."
        )
        raise InputError(Problem(message, "barriers", barrier.id, "ground"))
    stretch, _ = expand(np.diff(offsets))
    stations = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(xy, axis=0).T))])
    sections = shapely.linestrings(stations[stretch] + t * np.diff(stations)[stretch], z, indices=stretch)
    station, height = shapely.get_coordinates(shapely.simplify(sections, _CREST_TOLERANCE)).T
    return np.column_stack([*(np.interp(station, stations, axis) for axis in xy.T), height])


def _walls(rings: list[_Ring]) -> Records:
    """The walls of all rings, without those between repeated vertices."""
    if not rings:
        return np.empty(0, WALL)
    starts = np.concatenate([ring.vertices for ring in rings])
    ring_of = np.repeat(np.arange(len(rings)), [len(ring.vertices) for ring in rings])
    step = starts[_following(ring_of)] - starts
    length = np.hypot(step[:, 0], step[:, 1])
    kept = length >= _SHORTEST_WALL
    starts, ring_of, step, length = starts[kept], ring_of[kept], step[kept], length[kept]

    walls = np.zeros(len(starts), WALL)
    walls["x"], walls["y"], walls["top"] = starts.T
    walls["dx"], walls["dy"], walls["rise"] = step[:, 0] / length, step[:, 1] / length, step[:, 2]
    walls["length"], walls["following"] = length, _following(ring_of)
    walls["owner"] = np.array([ring.owner for ring in rings])[ring_of]
    walls["base"] = np.array([ring.base for ring in rings])[ring_of]
    return walls


def _following(ring_of: Indices) -> Indices:
    """The next item in each item's ring."""
    following = np.arange(len(ring_of)) + 1
    is_last = np.diff(ring_of, append=-1) != 0
    following[is_last] = np.searchsorted(ring_of, ring_of[is_last])
    return following
