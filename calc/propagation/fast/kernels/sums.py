"""The energy that sources bring to a point, from as few rays as the wanted accuracy takes.

One scout ray tells what each piece may bring. A piece then gets new rays in step with that, spread evenly.
Of the pieces that deserve less than one ray, every so-manyth gets one that counts for them all, and the
search for side ways is thinned alike. So nothing is dropped, and the errors fall on both sides.
"""

import math
from typing import NamedTuple

import numpy as np

from calc.basics.levels import Array
from calc.propagation.fast.kernels.pieces import (
    FIRST,
    LOW,
    SECOND,
    SOURCE,
    add_pieces,
    extents,
    place_on,
    share_at,
)
from calc.propagation.fast.kernels.ray import AT_ONE_METRE, cast, listen_at
from calc.propagation.fast.kernels.scene import Scene, Work
from calc.propagation.fast.kernels.screening import RAYS, SEARCHES, has_turn, passed, settle_sides
from calc.propagation.fast.kernels.views import Sources, find_views
from calc.propagation.kernels import beams
from calc.propagation.kernels.compiler import helper, inlined, lean_kernel
from calc.propagation.kernels.cutting import Pieces
from calc.propagation.kernels.plan import norm
from calc.propagation.walls import Indices, Record, Records

STAGES = 8
"""The direct rays after each term but the reflections, then all rays."""
SCOUTED = np.dtype([("energy", float, 8), ("sides", float, 8), ("share", float), ("state", np.int64)])
MOST_RAYS = 4096
"""Of one piece."""
_UNTRIED, _SILENT, _HEARD, _GAP = range(4)
_GOLDEN = (math.sqrt(5) - 1) / 2
_SHIFTS = 0.7548776662466927, 0.5698402909980532
"""Their multiples fill a square evenly."""
_BAND_WEIGHTS = np.array([0.1, 0.12, 0.14, 0.18, 0.18, 0.14, 0.1, 0.04])


class Effort(NamedTuple):
    """Shares are of the energy that has to be accurate: a source's own, or on a map the cell's."""

    per_ray: float
    """The share for which one ray may stand."""
    per_search: float
    """The share for which one search for side ways may stand."""
    scouted_from: float
    """A piece that cannot bring this share gets no scout."""
    cut_from: float
    """A source that cannot bring this share is not cut at the edges of shadows."""
    hidden: float
    """How much of a piece is feared to be in full view, whatever its scout found."""
    unknown: float
    """The same for a piece without a scout, or whose scout was not reflected."""
    growth: float
    """A piece that is worth n rays gets n to this power, as evenly spread rays err less than random ones."""
    split_ratio: float


class Room(NamedTuple):
    beams: beams.Workspace
    pieces: Pieces
    distances: Array
    scouted: Records
    weights: Array
    """What an energy (source, band) is worth, as a share of what has to be accurate."""
    totals: Array
    """About what each layer of a map gets."""
    shares: Array
    turns: Array
    """How near the next thinned ray, and the next thinned search, are to their turn; how many of each."""


@lean_kernel
def sum_sources(
    scene: Scene,
    work: Work,
    sources: Sources,
    effort: Effort,
    room: Room,
    points: Array,
    powers: Array,
    sums: Array,
    mean_heights: Array,
) -> int:
    """Fill `sums` (point, source, stage, band). Returns how many points were done before the room ran out.

    With `powers` (layer, source, band), only each layer's sum is accurate. Without a layer, each source is,
    in every band and whatever the others. A direct path over a gap in the terrain gives NaN.
    """
    count = len(sources.rows)
    step = count if len(powers) else 1
    for row in range(len(points)):
        listen_at(work.ray[0], points, row)
        views = find_views(scene, work.search.walls, sources, work.ray[0], room.beams)
        if views > len(room.beams.views):
            return row
        for first in range(0, count, step):
            if not _scout(scene, work, sources, effort, room, views, first, first + step, powers):
                return row
            _sample(scene, work, sources, effort, room, len(powers) == 0, sums[row], mean_heights[row])
    return len(points)


@helper
def _unscreened(
    absorption: Array, weights: Array, labels: Indices, piece: int, source: Record, distance: float
) -> float:
    """About the most that the whole source would be worth in a piece's place."""
    worth = 0.0
    for band in range(labels[piece, LOW], source.high):
        loss = absorption[band] * distance
        worth += weights[labels[piece, SOURCE], band] / (1 + loss * (1 + loss / 2 * (1 + loss / 3)))
    return worth * source.most_gain * AT_ONE_METRE / (distance * distance)


