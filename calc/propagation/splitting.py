"""Lines, areas and walls as sums over pieces.

A source is cut to what each wall mirrors and at the shadows of upright edges, then halved until each piece is
small for its distance. A piece is summed over its Gauss points, and halved again while those disagree by
enough to matter for the source's level. Every choice depends on one source and one point alone.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from calc.levels import Array, to_energy
from calc.propagation import quads
from calc.propagation.diffraction import WAVELENGTHS
from calc.propagation.kernels.beams import Patches
from calc.propagation.legs import bent_legs
from calc.propagation.rays import NEAREST, RayCaster, Rays
from calc.propagation.reflection import Beams
from calc.propagation.walls import TOUCH, Indices

_PAIRS_AT_ONCE = 4096
_MAX_ROUNDS = 12
_SMALLEST_PIECE = 0.02
_TOLERANCE = 0.02
"""Times the square of the split ratio: the share of a source's energy that one piece may have in doubt."""
_HIDDEN = 0.03
"""The share of a screened piece's energy that is in doubt even if its Gauss points agree."""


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


@dataclass(frozen=True, eq=False)
class Samples:
    """Rays, each with its piece and the share of its emitter's power that it carries: 0 if it was replaced."""

    rays: Rays
    pieces: Pieces
    piece: Indices
    places: Array
    share: Array


class Splitter:
    """`spectra` (source, band) are shares of energy, and weigh the caster's bands against one another."""

    def __init__(self, caster: RayCaster, spectra: Array) -> None:
        self._caster, self._emitters, self._spectra = caster, caster.emitters, spectra
        self._ratio = caster.site.settings.split_ratio
        self._beams = None
        if len(caster.obstacles.walls):
            self._beams = Beams(caster.site, self._patches(), WAVELENGTHS[caster.bands][-1], by_sources=True)

    def batches(self) -> Iterator[range]:
        """The points, in ranges that keep the memory small."""
        count, step = len(self._caster.points), max(1, _PAIRS_AT_ONCE // len(self._emitters.patches))
        return (range(first, min(first + step, count)) for first in range(0, count, step))

    def samples(self, points: range) -> Iterator[Samples]:
        """Rays whose shares add up to each emitter, as each of the points hears it."""
        pieces = self.pieces(points)
        settled = np.zeros(len(points) * len(self._emitters))
        for remaining in reversed(range(_MAX_ROUNDS)):
            samples, energy, doubt = self._sample(pieces)
            pair = (pieces.point - points.start) * len(self._emitters) + pieces.column
            total = settled + np.bincount(pair, energy, len(settled))
            doubt *= quads.extents(pieces.corners) > _SMALLEST_PIECE
            is_rough = (doubt.max(axis=1) > _TOLERANCE * self._ratio**2 * total[pair]) & (remaining > 0)
            settled += np.bincount(pair, energy * ~is_rough, len(settled))
            samples.share[is_rough[samples.piece]] = 0
            yield samples
            if not len(rough := np.flatnonzero(is_rough)):
                return
            pieces = pieces.take(rough).halved(_first_is_larger(doubt[rough]))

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
            pieces = pieces.take(large).halved(_first_is_larger(extents[large]))
        return Pieces.joined(small)

    def _patches(self) -> Patches:
        emitters = self._emitters
        plan = emitters.patches[..., :2]
        middle = (plan[:, 0] + plan[:, 2] + (plan[:, 1] + plan[:, 3])) / 4
        radius = np.linalg.norm(plan - middle[:, None], axis=2).max(axis=1)
        floor = emitters.floors[emitters.source[emitters.column]]
        return Patches(emitters.patches, np.column_stack([middle, radius, floor]))

    def _distances(self, pieces: Pieces) -> Array:
        caster, middle = self._caster, np.full(4, 0.25) @ pieces.corners
        end = caster.point_xyz[pieces.point]
        z = self._emitters.elevations(caster.site, self._emitters.source[pieces.column], middle)
        dp = bent_legs(middle[:, :2], end[:, :2], pieces.mirrors, caster.obstacles.walls).lengths
        return np.fmax(np.hypot(dp, np.nan_to_num(z - end[:, 2])), NEAREST)

    def _sample(self, pieces: Pieces) -> tuple[Samples, Array, Array]:
        """The rays; each piece's energy; and how much of it is in doubt along s and along t (piece, 2)."""
        emitters = self._emitters
        places, weights = quads.gauss_points(pieces.corners, emitters.dimensions[pieces.column])
        weights /= emitters.sizes[pieces.column, None, None]
        slots = np.flatnonzero(weights)
        piece, places = slots // 4, places.reshape(-1, 3)[slots]
        source = emitters.source[pieces.column[piece]]
        rays = self._caster.cast(pieces.point[piece], source, places, pieces.mirrors[piece])
        slots, piece, places, source = (values[rays.index] for values in (slots, piece, places, source))
        share = weights.reshape(-1)[slots]

        # Spreading alone is smooth enough for the Gauss points, so only what remains can cause doubt.
        gain = np.einsum("rb,rb->r", to_energy(rays.gain), self._spectra[source])
        passed, spread, is_screened = np.zeros(weights.shape), np.zeros(weights.shape), np.zeros(len(pieces))
        passed.flat[slots], spread.flat[slots] = gain * rays.distance**2, 1 / rays.distance**2
        is_screened[piece[rays.terms["a_bar"][:, 0] > 0]] = 1
        energy = np.bincount(piece, gain * share, len(pieces))
        scale = weights.sum(axis=(1, 2)) * spread.max(axis=(1, 2))
        doubt = np.column_stack([_doubt(passed, weights, axis) for axis in (1, 2)]) * scale[:, None]
        extents = quads.extents(pieces.corners)
        doubt += (
            (_HIDDEN * is_screened * energy)[:, None]
            * extents
            / np.maximum(extents.max(axis=1), TOUCH)[:, None]
        )
        return Samples(rays, pieces, piece, places, share), energy, doubt


def _doubt(passed: Array, weights: Array, axis: int) -> Array:
    """How far the two Gauss points along an axis differ, played down where they differ little."""
    (first, second), (has_first, has_second) = np.moveaxis(passed, axis, 0), np.moveaxis(weights > 0, axis, 0)
    difference = (first - second) * (has_first & has_second)
    return (difference**2 / np.maximum(first + second, 1e-300)).max(axis=1)


def _first_is_larger(pairs: Array) -> NDArray[np.bool_]:
    """A tie goes to the first, whatever the rounding: a square is halved alike in a turned site."""
    return pairs[:, 0] >= pairs[:, 1] * (1 - 1e-4)
