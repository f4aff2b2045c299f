"""Points at walls: whether the wall is exposed there, and how large it is."""

import math

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array
from calc.propagation.kernels.compiler import helper, kernel
from calc.propagation.kernels.plan import (
    distance_along,
    distance_before,
    distance_to,
    end_of,
    find_walls,
    top_at,
)
from calc.propagation.walls import FLUSH, TOUCH, Indices, Neighbours, Record, Records, WallSearch

_STAND_OFF = 0.01
_PARALLEL = math.cos(math.radians(2))


@kernel
def step_out(search: WallSearch, neighbours: Neighbours, xyz: Array, depth: float) -> None:
    """Move the points that are on a building's wall, or up to `depth` behind it, to just in front of it."""
    for point in range(len(xyz)):
        xyz[point, 0], xyz[point, 1] = stepped_out(
            search, neighbours, xyz[point, 0], xyz[point, 1], xyz[point, 2], depth
        )


@helper
def stepped_out(
    search: WallSearch, neighbours: Neighbours, x: float, y: float, z: float, depth: float
) -> tuple[float, float]:
    walls, nearest, ties, new_x, new_y = search.walls, depth, 0, x, y
    for candidate in range(find_walls(search, x, y, x, y, depth)):
        index = search.found[candidate]
        wall = walls[index]
        if not wall.solid or z >= wall.top - TOUCH or abs(distance_before(wall, x, y)) > depth:
            continue
        distance = distance_to(wall, x, y)
        is_on_wall = distance <= 100 * TOUCH
        if not is_on_wall and not (
            distance < nearest - TOUCH and _contains(walls, neighbours.first_walls, wall.owner, x, y)
        ):
            continue
        at = min(max(distance_along(wall, x, y), 0.0), wall.length)
        if _roof_before(walls, neighbours, index, at) <= z:
            # On a corner, the point moves to the mean of the places before its walls.
            nearest, ties = distance, ties + is_on_wall
            out_x, out_y = _point_before(wall, at, _STAND_OFF)
            new_x += (out_x - new_x) / max(ties, 1)
            new_y += (out_y - new_y) / max(ties, 1)
    return new_x, new_y


@kernel
def reflector_sizes(
    search: WallSearch,
    neighbours: Neighbours,
    indices: Indices,
    at: Array,
    z: Array,
    foot: Array,
    cosine: Array,
) -> tuple[Array, Array]:
    """The length and height of the surface at each point of reflection; 0 where it is not exposed.

    The points are `at` metres along the walls `indices`, which rise from `foot`. Walls that continue one
    another count together, until the length times `cosine` exceeds the height.
    """
    lengths, heights = np.zeros(len(indices)), np.zeros(len(indices))
    for point in range(len(indices)):
        lengths[point], heights[point] = reflector_size(
            search, neighbours, indices[point], at[point], z[point], foot[point], cosine[point], False
        )
    return lengths, heights


@helper
def reflector_size(
    search: WallSearch,
    neighbours: Neighbours,
    index: int,
    at: float,
    z: float,
    foot: float,
    cosine: float,
    is_alone: bool,
) -> tuple[float, float]:
    """`is_alone` says that no other wall lies in this one's plane, which saves looking for them."""
    wall = search.walls[index]
    roof = _roof_before(search.walls, neighbours, index, at)
    if z < roof or (not is_alone and _is_doubled(search, index, at)):
        return 0.0, 0.0
    height = max(top_at(wall, at) - max(foot, roof), 0.0)
    low, high = 0.0, wall.length
    while not is_alone and high - low < height / cosine:
        further_low = _continued(search, wall, low, z)[0]
        further_high = _continued(search, wall, high, z)[1]
        if further_high - further_low <= high - low + TOUCH:
            break
        low, high = further_low, further_high
    return high - low, height