@inlined
def _scout(
    scene: Scene,
    work: Work,
    sources: Sources,
    effort: Effort,
    room: Room,
    views: int,
    first: int,
    last: int,
    powers: Array,
) -> bool:
    """Find and scout the pieces, and set the weights. Returns False if the room ran out."""
    pieces, labels, ray, is_map = room.pieces, room.pieces.labels, work.ray[0], len(powers) > 0
    pieces.total[0] = start = 0
    for layer in range(len(powers)):
        room.totals[layer] = 0.0
    # Points come first, and direct rays before reflected ones: the more is known, the fewer scouts it takes.
    for phase in range(6):
        dimension, is_reflected = phase // 2, phase % 2 == 1
        if is_map:
            _weigh_for_sums(room.weights, powers, room.totals)
        start = start if is_reflected else pieces.total[0]
        for index in range(first, first if is_reflected else last):
            if sources.rows[index].dimension == dimension:
                at_shadows = not is_map or _in_full_view(sources, index, ray, room.weights) > effort.cut_from
                if not add_pieces(
                    scene,
                    work,
                    sources,
                    index,
                    views,
                    at_shadows,
                    effort.split_ratio,
                    room.beams,
                    pieces,
                    room.distances,
                ):
                    return False
        for piece in range(start, pieces.total[0]):
            if (labels[piece, FIRST] >= 0) != is_reflected:
                continue
            index, scouted = labels[piece, SOURCE], room.scouted[piece]
            source = sources.rows[index]
            scouted.state, scouted.share = _UNTRIED, share_at(pieces.corners, piece, source, 0.5, 0.5)
            most = _unscreened(scene.absorption, room.weights, labels, piece, source, room.distances[piece])
            if is_reflected and is_map and most * scouted.share < effort.scouted_from:
                continue
            place = place_on(pieces.corners, piece, 0.5, 0.5)
            low = cast(
                scene, work, source, sources.angles, place, labels[piece, FIRST], labels[piece, SECOND]
            )
            scouted.state = (
                _GAP if ray.has_gap and not is_reflected else _HEARD if low < source.high else _SILENT
            )
            _note(scouted, ray, low, source.high, powers, index, room.totals)
    if is_map:
        _weigh_for_sums(room.weights, powers, room.totals)
    else:
        _weigh_alone(room.weights, room.scouted, pieces.total[0], sources.rows[first], first)
    return True


@helper
def _note(
    scouted: Record, ray: Record, low: int, high: int, powers: Array, index: int, totals: Array
) -> None:
    for band in range(8):
        scouted.energy[band] = scouted.sides[band] = 0.0
    for band in range(low, high):
        unscreened = scouted.share * ray.unscreened[band] * ray.c_met
        scouted.energy[band] = unscreened * passed(ray, band)
        scouted.sides[band] = unscreened * (passed(ray, band) - ray.top[band])
        for layer in range(len(powers)):
            totals[layer] += powers[layer, index, band] * scouted.energy[band]


@helper
def _in_full_view(sources: Sources, index: int, ray: Record, weights: Array) -> float:
    """What a source would be worth at its nearest, if nothing screened it."""
    source, circles, worth, nearest = sources.rows[index], sources.patches.circles, 0.0, math.inf
    for band in range(8):
        worth += weights[index, band]
    for patch in range(source.first_patch, source.last_patch):
        apart = norm(circles[patch, 0] - ray.x, circles[patch, 1] - ray.y)
        nearest = min(nearest, max(apart - circles[patch, 2], 1.0))
    return worth * source.most_gain * AT_ONE_METRE / (nearest * nearest)


@helper
def _weigh_for_sums(weights: Array, powers: Array, totals: Array) -> None:
    for index in range(len(weights)):
        for band in range(8):
            weights[index, band] = 0.0
            for layer in range(len(powers)):
                worth = powers[layer, index, band] / max(totals[layer], 1e-100)
                weights[index, band] = max(weights[index, band], worth)


@helper
def _weigh_alone(weights: Array, scouted: Records, count: int, source: Record, index: int) -> None:
    for band in range(source.low, source.high):
        energy = 0.0
        for piece in range(count):
            energy += scouted[piece].energy[band]
        weight = _BAND_WEIGHTS[band] if source.high - source.low > 1 else 1.0
        weights[index, band] = weight / energy if energy > 1e-100 else 0.0


