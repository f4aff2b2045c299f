"""The parts of the sources that a point hears directly and by way of each wall, cut at the shadow edges.

A view is the point, or its image in one or two walls; an image sees only the wedge through its mirror.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array
from calc.propagation.kernels.compiler import helper, kernel
from calc.propagation.kernels.cutting import SLIVER, Pieces, cut_pieces
from calc.propagation.kernels.plan import (
    distance_before,
    distance_to,
    end_of,
    find_walls,
    mirrored,
    norm,
    positive_part,
)
from calc.propagation.walls import FLUSH, TOUCH, Indices, Record, Records, WallSearch

_VIEW = np.dtype(
    [
        ("x", float),
        ("y", float),
        ("z", float),
        ("limits", float, (3, 3)),
        ("first", np.int64),
        ("second", np.int64),
    ]
)
"""The image, the walls in the order in which sound meets them (or −1), and three lines a x + b y + c ≥ 0."""
_NEAR_MISS = 2.0
"""An edge this far below the line of sight, in metres, can still attenuate."""


class Patches(NamedTuple):
    corners: Array
    circles: Array
    """x, y and radius of a circle round each patch, and its lowest height above sea level."""


class Workspace(NamedTuple):
    views: Records
    mirrors: Indices
    cuts: Array
    outline: Array


def workspace(walls: int, views: int) -> Workspace:
    return Workspace(
        np.empty(views, _VIEW), np.empty(walls, np.int64), np.empty((3 * walls, 4)), np.empty((8, 3))
    )


@kernel
def find_pieces(
    search: WallSearch,
    points: Array,
    patches: Patches,
    reach: Array,
    by_sources: Indices,
    order: int,
    dead_zone: float,
    space: Workspace,
    pieces: Pieces,
) -> bool:
    """Fill `pieces` for all `points` (n, 3). Returns False if the room for the views ran out.

    Walls reflect up to `order` times if they are among `by_sources` or within their `reach` of the point, but
    not towards a point, or from a source, that is no more than `dead_zone` in front of them.
    """
    furthest, circles, around = 0.0, patches.circles, circle_around(patches.circles)
    for wall in range(len(reach) if order else 0):
        furthest = max(furthest, reach[wall])
    for point in range(len(points)):
        direct = space.views[0]
        direct.x, direct.y, direct.z = points[point, 0], points[point, 1], points[point, 2]
        direct.first = direct.second = -1
        mirrors = _mirrors(search, direct, reach, furthest, by_sources, space.mirrors) if order else 0
        views = add_views(search.walls, space.mirrors, mirrors, order, dead_zone, around, space.views)
        if views > len(space.views):
            return False
        for index in range(views):
            view = space.views[index]
            for patch in range(len(patches.corners)):
                if index == 0 or sees(view, circles[patch, 0], circles[patch, 1], circles[patch, 2]):
                    first = pieces.total[0]
                    add_visible(search, view, patches, patch, space, pieces, True)
                    for piece in range(first, min(pieces.total[0], len(pieces.labels))):
                        pieces.labels[piece, 0], pieces.labels[piece, 1] = point, patch
                        pieces.labels[piece, 2], pieces.labels[piece, 3] = view.first, view.second
    return True


@kernel
def walls_near(walls: Records, reach: Array, circles: Array) -> NDArray[np.bool_]:
    """Which walls have a patch within their reach, or a metre more."""
    is_near = np.zeros(len(walls), np.bool_)
    for wall in range(len(walls)):
        for patch in range(len(circles)):
            distance = distance_to(walls[wall], circles[patch, 0], circles[patch, 1]) - circles[patch, 2]
            if distance - 1 <= reach[wall]:
                is_near[wall] = True
                break
    return is_near


@helper
def _mirrors(
    search: WallSearch, point: Record, reach: Array, furthest: float, by_sources: Indices, mirrors: Indices
) -> int:
    count = 0
    for candidate in range(find_walls(search, point.x, point.y, point.x, point.y, furthest)):
        wall = search.found[candidate]
        if distance_to(search.walls[wall], point.x, point.y) < reach[wall]:
            mirrors[count] = wall
            count += 1
    for wall in by_sources:
        if distance_to(search.walls[wall], point.x, point.y) >= reach[wall]:
            mirrors[count] = wall
            count += 1
    return count


@helper
def add_views(
    walls: Records,
    mirrors: Indices,
    candidates: int,
    order: int,
    dead_zone: float,
    around: tuple[float, float, float],
    views: Records,
) -> int:
    """Add the images that see the circle `around` to the direct view. Returns how many views, fit or not."""
    point, count = views[0], 1
    for candidate in range(candidates):
        last = mirrors[candidate]
        if distance_before(walls[last], point.x, point.y) <= dead_zone:
            continue
        if count + 1 + (candidates if order > 1 else 0) > len(views):
            return len(views) + 1
        slot, once = count, views[count]
        once.first, once.second = last, -1
        _look_through(once, point, walls[last], 0.0, 1.0, dead_zone)
        count += 1
        for other in range(candidates if order > 1 else 0):
            wall = walls[mirrors[other]]
            if distance_before(wall, once.x, once.y) <= FLUSH:
                continue
            end_x, end_y = end_of(wall)
            low, high = 0.0, 1.0
            for limit in range(3):
                # The dead zone is for sources; another wall may come as close as it likes.
                slack = dead_zone - FLUSH if limit == 0 else 0.0
                at_start, at_end = _inside(once, limit, wall.x, wall.y), _inside(once, limit, end_x, end_y)
                low, high = positive_part(low, high, at_start + slack, at_end + slack)
            if high - low > TOUCH:
                views[count].first, views[count].second = mirrors[other], last
                _look_through(views[count], once, wall, low, high, dead_zone)
                count += sees(views[count], *around)
        if count == slot + 1 and not sees(once, *around):
            count = slot
    return count


@helper
def _look_through(
    view: Record, viewer: Record, wall: Record, low: float, high: float, dead_zone: float
) -> None:
    """Make `view` the image of `viewer` in the part of a wall between the shares `low` and `high`."""
    view.x, view.y = mirrored(wall, viewer.x, viewer.y)
    view.z = viewer.z
    limits = view.limits
    limits[0, 0], limits[0, 1], limits[0, 2] = (
        wall.dy,
        -wall.dx,
        wall.dx * wall.y - wall.dy * wall.x - dead_zone,
    )
    for end in range(2):
        at, sign = (high * wall.length, -1.0) if end else (low * wall.length, 1.0)
        east, north = wall.x + at * wall.dx - view.x, wall.y + at * wall.dy - view.y
        a, b = -sign * north / norm(east, north), sign * east / norm(east, north)
        limits[end + 1, 0], limits[end + 1, 1], limits[end + 1, 2] = a, b, -a * view.x - b * view.y


@helper
def _inside(view: Record, limit: int, x: float, y: float) -> float:
    return view.limits[limit, 0] * x + view.limits[limit, 1] * y + view.limits[limit, 2]


@helper
def circle_around(circles: Array) -> tuple[float, float, float]:
    x, y, radius = 0.0, 0.0, 0.0
    for patch in range(len(circles)):
        x, y = x + circles[patch, 0] / len(circles), y + circles[patch, 1] / len(circles)
    for patch in range(len(circles)):
        radius = max(radius, norm(circles[patch, 0] - x, circles[patch, 1] - y) + circles[patch, 2])
    return x, y, radius + TOUCH


@helper
def sees(view: Record, x: float, y: float, radius: float) -> bool:
    """Whether an image may see a part of the circle."""
    radius += TOUCH
    return (
        _inside(view, 1, x, y) > -radius
        and _inside(view, 2, x, y) > -radius
        and _inside(view, 0, x, y) > -radius
    )


@helper
def add_visible(
    search: WallSearch,
    view: Record,
    patches: Patches,
    patch: int,
    space: Workspace,
    pieces: Pieces,
    at_shadows: bool,
) -> None:
    """Add what a view sees of a patch, cut `at_shadows` where an upright edge divides light from shade."""
    first = pieces.total[0]
    pieces.total[0] += 1
    if first >= len(pieces.corners):
        return
    for corner in range(4):
        for axis in range(3):
            pieces.corners[first, corner, axis] = patches.corners[patch, corner, axis]
    if patches.circles[patch, 2] == 0:
        return
    for limit in range(3 if view.first >= 0 else 0):
        a, b, c = view.limits[limit, 0], view.limits[limit, 1], view.limits[limit, 2]
        cut_pieces(pieces, first, a, b, c, False, space.outline)
    if at_shadows and pieces.total[0] > first:
        for cut in range(_shadow_edges(search, view, patches, patch, space.cuts)):
            a, b, c = space.cuts[cut, 0], space.cuts[cut, 1], space.cuts[cut, 2]
            cut_pieces(pieces, first, a, b, c, True, space.outline)


@helper
def _shadow_edges(search: WallSearch, view: Record, patches: Patches, patch: int, cuts: Array) -> int:
    """List the lines from the view past each outline corner that stands before the patch, nearest first."""
    walls, circle = search.walls, patches.circles
    x, y, radius, floor = circle[patch, 0], circle[patch, 1], circle[patch, 2], circle[patch, 3]
    distance = norm(x - view.x, y - view.y)
    eye_x, eye_y, count = view.x, view.y, 0
    for leg in range(1 + (view.first >= 0) + (view.second >= 0)):
        behind = -1 if leg == 0 else view.first if leg == 1 else view.second
        ahead = view.first if leg == 0 else view.second if leg == 1 else -1
        if behind >= 0:
            x, y = mirrored(walls[behind], x, y)
            eye_x, eye_y = mirrored(walls[behind], eye_x, eye_y)
        for candidate in range(find_walls(search, x, y, eye_x, eye_y, radius)):
            wall = walls[search.found[candidate]]
            after = walls[wall.following]
            corner_x, corner_y = after.x, after.y
            faces, next_faces = distance_before(wall, eye_x, eye_y), distance_before(after, eye_x, eye_y)
            if (
                min(faces, next_faces) > TOUCH
                or max(faces, next_faces) < -TOUCH
                or (behind >= 0 and distance_before(walls[behind], corner_x, corner_y) <= FLUSH)
                or (ahead >= 0 and distance_before(walls[ahead], corner_x, corner_y) <= FLUSH)
            ):
                continue
            if leg == 2:
                corner_x, corner_y = mirrored(walls[view.second], corner_x, corner_y)
            if leg >= 1:
                corner_x, corner_y = mirrored(walls[view.first], corner_x, corner_y)
            away = norm(corner_x - view.x, corner_y - view.y)
            share = (
                min(away / max(distance - radius, TOUCH), 1.0)
                if floor < view.z
                else away / (distance + radius)
            )
            if away < SLIVER or after.top + _NEAR_MISS < view.z + share * (floor - view.z):
                continue
            dx, dy = (corner_x - view.x) / away, (corner_y - view.y) / away
            if _falls_on(patches.corners, patch, view, dx, dy, away):
                place = count
                while place > 0 and cuts[place - 1, 3] > away:
                    for column in range(4):
                        cuts[place, column] = cuts[place - 1, column]
                    place -= 1
                cuts[place, 0], cuts[place, 1], cuts[place, 2] = -dy, dx, dy * view.x - dx * view.y
                cuts[place, 3] = away
                count += 1
    return count


@helper
def _falls_on(corners: Array, patch: int, view: Record, dx: float, dy: float, away: float) -> bool:
    """Whether the line from the view along dx, dy divides the patch, further off than `away`."""
    for corner in range(4):
        east, north = corners[patch, corner, 0] - view.x, corners[patch, corner, 1] - view.y
        next_east, next_north = corners[patch, corner - 1, 0] - view.x, corners[patch, corner - 1, 1] - view.y
        side, next_side = dx * north - dy * east, dx * next_north - dy * next_east
        if side * next_side < 0:
            share = side / (side - next_side)
            if dx * (east + share * (next_east - east)) + dy * (north + share * (next_north - north)) > away:
                return True
    return False