@kernel
def lone_walls(search: WallSearch) -> NDArray[np.bool_]:
    """Which walls no other continues or doubles."""
    walls = search.walls
    is_alone = np.ones(len(walls), np.bool_)
    for index in range(len(walls)):
        wall = walls[index]
        end_x, end_y = end_of(wall)
        for candidate in range(find_walls(search, wall.x, wall.y, end_x, end_y, FLUSH)):
            other = walls[search.found[candidate]]
            if search.found[candidate] != index and wall.dx * other.dx + wall.dy * other.dy > _PARALLEL:
                start, end = distance_before(other, wall.x, wall.y), distance_before(other, end_x, end_y)
                if (
                    min(start, end) <= 2 * FLUSH
                    and max(start, end) >= -2 * FLUSH
                    and distance_along(other, end_x, end_y) >= -2 * FLUSH
                    and distance_along(other, wall.x, wall.y) <= other.length + 2 * FLUSH
                ):
                    is_alone[index] = False
    return is_alone


@helper
def _point_before(wall: Record, at: float, distance: float) -> tuple[float, float]:
    return wall.x + at * wall.dx + distance * wall.dy, wall.y + at * wall.dy - distance * wall.dx


@helper
def _contains(walls: Records, first_walls: Indices, building: int, x: float, y: float) -> bool:
    inside = False
    for index in range(first_walls[building], first_walls[building + 1]):
        wall, following = walls[index], walls[walls[index].following]
        if (wall.y > y) != (following.y > y):
            inside ^= x < wall.x + (y - wall.y) * (following.x - wall.x) / (following.y - wall.y)
    return inside


@helper
def _roof_before(walls: Records, neighbours: Neighbours, index: int, at: float) -> float:
    """The highest roof of the other buildings that stand against a wall at that place."""
    # A hair inside the wall's ends, where a neighbour's outline often runs.
    x, y = _point_before(walls[index], min(max(at, 100 * TOUCH), walls[index].length - 100 * TOUCH), FLUSH)
    roof = -math.inf
    for neighbour in range(neighbours.offsets[index], neighbours.offsets[index + 1]):
        building = neighbours.buildings[neighbour]
        if _contains(walls, neighbours.first_walls, building, x, y):
            roof = max(roof, walls[neighbours.first_walls[building]].top)
    return roof


@helper
def _is_flush(wall: Record, other: Record, x: float, y: float) -> bool:
    """Whether `other` faces the same way as `wall` and passes its point x, y."""
    return wall.dx * other.dx + wall.dy * other.dy > _PARALLEL and distance_to(other, x, y) <= FLUSH


@helper
def _is_doubled(search: WallSearch, index: int, at: float) -> bool:
    """Whether another wall reflects here instead: of coinciding walls the highest, then the first."""
    wall = search.walls[index]
    x, y = _point_before(wall, at, 0.0)
    for candidate in range(find_walls(search, x, y, x, y, FLUSH)):
        rival = search.found[candidate]
        other = search.walls[rival]
        there = distance_along(other, x, y)
        if rival != index and -TOUCH <= there <= other.length + TOUCH and _is_flush(wall, other, x, y):
            higher = top_at(other, there) - top_at(wall, at)
            if higher > TOUCH or (higher >= -TOUCH and rival < index):
                return True
    return False


@helper
def _continued(search: WallSearch, wall: Record, at: float, z: float) -> tuple[float, float]:
    """The stretch, measured along `wall`, of the walls in its plane that pass `at` and reach up to `z`."""
    x, y = _point_before(wall, at, 0.0)
    low = high = at
    for candidate in range(find_walls(search, x, y, x, y, FLUSH)):
        other = search.walls[search.found[candidate]]
        if _is_flush(wall, other, x, y) and top_at(other, distance_along(other, x, y)) >= z:
            end_x, end_y = end_of(other)
            low = min(low, distance_along(wall, other.x, other.y))
            high = max(high, distance_along(wall, end_x, end_y))
    return low, high
