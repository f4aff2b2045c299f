"""The ways over and round whatever stands in a ray's way."""

import math
from typing import NamedTuple

import numpy as np

from calc.basics.levels import Array
from calc.propagation.kernels import side_paths
from calc.propagation.kernels.compiler import helper, kernel
from calc.propagation.kernels.plan import distance_before, end_of, find_walls, norm, unfolded
from calc.propagation.walls import FLUSH, TOUCH, Indices, Record, Records, WallSearch

TOP, LEFT, RIGHT = 0, 1, 2
WAYS = np.dtype(
    [
        ("detour", float, 3),
        ("between", float, 3),
        *((name, float) for name in ("to_edge", "from_edge", "first_u", "first_z", "last_u", "last_z")),
    ]
)
"""z and e of the top, left and right way; dss and dsr of the top way, and where its first and last edge are.
Without an edge the top's z is minus infinity; a side way that does not exist is infinitely long."""

_ON_WALL, ON_TERRAIN = 0.0, 1.0
"""An edge is three numbers: how far along the ray, how far above it, and one of these."""
_STRAY_FACTOR = 8.0
_MAX_HITS_FOR_SIDES = 6
"""In a town, a reflected ray through more walls gets no side ways: they are faint, and slow to find."""
_NOTABLE_SIDES = 0.2
"""Of the energy that comes over the top. That makes 0.8 dB."""
_AT_500_HZ = 0.68
GRAZING = 1e-3
"""A ray that dips no deeper into the terrain, in metres, only touches it."""


class Ground(NamedTuple):
    """The terrain under each leg, as `Terrain.profiles` gives it. Without terrain the offsets are all 0."""

    offsets: Indices
    t: Array
    z: Array


@kernel
def find_ways(
    search: WallSearch,
    first_walls: Indices,
    legs: Records,
    leg_offsets: Indices,
    heights: Array,
    ground: Ground,
    ways: Records,
    edges: Array,
    space: side_paths.Workspace,
    drawn: Array,
) -> None:
    """Fill `ways` for the rays whose ends are at `heights` (ray, 2).

    `edges` and `space` are room to work in. Unless it is empty, `drawn` (ray, way, vertex, 2) gets the edges
    of each way: how far along the ray in plan, and how high above sea level or how far to the left.
    """
    sight = space.sight[0]
    for ray in range(len(ways)):
        way = ways[ray]
        if not aim(
            sight, legs, leg_offsets[ray], leg_offsets[ray + 1], heights[ray, 0], heights[ray, 1], way
        ):
            continue
        count = _terrain_edges(legs, ground, sight, edges)
        count = wall_edges(search, legs, sight, edges, count, way, space.hits)
        if count == 0:
            continue
        count = pull_taut(edges, count, sight)
        measure_top(edges, count, sight, way)
        for edge in range(min(count, drawn.shape[2])):
            drawn[ray, TOP, edge, 0] = edges[edge, 0]
            drawn[ray, TOP, edge, 1] = edges[edge, 1] + sight.z + sight.slope * edges[edge, 0]
        if not has_sides(sight, edges, count):
            continue

        for side in range(LEFT, RIGHT + 1):
            count = side_paths.shortest(search, first_walls, legs, space, side == LEFT)
            if count:
                way.detour[side], way.between[side] = side_paths.measure(space, count)
            for edge in range(min(count, drawn.shape[2])):
                drawn[ray, side, edge, 0] = space.path[edge, 0] / sight.stretch
                drawn[ray, side, edge, 1] = space.path[edge, 1]
        drop_faint_sides(sight, way)


