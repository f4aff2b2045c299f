"""The pieces of the sources that the point hears, each with a bound on what it can bring."""

import math

from calc.basics.levels import Array
from calc.propagation.fast.kernels.scene import Scene, Work
from calc.propagation.fast.kernels.views import Sources, lowest_band
from calc.propagation.kernels import beams
from calc.propagation.kernels.compiler import helper
from calc.propagation.kernels.cutting import Pieces
from calc.propagation.kernels.plan import norm
from calc.propagation.rays import NEAREST
from calc.propagation.walls import Record

SOURCE, FIRST, SECOND, LOW = range(4)
"""A piece's labels: its source, its two walls, and the lowest band that they may reflect."""


@helper
def place_on(corners: Array, piece: int, s: float, t: float) -> tuple[float, float, float]:
    a, b, c, d = (1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t
    return (
        a * corners[piece, 0, 0]
        + b * corners[piece, 1, 0]
        + c * corners[piece, 2, 0]
        + d * corners[piece, 3, 0],
        a * corners[piece, 0, 1]
        + b * corners[piece, 1, 1]
        + c * corners[piece, 2, 1]
        + d * corners[piece, 3, 1],
        a * corners[piece, 0, 2]
        + b * corners[piece, 1, 2]
        + c * corners[piece, 2, 2]
        + d * corners[piece, 3, 2],
    )


@helper
def _step(a: tuple[float, float, float], b: tuple[float, float, float]) -> tuple[float, float, float]:
    return b[0] - a[0], b[1] - a[1], b[2] - a[2]


@helper
def _length(x: float, y: float, z: float) -> float:
    return math.sqrt(x * x + y * y + z * z)


@helper
def _axes(
    corners: Array, piece: int, s: float, t: float
) -> tuple[tuple[float, float, float], tuple[float, float, float]]:
    return (
        _step(place_on(corners, piece, 0.0, t), place_on(corners, piece, 1.0, t)),
        _step(place_on(corners, piece, s, 0.0), place_on(corners, piece, s, 1.0)),
    )


@helper
def extents(corners: Array, piece: int) -> tuple[float, float]:
    along_s, along_t = _axes(corners, piece, 0.5, 0.5)
    return _length(*along_s), _length(*along_t)


@helper
def share_at(corners: Array, piece: int, source: Record, s: float, t: float) -> float:
    """The piece's share of its source, if it were everywhere as wide as at this place."""
    if source.dimension == 0:
        return 1.0
    a, b = _axes(corners, piece, s, t)
    if source.dimension == 1:
        return max(_length(*a), _length(*b)) / source.size
    return (
        _length(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]) / source.size
    )


@helper
def add_pieces(
    scene: Scene,
    work: Work,
    sources: Sources,
    index: int,
    views: int,
    at_shadows: bool,
    ratio: float,
    space: beams.Workspace,
    pieces: Pieces,
    distances: Array,
) -> bool:
    """Add those of one source, with their distances. Returns False if the room ran out."""
    source, circles, total = sources.rows[index], sources.patches.circles, pieces.total
    for patch in range(source.first_patch, source.last_patch):
        circle = circles[patch, 0], circles[patch, 1], circles[patch, 2]
        for number in range(views):
            view, piece = space.views[number], total[0]
            if number and not beams.sees(view, *circle):
                continue
            low = lowest_band(scene.sizes, work.search.walls, work.ray[0], view, circle, source.low)
            if low >= source.high:
                continue
            beams.add_visible(
                work.search, view, sources.patches, patch, space, pieces, at_shadows and not number
            )
            while piece < total[0] < len(distances):
                x, y, height = place_on(pieces.corners, piece, 0.5, 0.5)
                rise = circles[patch, 3] + height - sources.patches.corners[patch, 0, 2] - view.z
                distance = max(_length(x - view.x, y - view.y, rise), NEAREST)
                along_s, along_t = extents(pieces.corners, piece)
                if norm(along_s, along_t) > ratio * distance:
                    _halve(pieces.corners, piece, total[0], along_s >= along_t * (1 - 1e-4))
                    total[0] += 1
                    continue
                labels, distances[piece] = pieces.labels, distance
                labels[piece, SOURCE], labels[piece, LOW] = index, low
                labels[piece, FIRST], labels[piece, SECOND] = view.first, view.second
                piece += 1
            if total[0] >= len(distances):
                return False
    return True


@helper
def _halve(corners: Array, piece: int, other: int, across_s: bool) -> None:
    for low, high in ((0, 1), (3, 2)) if across_s else ((0, 3), (1, 2)):
        for axis in range(3):
            middle = (corners[piece, low, axis] + corners[piece, high, axis]) / 2
            corners[other, low, axis], corners[other, high, axis] = middle, corners[piece, high, axis]
            corners[piece, high, axis] = middle
