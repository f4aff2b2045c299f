"""Plane geometry of walls and legs, and the search for walls."""

import math

from calc.propagation.kernels.compiler import helper
from calc.propagation.walls import TOUCH, Record, WallSearch


@helper
def distance_along(line: Record, x: float, y: float) -> float:
    return (x - line.x) * line.dx + (y - line.y) * line.dy


@helper
def distance_before(line: Record, x: float, y: float) -> float:
    """How far a point is to the right of a line, which is in front of a wall."""
    return (x - line.x) * line.dy - (y - line.y) * line.dx


@helper
def end_of(line: Record) -> tuple[float, float]:
    return line.x + line.length * line.dx, line.y + line.length * line.dy


@helper
def mirrored(wall: Record, x: float, y: float) -> tuple[float, float]:
    twice = 2 * distance_before(wall, x, y)
    return x - twice * wall.dy, y + twice * wall.dx


@helper
def distance_to(wall: Record, x: float, y: float) -> float:
    at = distance_along(wall, x, y)
    return norm(max(-at, at - wall.length, 0.0), distance_before(wall, x, y))


@helper
def top_at(wall: Record, at: float) -> float:
    return wall.top + wall.rise * at / wall.length


@helper
def norm(a: float, b: float) -> float:
    """Several times faster than `math.hypot`, whose care about overflow metres do not need."""
    return math.sqrt(a * a + b * b)


@helper
def unfolded(leg: Record, x: float, y: float) -> tuple[float, float]:
    """A point by a leg, as seen from the straightened ray: how far along it, and how far to its left."""
    return leg.start + distance_along(leg, x, y), -leg.hand * distance_before(leg, x, y)


@helper
def folded(leg: Record, u: float, v: float) -> tuple[float, float]:
    """The inverse of `unfolded`."""
    forward, left = u - leg.start, v * leg.hand
    return leg.x + forward * leg.dx - left * leg.dy, leg.y + forward * leg.dy + left * leg.dx


@helper
def positive_part(low: float, high: float, at_0: float, at_1: float) -> tuple[float, float]:
    """What remains of [low, high] where a linear function is positive. It is empty if low > high."""
    if at_0 <= 0 and at_1 <= 0:
        return 1.0, 0.0
    if at_0 < 0:
        return max(low, at_0 / (at_0 - at_1)), high
    if at_1 < 0:
        return low, min(high, at_0 / (at_0 - at_1))
    return low, high


@helper
def find_walls(search: WallSearch, ax: float, ay: float, bx: float, by: float, margin: float) -> int:
    """Put each wall that may be within `margin` of the segment a–b into `search.found`; returns how many."""
    seen, found, size = search.seen, search.found, search.size
    seen[-1] += 1
    stamp, count = seen[-1], 0
    if ay > by:
        ax, ay, bx, by = bx, by, ax, ay
    ax, ay = (ax - search.west) / size, (ay - search.south) / size
    bx, by = (bx - search.west) / size, (by - search.south) / size
    margin = (margin + 2 * TOUCH) / size
    slope = (bx - ax) / max(by - ay, 1e-12)
    for row in range(max(math.floor(ay - margin), 0), min(math.floor(by + margin) + 1, search.rows)):
        enters = ax if row - margin <= ay else ax + slope * (row - margin - ay)
        leaves = bx if row + 1 + margin >= by else ax + slope * (row + 1 + margin - ay)
        first = max(math.floor(min(enters, leaves) - margin), 0)
        last = min(math.floor(max(enters, leaves) + margin), search.columns - 1)
        if first > last:
            continue
        cell = row * search.columns
        for member in range(search.cell_offsets[cell + first], search.cell_offsets[cell + last + 1]):
            wall = search.members[member]
            if seen[wall] != stamp:
                seen[wall] = stamp
                found[count] = wall
                count += 1
    return count
