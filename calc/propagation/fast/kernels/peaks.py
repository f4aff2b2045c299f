"""What a source would bring from each of many places, worked out only as far as it takes to rank the best."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from calc.basics.levels import Array
from calc.propagation.fast.kernels.ray import Place, cast, listen_at
from calc.propagation.fast.kernels.scene import Scene, Work
from calc.propagation.fast.kernels.screening import passed, search_sides
from calc.propagation.fast.kernels.views import Sources, find_views, lowest_band
from calc.propagation.kernels import beams
from calc.propagation.kernels.compiler import helper, kernel
from calc.propagation.walls import Indices

_BY_PIECES, _BY_GUESS, _SEARCHED = range(3)
_HEADROOM = 1.1
"""A ray from inside a piece may bring a little more than those from its rim and middle."""
_RIM = 0.02
_FAINT = 0.005
"""Side ways that bring less than this share are not searched again from nearly the same place."""
_SETTLED = 2e-3
"""The share of the energy that may rest on guessed side ways."""


class Candidates(NamedTuple):
    places: Array
    of_pieces: Indices
    """The nine places (piece, 9) of each piece."""
    mirrors: Indices
    """The walls (piece, 2) through which each piece is seen, with equal ones together; or empty."""


@kernel
def rank_places(
    scene: Scene,
    work: Work,
    sources: Sources,
    space: beams.Workspace,
    point: Array,
    shares: Array,
    candidates: Candidates,
    followed: int,
    hopeless: float,
) -> Array:
    """The gain of each place, without Cmet: right at the best place of the `followed` best pieces, and no
    lower than the truth elsewhere. It stops once all are below `hopeless`. Empty if the room ran out."""
    listen_at(work.ray[0], point, 0)
    count = find_views(scene, work.search.walls, sources, work.ray[0], space)
    if count > len(space.views):
        return np.empty(0)
    places, of_pieces, mirrors = candidates
    source, around = sources.rows[0], beams.circle_around(sources.patches.circles)
    views, rays = space.views, np.empty((count, 2))
    searched, kept = np.zeros((count, 5)), 1
    for view in range(1, count):
        if (
            lowest_band(scene.sizes, work.search.walls, work.ray[0], views[view], around, source.low)
            < source.high
        ):
            views[kept] = views[view]
            kept += 1

    bounds, boxes = np.zeros(len(mirrors)), np.empty((len(mirrors), 2, 3))
    heard, count = np.empty(len(mirrors), np.int64), 0
    for piece in range(len(mirrors)):
        boxes[piece, 0], boxes[piece, 1] = math.inf, -math.inf
        for slot in range(9):
            index, is_new = of_pieces[piece, slot], True
            for earlier in range(slot):
                is_new &= of_pieces[piece, earlier] != index
            for axis in range(3):
                boxes[piece, 0, axis] = min(boxes[piece, 0, axis], places[index, axis] - _RIM)
                boxes[piece, 1, axis] = max(boxes[piece, 1, axis], places[index, axis] + _RIM)
            if is_new:
                place = places[index, 0], places[index, 1], places[index, 2]
                gain, _ = _ray_gain(
                    scene, work, sources, shares, place, mirrors[piece, 0], mirrors[piece, 1], False
                )
                bounds[piece] = max(bounds[piece], gain * _HEADROOM)
        if bounds[piece] > 0:
            heard[count] = piece
            count += 1
    gains = np.empty(len(places))
    for index in range(len(places)):
        gains[index] = _bound(candidates, heard[:count], bounds, boxes, index) if len(mirrors) else math.inf

    queue = [(-gains[index], index, _BY_PIECES) for index in range(len(places))]
    heapq.heapify(queue)
    is_ranked, ranked = np.zeros(len(of_pieces), np.bool_), 0
    while len(queue) and ranked < followed:
        _, index, stage = heapq.heappop(queue)
        if not ranked and gains[index] < hopeless:
            break
        if stage == _SEARCHED:
            for piece in range(len(of_pieces)):
                for slot in range(9):
                    if of_pieces[piece, slot] == index and not is_ranked[piece]:
                        is_ranked[piece], ranked = True, ranked + 1
            continue
        place, total, doubt = (places[index, 0], places[index, 1], places[index, 2]), 0.0, 0.0
        for view in range(kept):
            rays[view, 0] = rays[view, 1] = 0.0
            if view == 0 or beams.sees(views[view], place[0], place[1], 0.0):
                rays[view, 0], rays[view, 1] = _ray_gain(
                    scene, work, sources, shares, place, views[view].first, views[view].second, False
                )
                total, doubt = total + rays[view, 0], doubt + rays[view, 1]
        # Side ways are searched in order of doubt, and only for a place that is still in the lead.
        is_leading = stage == _BY_GUESS or len(queue) == 0 or total >= -queue[0][0]
        while is_leading and doubt > _SETTLED * total:
            view = 0
            for other in range(kept):
                view = other if rays[other, 1] > rays[view, 1] else view
            gain, guessed = rays[view, 0], rays[view, 1]
            if guessed < _FAINT * total and _is_alike(searched, view, place, guessed):
                gain -= guessed * searched[view, 4]
            else:
                gain, _ = _ray_gain(
                    scene, work, sources, shares, place, views[view].first, views[view].second, True
                )
                searched[view, 0], searched[view, 1], searched[view, 2] = place
                searched[view, 3], searched[view, 4] = guessed, (rays[view, 0] - gain) / guessed
            total, doubt, rays[view, 1] = total + gain - rays[view, 0], doubt - rays[view, 1], 0.0
        gains[index] = total
        heapq.heappush(queue, (-total, index, _SEARCHED if is_leading else _BY_GUESS))
    return gains


@helper
def _ray_gain(
    scene: Scene,
    work: Work,
    sources: Sources,
    shares: Array,
    place: Place,
    first: int,
    second: int,
    searches: bool,
) -> tuple[float, float]:
    """What one ray brings, and how much of that comes round the sides."""
    ray, source = work.ray[0], sources.rows[0]
    low, gain, sides = cast(scene, work, source, sources.angles, place, first, second), 0.0, 0.0
    if searches:
        search_sides(work, low, source.high)
    for band in range(low, source.high):
        gain += shares[band] * ray.unscreened[band] * passed(ray, band)
        sides += shares[band] * ray.unscreened[band] * (passed(ray, band) - ray.top[band])
    return gain, sides


@helper
def _is_alike(searched: Array, view: int, place: Place, guessed: float) -> bool:
    """`searched` has each image's last search: its place, its guess, and by what share that was too high."""
    apart = (
        abs(place[0] - searched[view, 0])
        + abs(place[1] - searched[view, 1])
        + abs(place[2] - searched[view, 2])
    )
    return apart < 2 and abs(guessed - searched[view, 3]) < guessed / 5


