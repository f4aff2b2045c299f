"""The shortest way from corner to corner that crosses no segment.

A way is a left one if it passes the ray's first hit on the left an odd number of times, so each corner is two
states of the search: number 2 n with even parity, and 2 n + 1 with odd.
"""

import math

import numpy as np

from calc.basics.levels import Array
from calc.propagation.kernels.compiler import helper, inlined
from calc.propagation.kernels.plan import norm
from calc.propagation.walls import TOUCH, Indices, Record, Records

_SOURCE, RECEIVER = 0, 1
"""The first two corners."""
_ROUNDING = 1e-9
_SLACK = 0.2
"""Ways are measured on the corners and not where they pass, which can make them a little shorter."""
CORNER = np.dtype(
    [
        *((name, float) for name in ("u", "v", "outer_u", "outer_v", "to_go", "mitre_u", "mitre_v")),
        ("blocker", np.int64),
    ]
)
STATE = np.dtype(
    [("cost", float), ("hope", float), ("to_go", float), ("parent", np.int64), ("checked", np.int64)]
)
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
    side_a = (u1 - u0) * (a.outer_v - v0) - (v1 - v0) * (a.outer_u - u0)
    side_b = (u1 - u0) * (b.outer_v - v0) - (v1 - v0) * (b.outer_u - u0)
    # Without a branch, so that the processor tests several segments at once.
    return (
        ((side0 <= TOUCH) | (side1 <= TOUCH))
        & ((side0 >= -TOUCH) | (side1 >= -TOUCH))
        & ((side_a < -_ROUNDING) | (side_b < -_ROUNDING))
        & ((side_a > _ROUNDING) | (side_b > _ROUNDING))
    )


@helper
def _is_blocked_by(segments: Array, row: int, a: Record, b: Record) -> bool:
    return crosses(a, b, segments[0, row], segments[1, row], segments[2, row], segments[3, row])


@helper
def _is_free(sight: Record, segments: Array, a: Record, b: Record) -> bool:
    blocker = 0
    for row in range(sight.segments):
        blocker = max(blocker, (row + 1) * _is_blocked_by(segments, row, a, b))
    if blocker:
        b.blocker = blocker - 1
    return blocker == 0


@inlined
def _may_be_taken(sight: Record, segments: Array, a: Record, b: Record) -> bool:
    """Rules out most steps quickly: those that cut into a corner, or into the wall that last blocked one."""
    du, dv = b.u - a.u, b.v - a.v
    square = du * du + dv * dv
    at_a, at_b = du * a.mitre_v - dv * a.mitre_u, du * b.mitre_v - dv * b.mitre_u
    # A mitre is 1 across each of its walls, and NaN where a corner has no two.
    if sight.is_hasty and (square > 1) & ((at_a * at_a < 0.8 * square) | (at_b * at_b < 0.8 * square)):
        return False
    return not (
        _is_blocked_by(segments, 0, a, b)
        | _is_blocked_by(segments, a.blocker, a, b)
        | _is_blocked_by(segments, b.blocker, a, b)
    )


@helper
def _passes_left(sight: Record, a: Record, b: Record) -> int:
    """1 if the step passes the first hit on its left, −1 if it goes through it, else 0."""
    hit = sight.first_hit * sight.stretch
    if (a.outer_u < hit) == (b.outer_u < hit):
        return 0
    v = a.outer_v + (b.outer_v - a.outer_v) * (hit - a.outer_u) / (b.outer_u - a.outer_u)
    return -1 if abs(v) <= 10 * TOUCH else int(v > 0)


