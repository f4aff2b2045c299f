"""The shortest way from corner to corner that crosses no segment.

A way is a left one if it passes the ray's first hit on the left an odd number of times, so each corner is two
states of the search: number 2 n with even parity, and 2 n + 1 with odd.
"""

import math

import numpy as np

from calc.basics.levels import Array
from calc.propagation.kernels.compiler import helper
from calc.propagation.kernels.plan import norm
from calc.propagation.walls import TOUCH, Indices, Record, Records

_SOURCE, RECEIVER = 0, 1
"""The first two corners."""
_ROUNDING = 1e-9
CORNER = np.dtype(
    [*((name, float) for name in ("u", "v", "outer_u", "outer_v", "to_go")), ("segment", np.int64)]
)
STATE = np.dtype([("cost", float), ("hope", float), ("parent", np.int64), ("checked", np.int64)])
"""A corner, reached with even or odd parity: the `cost` of the best way that is known to be free, and the
`hope` of the best untested one. The first `checked` settled states have been tried as parents; it is −1 once
the state is settled itself."""


@helper
def crosses(a: Record, b: Record, u0: float, v0: float, u1: float, v1: float) -> bool:
    """Whether the step from a to b passes through a segment. Starting or ending on it does not count."""
    du, dv = b.outer_u - a.outer_u, b.outer_v - a.outer_v
    side0, side1 = (
        du * (v0 - a.outer_v) - dv * (u0 - a.outer_u),
        du * (v1 - a.outer_v) - dv * (u1 - a.outer_u),
    )
    if min(side0, side1) > TOUCH or max(side0, side1) < -TOUCH:
        return False
    side_a = (u1 - u0) * (a.outer_v - v0) - (v1 - v0) * (a.outer_u - u0)
    side_b = (u1 - u0) * (b.outer_v - v0) - (v1 - v0) * (b.outer_u - u0)
    return min(side_a, side_b) < -_ROUNDING and max(side_a, side_b) > _ROUNDING


@helper
def _is_free(sight: Record, segments: Array, a: Record, b: Record) -> bool:
    # Most blocked steps fail at the walls of their own corner, so those come first.
    row = max(b.segment, 1) - 1
    for _ in range(sight.segments):
        if crosses(a, b, segments[row, 0], segments[row, 1], segments[row, 2], segments[row, 3]):
            return False
        row = row + 1 if row + 1 < sight.segments else 0
    return True


@helper
def _passes_left(sight: Record, a: Record, b: Record) -> int:
    """1 if the step passes the first hit on its left, −1 if it goes through it, else 0."""
    hit = sight.first_hit * sight.stretch
    if (a.outer_u < hit) == (b.outer_u < hit):
        return 0
    v = a.outer_v + (b.outer_v - a.outer_v) * (hit - a.outer_u) / (b.outer_u - a.outer_u)
    return -1 if abs(v) <= 10 * TOUCH else int(v > 0)


@helper
def search_corners(
    sight: Record, segments: Array, corners: Records, states: Records, settled: Indices, goal: int
) -> bool:
    """A* that tests a step against the walls only once it is the most promising one."""
    for index in range(2 * sight.corners):
        state = states[index]
        state.cost, state.hope, state.parent, state.checked = math.inf, math.inf, -1, 0
    states[2 * _SOURCE].cost = states[2 * _SOURCE].hope = 0.0
    states[2 * _SOURCE + 1].checked = -1
    count = 0
    while True:
        best, lowest = -1, math.inf
        for index in range(2 * sight.corners):
            if states[index].checked >= 0 and states[index].hope + corners[index // 2].to_go < lowest:
                best, lowest = index, states[index].hope + corners[index // 2].to_go
        if best < 0:
            return False
        state, corner = states[best], corners[best // 2]
        for position in range(count - 1, state.checked - 1, -1):
            parent = settled[position]
            origin = corners[parent // 2]
            if _passes_left(sight, origin, corner) == (parent + best) % 2:
                cost = states[parent].cost + norm(corner.u - origin.u, corner.v - origin.v)
                if cost < state.cost and _is_free(sight, segments, origin, corner):
                    state.cost, state.parent = cost, parent
        state.checked = count
        if state.cost > state.hope:
            state.hope = state.cost
            continue
        if best == goal:
            return True
        state.checked = -1
        if best // 2 == RECEIVER:
            continue
        settled[count] = best
        count += 1
        for index in range(1, sight.corners):
            other = corners[index]
            passes = _passes_left(sight, corner, other)
            if passes >= 0:
                following = states[2 * index + (best + passes) % 2]
                following.hope = min(
                    following.hope, state.cost + norm(other.u - corner.u, other.v - corner.v)
                )


@helper
def bends(corners: Records, states: Records, goal: int, path: Array) -> int:
    """List the corners at which the way really turns, from the receiver back. It keeps at least one."""
    count = 0
    after, state = corners[RECEIVER], states[goal].parent
    while states[state].parent >= 0:
        corner = corners[state // 2]
        state = states[state].parent
        before = corners[state // 2]
        back, forth = (
            norm(before.u - corner.u, before.v - corner.v),
            norm(after.u - corner.u, after.v - corner.v),
        )
        saved = back + forth - norm(after.u - before.u, after.v - before.v)
        if saved > _ROUNDING or (count == 0 and states[state].parent < 0):
            path[count, 0], path[count, 1] = corner.u, corner.v
            count += 1
            after = corner
    return count