@helper
def _bound(candidates: Candidates, heard: Indices, bounds: Array, boxes: Array, index: int) -> float:
    """Each image brings no more to a place than it does to the best place of a piece that holds it."""
    places, mirrors = candidates.places, candidates.mirrors
    x, y, height = places[index, 0], places[index, 1], places[index, 2]
    total, most, last = 0.0, 0.0, 0
    for piece in heard:
        if (
            (boxes[piece, 0, 0] <= x)
            & (x <= boxes[piece, 1, 0])
            & (boxes[piece, 0, 1] <= y)
            & (y <= boxes[piece, 1, 1])
            and boxes[piece, 0, 2] <= height <= boxes[piece, 1, 2]
            and _holds(places, candidates.of_pieces, piece, x, y)
        ):
            if mirrors[piece, 0] != mirrors[last, 0] or mirrors[piece, 1] != mirrors[last, 1]:
                total, most, last = total + most, 0.0, piece
            most = max(most, bounds[piece])
    return total + most


@helper
def _holds(places: Array, of_pieces: Indices, piece: int, x: float, y: float) -> bool:
    is_left = is_right = False
    for start, end in ((0, 2), (2, 8), (8, 6), (6, 0)):
        a, b = of_pieces[piece, start], of_pieces[piece, end]
        east, north = places[b, 0] - places[a, 0], places[b, 1] - places[a, 1]
        side = east * (y - places[a, 1]) - north * (x - places[a, 0])
        is_left |= side > _RIM * (abs(east) + abs(north))
        is_right |= side < -_RIM * (abs(east) + abs(north))
    return not (is_left and is_right)