@helper
def _least_to_go(sight: Record, corners: Records, index: int, goal: int) -> float:
    """A state that is on the wrong side of the first hit has to come round it."""
    corner, hit = corners[index // 2], sight.first_hit * sight.stretch
    passes = _passes_left(sight, corner, corners[RECEIVER])
    if passes < 0 or (index + passes + goal) % 2 == 0:
        return corner.to_go
    return max(corner.to_go, norm(corner.u - hit, corner.v) + corners[RECEIVER].u - hit - _SLACK)


@helper
def start_search(sight: Record, corners: Records, states: Records, goal: int) -> None:
    for index in range(2 * sight.corners):
        state = states[index]
        state.cost, state.hope, state.parent, state.checked = math.inf, math.inf, -1, 0
        state.to_go = _least_to_go(sight, corners, index, goal)
    states[2 * _SOURCE].cost = states[2 * _SOURCE].hope = 0.0
    states[2 * _SOURCE + 1].checked = -1
    sight.settled = 0


@helper
def resume_search(
    sight: Record,
    segments: Array,
    corners: Records,
    states: Records,
    settled: Indices,
    kept_before: Indices,
    goal: int,
    old_segments: int,
    old_corners: int,
) -> None:
    """More obstacles make no way shorter, so the ways that they leave free stay the best."""
    kept = 0
    for position in range(sight.settled):
        index, kept_before[position] = settled[position], kept
        if _is_cut_off(sight, segments, corners, states, index, old_segments):
            _forget(corners, states, index)
        else:
            settled[kept] = index
            kept += 1
    kept_before[sight.settled], sight.settled = kept, kept
    for index in range(2 * RECEIVER, 2 * sight.corners):
        state = states[index]
        if index >= 2 * old_corners:
            state.to_go = _least_to_go(sight, corners, index, goal)
            _forget(corners, states, index)
        elif state.checked >= 0 and _is_cut_off(sight, segments, corners, states, index, old_segments):
            _forget(corners, states, index)
        elif state.checked >= 0:
            state.checked = kept_before[state.checked]


@helper
def _is_cut_off(
    sight: Record, segments: Array, corners: Records, states: Records, index: int, first: int
) -> bool:
    parent = states[index].parent
    if parent < 0:
        return False
    is_cut_off = states[parent].checked >= 0
    for row in range(first, sight.segments):
        is_cut_off |= _is_blocked_by(segments, row, corners[parent // 2], corners[index // 2])
    return is_cut_off


@helper
def _forget(corners: Records, states: Records, index: int) -> None:
    state, corner = states[index], corners[index // 2]
    state.cost, state.parent, state.checked = math.inf, -1, 0
    state.hope = norm(corner.u, corner.v) - TOUCH


@helper
def search_corners(
    sight: Record,
    segments: Array,
    corners: Records,
    states: Records,
    settled: Indices,
    waiting: Indices,
    goal: int,
) -> bool:
    """A* that tests a step against all walls only once it is the most promising one."""
    count, hopeful = sight.settled, 0
    for index in range(2 * sight.corners):
        if states[index].checked >= 0 and not math.isinf(states[index].hope):
            waiting[hopeful] = index
            hopeful += 1
    while hopeful:
        place, lowest = 0, math.inf
        for other_place in range(hopeful):
            promise = states[waiting[other_place]].hope + states[waiting[other_place]].to_go
            if promise < lowest:
                place, lowest = other_place, promise
        best = waiting[place]
        state, corner = states[best], corners[best // 2]
        for position in range(state.checked, count):
            parent = settled[position]
            origin = corners[parent // 2]
            cost = states[parent].cost + norm(corner.u - origin.u, corner.v - origin.v)
            # A step that is shorter than the hope has been ruled out.
            if (
                state.hope <= cost < state.cost
                and _passes_left(sight, origin, corner) == (parent + best) % 2
                and _may_be_taken(sight, segments, origin, corner)
                and _is_free(sight, segments, origin, corner)
            ):
                state.cost, state.parent = cost, parent
        state.checked = count
        is_final, state.hope = state.cost <= state.hope, state.cost
        if is_final or math.isinf(state.cost):
            hopeful -= 1
            waiting[place] = waiting[hopeful]
        if not is_final:
            continue
        if best == goal:
            sight.settled = count
            return True
        state.checked = -1
        if best // 2 == RECEIVER:
            continue
        settled[count] = best
        count += 1
        for index in range(1, sight.corners):
            other = corners[index]
            if not _may_be_taken(sight, segments, corner, other):
                continue
            passes = _passes_left(sight, corner, other)
            number = 2 * index + (best + passes) % 2
            following, hope = states[number], state.cost + norm(other.u - corner.u, other.v - corner.v)
            if (passes >= 0) & (following.checked >= 0) & (hope < following.hope):
                if math.isinf(following.hope):
                    waiting[hopeful] = number
                    hopeful += 1
                following.hope = hope
    return False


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
