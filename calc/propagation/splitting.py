"""Lines, areas and walls in pieces: cut to what each wall mirrors, at shadow edges, and to size."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array
from calc.propagation import quads
from calc.propagation.diffraction import WAVELENGTHS
from calc.propagation.emitters import Emitters
from calc.propagation.kernels.beams import Patches
from calc.propagation.legs import bent_legs
from calc.propagation.rays import NEAREST, RayCaster
from calc.propagation.reflection import Beams
from calc.propagation.walls import TOUCH, Indices

_FIRST_PAIRS = 512
_PIECES_AT_ONCE = 8192


@dataclass(frozen=True, eq=False)
class Pieces:
    corners: Array
    point: Indices
    column: Indices
    mirrors: Indices

    def __len__(self) -> int:
        return len(self.point)

    def take(self, rows: Indices) -> Self:
        return type(self)(*(values[rows] for values in vars(self).values()))

    def halved(self, across_s: NDArray[np.bool_]) -> Self:
        labels = (np.repeat(values, 2, axis=0) for values in (self.point, self.column, self.mirrors))
        return type(self)(quads.halves(self.corners, across_s), *labels)

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


class Splitter:
    def __init__(self, caster: RayCaster) -> None:
        self._caster, self._emitters = caster, caster.emitters
        self._ratio = caster.site.settings.split_ratio
        self._beams = None
        if len(caster.obstacles.walls):
            self._beams = Beams(
                caster.site, patches_of(caster.emitters), WAVELENGTHS[caster.bands][-1], by_sources=True
            )

    def batches(self) -> Iterator[tuple[range, Pieces]]:
        """The points with their pieces, a few at a time so that the memory stays small."""
        count, first = len(self._caster.points), 0
        step = max(1, _FIRST_PAIRS // (len(self._emitters.patches) + len(self._caster.obstacles.walls) // 20))
        while first < count:
            batch = range(first, min(first + step, count))
            pieces = self.pieces(batch)
            yield batch, pieces
            first, step = batch.stop, max(1, min(4 * step, step * _PIECES_AT_ONCE // len(pieces)))

    def pieces(self, points: range) -> Pieces:
        """What the points see of the emitters, in pieces that are small for their distance."""
        emitters = self._emitters
        if self._beams is not None:
            corners, labels = self._beams.pieces(self._caster.point_xyz[points.start : points.stop])
            point, patch, mirrors = labels[:, 0], labels[:, 1], labels[:, 2:]
        else:
            point, patch = np.indices((len(points), len(emitters.patches))).reshape(2, -1)
            corners, mirrors = emitters.patches[patch], np.full((len(patch), 2), -1)
        pieces, small = Pieces(corners, point + points.start, emitters.column[patch], mirrors), []
        while len(pieces):
            extents = quads.extents(pieces.corners)
            is_large = np.hypot(*extents.T) > self._ratio * self._distances(pieces) + TOUCH
            small.append(pieces.take(np.flatnonzero(~is_large)))
            large = np.flatnonzero(is_large)
            pieces = pieces.take(large).halved(first_is_larger(extents[large]))
        return Pieces.joined(small)

    def _distances(self, pieces: Pieces) -> Array:
        caster, middle = self._caster, np.full(4, 0.25) @ pieces.corners
        end = caster.point_xyz[pieces.point]
        z = self._emitters.elevations(caster.site, self._emitters.source[pieces.column], middle)
        dp = bent_legs(middle[:, :2], end[:, :2], pieces.mirrors, caster.obstacles.walls).lengths
        return np.fmax(np.hypot(dp, np.nan_to_num(z - end[:, 2])), NEAREST)


def patches_of(emitters: Emitters) -> Patches:
    plan = emitters.patches[..., :2]
    middle = (plan[:, 0] + plan[:, 2] + (plan[:, 1] + plan[:, 3])) / 4
    radius = np.linalg.norm(plan - middle[:, None], axis=2).max(axis=1)
    floor = emitters.floors[emitters.source[emitters.column]]
    return Patches(emitters.patches, np.column_stack([middle, radius, floor]))


def first_is_larger(pairs: Array) -> NDArray[np.bool_]:
    """A tie goes to the first, whatever the rounding: a square is halved alike in a turned site."""
    return pairs[:, 0] >= pairs[:, 1] * (1 - 1e-4)
