"""The shortest ways to the left and right of the obstacles that a ray hits.

They lie in the plane through the ray that is level across it, with u along the ray and v to its left. That
plane cuts a segment from each wall that reaches up to it. The ray between its first hit and its last is a
segment too, so that no way passes between the obstacles. The search starts with the first and the last of
them and takes in any other that the way runs into, so that it stays small in a town.
"""

import math
from typing import NamedTuple

import numpy as np

from calc.basics.levels import Array
from calc.propagation.kernels.compiler import helper
from calc.propagation.kernels.corner_search import (
    CORNER,
    RECEIVER,
    STATE,
    bends,
    crosses,
    resume_search,
    search_corners,
    start_search,
)
from calc.propagation.kernels.plan import (
    distance_before,
    end_of,
    find_walls,
    folded,
    norm,
    positive_part,
    unfolded,
)
from calc.propagation.walls import FLUSH, TOUCH, Indices, Record, Records, WallSearch

_CLEARANCE = 0.02
"""Ways are measured on the corners but tested this far outside, which closes joints between buildings."""
_MAX_LEGS = 3

_SIGHT = np.dtype(
    [
        *((name, float) for name in ("z", "slope", "length", "stretch", "corridor", "first_hit", "last_hit")),
        *((name, np.int64) for name in ("first_leg", "last_leg", "first_owner", "first_owner_leg")),
        *((name, np.int64) for name in ("last_owner", "last_owner_leg", "segments", "corners", "stamp")),
        *((name, np.int64) for name in ("hits", "settled", "is_hasty", "has_few_walls")),
    ]
)


class Workspace(NamedTuple):
    sight: Records
    """The one ray in hand: its line of sight, its hits, and how far a side way may stray (`corridor`)."""
    segments: Array
    corners: Records
    states: Records
    settled: Indices
    waiting: Indices
    path: Array
    taken: Indices
    """For each obstacle and leg, the `stamp` of the last search that took it in."""
    hits: Indices
    """Each wall that the ray hits, and on which leg."""


def workspace(walls: int, obstacles: int, is_town: bool = True, *, is_hasty: bool = False) -> Workspace:
    """A hasty search builds on its last attempt and tries only taut steps. It is over twice as fast, and
    differs only where a way would bend round the end of an obstacle that a mirror cuts off."""
    sight = np.zeros(1, _SIGHT)
    sight["is_hasty"], sight["has_few_walls"] = is_hasty, not is_town
    corners = 3 * _MAX_LEGS * walls + 2
    return Workspace(
        sight,
        np.empty((4, _MAX_LEGS * walls + 1)),
        np.empty(corners, CORNER),
        np.empty(2 * corners, STATE),
        np.empty(2 * corners, np.int64),
        np.empty(2 * corners, np.int64),
        np.empty((2 * corners, 2)),
        np.zeros((obstacles, _MAX_LEGS), np.int64),
        np.empty((_MAX_LEGS * walls, 2), np.int64),
    )


@helper
def _begin(walls: Records, first_walls: Indices, legs: Records, space: Workspace) -> None:
    sight = space.sight[0]
    sight.stamp += 1
    sight.segments = sight.corners = 0
    _add_corner(space.corners, sight, 0.0, 0.0, 0.0, 0.0)
    _add_corner(space.corners, sight, sight.length * sight.stretch, 0.0, 0.0, 0.0)
    _add_segment(
        space.segments, sight, sight.first_hit * sight.stretch, 0.0, sight.last_hit * sight.stretch, 0.0
    )
    _take_in(walls, first_walls, legs, space, sight.first_owner, sight.first_owner_leg)
    _take_in(walls, first_walls, legs, space, sight.last_owner, sight.last_owner_leg)


@helper
def shortest(search: WallSearch, first_walls: Indices, legs: Records, space: Workspace, left: bool) -> int:
    """Put the corners of the way into `space.path`; returns how many, or 0 if there is no way."""
    _begin(search.walls, first_walls, legs, space)
    goal = 2 * RECEIVER + (1 if left else 0)
    sight, segments, corners, states = space.sight[0], space.segments, space.corners, space.states
    start_search(sight, corners, states, goal)
    while search_corners(sight, segments, corners, states, space.settled, space.waiting, goal):
        known = sight.segments, sight.corners
        if not _runs_into_others(search, first_walls, legs, space, goal):
            return bends(corners, states, goal, space.path)
        if sight.is_hasty:
            resume_search(sight, segments, corners, states, space.settled, space.waiting, goal, *known)
        else:
            start_search(sight, corners, states, goal)
    return 0


@helper
def measure(space: Workspace, count: int) -> tuple[float, float]:
    """The detour z of `space.path`, and the distance e from its first corner to its last."""
    path, direct = space.path, space.corners[RECEIVER].u
    between = 0.0
    for corner in range(1, count):
        between += norm(path[corner, 0] - path[corner - 1, 0], path[corner, 1] - path[corner - 1, 1])
    ends = norm(direct - path[0, 0], path[0, 1]) + norm(path[count - 1, 0], path[count - 1, 1])
    return max(ends + between - direct, 0.0), between


@helper
def _add_segment(segments: Array, sight: Record, u0: float, v0: float, u1: float, v1: float) -> None:
    row = sight.segments
    segments[0, row], segments[1, row], segments[2, row], segments[3, row] = u0, v0, u1, v1
    sight.segments += 1


