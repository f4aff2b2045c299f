"""Cuts convex quadrilaterals (corner, x y height), which may have shrunk to a triangle, line or point."""

import math
from typing import NamedTuple

from calc.basics.levels import Array
from calc.propagation.kernels.compiler import helper
from calc.propagation.walls import TOUCH, Indices

SLIVER = 1e-4
"""Less than this, in metres, is not cut off."""


class Pieces(NamedTuple):
    corners: Array
    labels: Indices
    """Each piece's point, patch, first wall and second wall."""
    total: Indices
    """One number: how many pieces there are. Once it exceeds the room, they are incomplete."""


@helper
def cut_pieces(
    pieces: Pieces, first: int, a: float, b: float, c: float, keep_both: bool, outline: Array
) -> None:
    """Divide the pieces from `first` on along a x + b y + c = 0, and keep the positive side or both."""
    corners, count = pieces.corners, pieces.total
    for piece in range(count[0] - 1, first - 1, -1):
        if count[0] + 4 > len(corners):
            count[0] = len(corners) + 1
            return
        lowest, highest = math.inf, -math.inf
        for corner in range(4):
            side = a * corners[piece, corner, 0] + b * corners[piece, corner, 1] + c
            lowest, highest = min(lowest, side), max(highest, side)
        if lowest > -SLIVER or (keep_both and highest < SLIVER):
            continue
        for half in range(2 if keep_both else 1 if highest >= SLIVER else 0):
            sign = -1.0 if half else 1.0
            vertices = _clip(corners, piece, sign * a, sign * b, sign * c, outline)
            # A fan of quadrilaterals; the last one may be a triangle.
            for start in range(1, vertices - 1, 2):
                for corner in range(4):
                    vertex = min(start + corner - 1, vertices - 1) if corner else 0
                    for axis in range(3):
                        corners[count[0], corner, axis] = outline[vertex, axis]
                count[0] += 1
        count[0] -= 1
        for corner in range(4):
            for axis in range(3):
                corners[piece, corner, axis] = corners[count[0], corner, axis]


@helper
def _clip(corners: Array, piece: int, a: float, b: float, c: float, outline: Array) -> int:
    """Put the piece's part on the positive side into `outline`; returns the number of its vertices."""
    count = 0
    for corner in range(4):
        following = (corner + 1) % 4
        side = a * corners[piece, corner, 0] + b * corners[piece, corner, 1] + c
        next_side = a * corners[piece, following, 0] + b * corners[piece, following, 1] + c
        if side >= -TOUCH:
            for axis in range(3):
                outline[count, axis] = corners[piece, corner, axis]
            count += 1
        if min(side, next_side) < -TOUCH and max(side, next_side) > TOUCH:
            for axis in range(3):
                start, end = corners[piece, corner, axis], corners[piece, following, axis]
                outline[count, axis] = start + (end - start) * side / (side - next_side)
            count += 1
    return count