@helper
def aim(sight: Record, legs: Records, first: int, last: int, start: float, end: float, way: Record) -> bool:
    """Take the ray in hand that runs from the height `start` to `end`. One straight up cannot be screened."""
    way.detour[TOP], way.detour[LEFT], way.detour[RIGHT] = -math.inf, math.inf, math.inf
    way.between[TOP] = way.between[LEFT] = way.between[RIGHT] = way.first_u = 0.0
    sight.first_leg, sight.last_leg = first, last
    sight.length = legs[last - 1].start + legs[last - 1].length
    if sight.length <= TOUCH:
        return False
    sight.z, sight.slope = start, (end - start) / sight.length
    sight.stretch = norm(1.0, sight.slope)
    return True


@helper
def has_sides(sight: Record, edges: Array, count: int) -> bool:
    """Not where the taut string rests on the terrain, which has no sides to go round."""
    for edge in range(count):
        if edges[edge, 2] == ON_TERRAIN:
            return False
    return _has_few_hits(sight) or sight.has_few_walls != 0


@helper
def _has_few_hits(sight: Record) -> bool:
    return sight.last_leg - sight.first_leg == 1 or sight.hits <= _MAX_HITS_FOR_SIDES


@helper
def diffracted(wavelength: float, z: float, e: float) -> float:
    """Dz of equation 14, as a factor."""
    spread = 25 * wavelength * wavelength
    return 1 / max(3 + 20 * z * (e * e + spread) / (wavelength * (e * e / 3 + spread)), 1.0)


@helper
def weathered_detour(way: Record, d: float) -> float:
    """z Kmet of the way over the top, by equation 18."""
    z = way.detour[TOP]
    return z * math.exp(-math.sqrt(way.to_edge * way.from_edge * d / (2 * z)) / 2000) if z > 0 else z


@helper
def drop_faint_sides(sight: Record, way: Record) -> None:
    """Behind many walls, a reflection keeps its side ways only if losing them would be a step of note."""
    if not _has_few_hits(sight):
        top = diffracted(_AT_500_HZ, weathered_detour(way, sight.length * sight.stretch), way.between[TOP])
        left = diffracted(_AT_500_HZ, way.detour[LEFT], way.between[LEFT])
        if left + diffracted(_AT_500_HZ, way.detour[RIGHT], way.between[RIGHT]) < _NOTABLE_SIDES * top:
            way.detour[LEFT] = way.detour[RIGHT] = math.inf


@helper
def insert_edge(edges: Array, count: int, u: float, above: float, kind: float) -> None:
    place = count
    while place > 0 and edges[place - 1, 0] > u:
        for column in range(3):
            edges[place, column] = edges[place - 1, column]
        place -= 1
    edges[place, 0], edges[place, 1], edges[place, 2] = u, above, kind


@helper
def _terrain_edges(legs: Records, ground: Ground, sight: Record, edges: Array) -> int:
    """List the terrain above the line of sight in `edges`."""
    count = 0
    for leg in range(sight.first_leg, sight.last_leg):
        for sample in range(ground.offsets[leg], ground.offsets[leg + 1]):
            u = legs[leg].start + ground.t[sample] * legs[leg].length
            above = ground.z[sample] - sight.z - sight.slope * u
            if above > GRAZING and TOUCH < u < sight.length - TOUCH:
                edges[count, 0], edges[count, 1], edges[count, 2] = u, above, ON_TERRAIN
                count += 1
    return count