@helper
def _add_corner(corners: Records, sight: Record, u: float, v: float, out_u: float, out_v: float) -> None:
    if abs(v) <= sight.corridor:
        corner = corners[sight.corners]
        corner.u, corner.v, corner.blocker = u, v, max(sight.segments - 1, 0)
        corner.outer_u, corner.outer_v = u + out_u * sight.stretch, v + out_v
        corner.mitre_u = corner.mitre_v = math.nan
        corner.to_go = norm(sight.length * sight.stretch - u, v)
        sight.corners += 1


@helper
def _add_wall_corner(
    corners: Records, sight: Record, leg: Record, u: float, v: float, east: float, north: float
) -> None:
    """A corner whose free side lies towards `east`, `north`."""
    out_u, out_v = east * leg.dx + north * leg.dy, leg.hand * (north * leg.dx - east * leg.dy)
    _add_corner(corners, sight, u, v, _CLEARANCE * out_u, _CLEARANCE * out_v)


@helper
def section(
    walls: Records, wall: Record, leg: Record, sight: Record
) -> tuple[bool, float, float, float, float, int, int]:
    """Whether the plane cuts the wall in front of the leg's mirrors; the segment; and what limits each of its
    ends: 0 the wall's own end, 1 its upper edge, 2 a mirror."""
    end_x, end_y = end_of(wall)
    u0, v0 = unfolded(leg, wall.x, wall.y)
    u1, v1 = unfolded(leg, end_x, end_y)
    above0 = wall.top - sight.z - sight.slope * u0
    above1 = wall.top + wall.rise - sight.z - sight.slope * u1
    tall_from, tall_to = positive_part(0.0, 1.0, above0, above1)
    low, high = tall_from, tall_to
    for index in (leg.behind, leg.ahead):
        if index >= 0:
            before0, before1 = (
                distance_before(walls[index], wall.x, wall.y),
                distance_before(walls[index], end_x, end_y),
            )
            low, high = positive_part(low, high, before0 - FLUSH, before1 - FLUSH)
    return (
        low <= high,
        (u0 + low * (u1 - u0)) * sight.stretch,
        v0 + low * (v1 - v0),
        (u0 + high * (u1 - u0)) * sight.stretch,
        v0 + high * (v1 - v0),
        2 if low > tall_from else int(above0 <= TOUCH),
        2 if high < tall_to else int(above1 <= TOUCH),
    )


@helper
def _take_in(
    walls: Records, first_walls: Indices, legs: Records, space: Workspace, owner: int, on: int
) -> None:
    """Add the section of an obstacle that stands by the leg `on`, with its convex corners."""
    sight, corners, leg = space.sight[0], space.corners, legs[on]
    if space.taken[owner, on - sight.first_leg] == sight.stamp:
        return
    space.taken[owner, on - sight.first_leg] = sight.stamp
    for index in range(first_walls[owner], first_walls[owner + 1]):
        wall = walls[index]
        exists, u0, v0, u1, v1, start_limit, end_limit = section(walls, wall, leg, sight)
        if not exists or min(v0, v1) > sight.corridor + 1 or max(v0, v1) < -sight.corridor - 1:
            continue
        _add_segment(space.segments, sight, u0, v0, u1, v1)
        after = walls[wall.following]
        turn, onward = wall.dx * after.dy - wall.dy * after.dx, wall.dx * after.dx + wall.dy * after.dy
        is_sharp = end_limit == 0 and onward < -0.2 and turn > -TOUCH
        if start_limit == 1:
            _add_wall_corner(corners, sight, leg, u0, v0, wall.dy - wall.dx, -wall.dx - wall.dy)
        if end_limit == 1 or is_sharp:
            _add_wall_corner(corners, sight, leg, u1, v1, wall.dy + wall.dx, wall.dy - wall.dx)
        if is_sharp:
            _add_wall_corner(corners, sight, leg, u1, v1, after.dy - after.dx, -after.dx - after.dy)
        elif end_limit == 0 and turn > TOUCH:
            east, north = (wall.dy + after.dy) / (1 + onward), -(wall.dx + after.dx) / (1 + onward)
            count = sight.corners
            _add_wall_corner(corners, sight, leg, u1, v1, east, north)
            for corner in corners[count : sight.corners]:
                corner.mitre_u = (corner.outer_u - corner.u) / _CLEARANCE
                corner.mitre_v = (corner.outer_v - corner.v) / _CLEARANCE


@helper
def _runs_into_others(
    search: WallSearch, first_walls: Indices, legs: Records, space: Workspace, goal: int
) -> bool:
    """Take in every further obstacle that the way to `goal` crosses, and say whether there was one."""
    sight, walls = space.sight[0], search.walls
    known = sight.segments
    state = goal
    while space.states[state].parent >= 0:
        b = space.corners[state // 2]
        state = space.states[state].parent
        a = space.corners[state // 2]
        for on in range(sight.first_leg, sight.last_leg):
            ax, ay = folded(legs[on], a.outer_u / sight.stretch, a.outer_v)
            bx, by = folded(legs[on], b.outer_u / sight.stretch, b.outer_v)
            for candidate in range(find_walls(search, ax, ay, bx, by, 0.0)):
                wall = walls[search.found[candidate]]
                if space.taken[wall.owner, on - sight.first_leg] != sight.stamp:
                    exists, u0, v0, u1, v1, _, _ = section(walls, wall, legs[on], sight)
                    if exists and crosses(a, b, u0, v0, u1, v1):
                        _take_in(walls, first_walls, legs, space, wall.owner, on)
    return sight.segments > known