@inlined
def _sample(
    scene: Scene,
    work: Work,
    sources: Sources,
    effort: Effort,
    room: Room,
    wants_terms: bool,
    sums: Array,
    mean_heights: Array,
) -> None:
    corners, labels, turns, ray = room.pieces.corners, room.pieces.labels, room.turns, work.ray[0]
    turns[RAYS] = turns[SEARCHES] = 0.5
    for piece in range(room.pieces.total[0]):
        index, scouted = labels[piece, SOURCE], room.scouted[piece]
        source, is_direct = sources.rows[index], labels[piece, FIRST] < 0
        keeps_terms, per_search = wants_terms and is_direct, effort.per_search
        if scouted.state == _GAP:
            sums[index, STAGES - 1, source.low] = math.nan
            continue
        if source.dimension == 0 and scouted.state != _UNTRIED:
            per_search = 0.0 if wants_terms else per_search
            count, weight = _repeats(
                scouted, room.weights[index], turns, keeps_terms, per_search, sums[index]
            )
            per_search = 0.0
        else:
            most = _unscreened(scene.absorption, room.weights, labels, piece, source, room.distances[piece])
            count, weight = _rays_for(scouted, source, room.weights[index], most, effort, turns, keeps_terms)
        if not count:
            continue
        weight *= _spread(corners, piece, source, count, scouted.share, room.shares)
        for number in range(count):
            place = place_on(corners, piece, room.shares[number, 0], room.shares[number, 1])
            share = weight * room.shares[number, 2]
            low = cast(
                scene, work, source, sources.angles, place, labels[piece, FIRST], labels[piece, SECOND]
            )
            turns[2] += 1
            if ray.has_gap and is_direct:
                sums[index, STAGES - 1, source.low] = math.nan
            elif low < source.high:
                settle_sides(work, room.weights[index], turns, share, per_search, low, source.high)
                _add(ray, share, low, source.high, keeps_terms, sums[index])
                mean_heights[index] += share * ray.mean_height if keeps_terms else 0.0


@helper
def _repeats(
    scouted: Record, weights: Array, turns: Array, keeps_terms: bool, per_search: float, sums: Array
) -> tuple[int, float]:
    """A point source's scout is its ray. Add it, less what casting it again with this weight will bring."""
    sides = 0.0
    for band in range(8):
        sides += weights[band] * scouted.sides[band]
    chance = 1.0 if keeps_terms or sides > per_search else sides / per_search if sides > 0 else 0.0
    weight = 1 / chance if has_turn(turns, SEARCHES, chance) else 0.0
    for band in range(8):
        sums[STAGES - 1, band] += scouted.energy[band] * (1 - weight)
    return int(weight > 0), weight


@helper
def _rays_for(
    scouted: Record,
    source: Record,
    weights: Array,
    most: float,
    effort: Effort,
    turns: Array,
    is_needed: bool,
) -> tuple[int, float]:
    """How many rays a piece gets, and for how many pieces it stands."""
    worth = most * scouted.share * (effort.hidden if scouted.state == _HEARD else effort.unknown)
    for band in range(8 if scouted.state == _HEARD else 0):
        worth += weights[band] * scouted.energy[band]
    wanted = worth / effort.per_ray
    if wanted >= 1 or is_needed:
        count = max(math.ceil(min(wanted**effort.growth, MOST_RAYS)), 2)
        return count if source.dimension else 1, 1.0
    return (1, 1 / wanted) if has_turn(turns, RAYS, wanted) else (0, 0.0)


@helper
def _spread(corners: Array, piece: int, source: Record, count: int, whole: float, shares: Array) -> float:
    """Fill `shares` with s, t and the share of each ray. Returns the factor that makes them the `whole`."""
    along_s, along_t = extents(corners, piece)
    # Many rays lie symmetrically. A few are shifted from piece to piece, so that no place is favoured.
    shift_s = 0.5 if count >= 8 else (0.5 + (piece + 1) * _SHIFTS[0]) % 1
    shift_t = 0.5 if count >= 8 else (0.5 + (piece + 1) * _SHIFTS[1]) % 1
    total = 0.0
    for number in range(count):
        s, t = (number + shift_s) / count, shift_t + (number - (count - 1) / 2) * _GOLDEN
        t -= math.floor(t)
        if along_t > along_s * (1 + 1e-4):
            s, t = t, s
        shares[number, 0], shares[number, 1], shares[number, 2] = s, t, share_at(corners, piece, source, s, t)
        total += shares[number, 2]
    return whole / total if count > 1 and total > 0 else 1.0


@helper
def _add(ray: Record, share: float, low: int, high: int, keeps_terms: bool, sums: Array) -> None:
    for band in range(low, high):
        sums[STAGES - 1, band] += share * ray.unscreened[band] * ray.top[band] * ray.c_met
        if keeps_terms:
            energy = share
            spread = AT_ONE_METRE / ray.distance**2
            terms = spread, ray.dc, ray.air[band], ray.ground[band], ray.top[band], ray.woods[band], ray.c_met
            for stage in range(STAGES - 1):
                energy *= terms[stage]
                sums[stage, band] += energy