@helper
def wall_edges(
    search: WallSearch, legs: Records, sight: Record, edges: Array, count: int, way: Record, hits: Indices
) -> int:
    """Sort the walls that the ray hits into `edges`. Of those that it clears, `way` gets the least detour."""
    walls = search.walls
    sight.first_hit, sight.last_hit, sight.hits = math.inf, -math.inf, 0
    for index in range(sight.first_leg, sight.last_leg):
        leg = legs[index]
        end_x, end_y = end_of(leg)
        # Whatever lies in the plane of a reflecting wall is that wall, and does not screen its reflection.
        nearest, furthest = leg.start + TOUCH, leg.start + leg.length - TOUCH
        if leg.behind >= 0:
            nearest += FLUSH * leg.length / distance_before(walls[leg.behind], end_x, end_y)
        if leg.ahead >= 0:
            furthest -= FLUSH * leg.length / distance_before(walls[leg.ahead], leg.x, leg.y)
        for candidate in range(find_walls(search, leg.x, leg.y, end_x, end_y, 0.0)):
            wall = walls[search.found[candidate]]
            u0, v0 = unfolded(leg, wall.x, wall.y)
            u1, v1 = unfolded(leg, *end_of(wall))
            if min(v0, v1) > TOUCH or max(v0, v1) < -TOUCH:
                continue
            share = 0.0 if abs(v0) <= TOUCH else min(v0 / (v0 - v1), 1.0)
            u = u0 + share * (u1 - u0)
            if not nearest < u < furthest:
                continue
            above = wall.top + share * wall.rise - sight.z - sight.slope * u
            if above <= TOUCH:
                way.detour[TOP] = max(way.detour[TOP], -_detour_over(sight, u, above))
                continue
            if u < sight.first_hit:
                sight.first_hit, sight.first_owner, sight.first_owner_leg = u, wall.owner, index
            if u > sight.last_hit:
                sight.last_hit, sight.last_owner, sight.last_owner_leg = u, wall.owner, index
            hits[sight.hits, 0], hits[sight.hits, 1] = search.found[candidate], index
            sight.hits += 1
            insert_edge(edges, count, u, above, _ON_WALL)
            count += 1
    return count


@helper
def _span(sight: Record, u0: float, above0: float, u1: float, above1: float) -> float:
    return norm(u1 - u0, above1 - above0 + sight.slope * (u1 - u0))


@helper
def _detour_over(sight: Record, u: float, above: float) -> float:
    over = _span(sight, 0.0, 0.0, u, above) + _span(sight, u, above, sight.length, 0.0)
    return over - sight.length * sight.stretch


@helper
def pull_taut(edges: Array, count: int, sight: Record) -> int:
    """Keep the edges that a string from source to receiver rests on; returns how many."""
    edges[count, 0], edges[count, 1] = sight.length, 0.0
    kept = 0
    for edge in range(count + 1):
        u, above = edges[edge, 0], edges[edge, 1]
        if kept and u - edges[kept - 1, 0] <= TOUCH and above <= edges[kept - 1, 1] and edge < count:
            continue
        while kept:
            u0, above0 = (edges[kept - 2, 0], edges[kept - 2, 1]) if kept > 1 else (0.0, 0.0)
            chord = above0 + (above - above0) * (edges[kept - 1, 0] - u0) / (u - u0)
            if edges[kept - 1, 1] > chord + TOUCH / 2:
                break
            kept -= 1
        edges[kept, 0], edges[kept, 1], edges[kept, 2] = u, above, edges[edge, 2]
        kept += 1
    return kept - 1


@helper
def measure_top(edges: Array, count: int, sight: Record, way: Record) -> None:
    last = count - 1
    between, highest = 0.0, edges[0, 1]
    for edge in range(last):
        between += _span(sight, edges[edge, 0], edges[edge, 1], edges[edge + 1, 0], edges[edge + 1, 1])
        highest = max(highest, edges[edge + 1, 1])
    way.to_edge = _span(sight, 0.0, 0.0, edges[0, 0], edges[0, 1])
    way.from_edge = _span(sight, edges[last, 0], edges[last, 1], sight.length, 0.0)
    way.between[TOP] = between
    way.detour[TOP] = way.to_edge + between + way.from_edge - sight.length * sight.stretch
    way.first_u, way.first_z = edges[0, 0], edges[0, 1] + sight.z + sight.slope * edges[0, 0]
    way.last_u, way.last_z = edges[last, 0], edges[last, 1] + sight.z + sight.slope * edges[last, 0]
    sight.corridor = _STRAY_FACTOR * highest / sight.stretch + TOUCH
