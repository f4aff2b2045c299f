"""The point sources that stand for a line, area or wall.

Each piece is summed by Simpson's rule over 3 × 3 places. They include its rim, so that a shadow cannot enter
it unnoticed. As far as they disagree, the piece's energy is in doubt. While too much of a source's energy is,
its most doubtful pieces are halved, and keep their rays. No choice depends on any other point.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array, to_energy
from calc.propagation import quads
from calc.propagation.diffraction import WAVELENGTHS
from calc.propagation.rays import RayCaster, Rays
from calc.propagation.splitting import Pieces, first_is_larger
from calc.propagation.walls import Indices, sums_by

_MAX_ROUNDS = 32
_RAYS_AT_ONCE = 32_768
_SMALLEST_PIECE = 0.02
_TOLERANCE = 0.03
"""Times the split ratio: the share of a source's energy that may stay in doubt. Errors are far smaller."""
_TOLERANCE_OF_SUM = 0.001
"""The same, as a share of what all sources bring together."""
_HALVED_ABOVE = 0.47
"""The share of a source's greatest doubt from which a piece is halved."""
_SLOPE = 0.3
"""How much a steady rise across a piece counts beside a bend: it can hide a step."""
_INSET = 2e-4
"""The rim of a piece may be the very edge of a shadow or reflection, so it is sampled this share inside."""
_PENDING, _ABSENT = -1, 0
"""In place of a ray's number: not yet cast; not needed, or did not arrive."""


@dataclass(frozen=True, eq=False)
class Samples:
    """Rays, each with its origin and the share of its emitter's power that it carries."""

    rays: Rays
    point: Indices
    column: Indices
    places: Array
    mirrors: Indices
    share: Array


class _Sampled(NamedTuple):
    """`Pieces` with their rays and weights (piece, 3, 3), their energy, and its doubt along s and t."""

    corners: Array
    point: Indices
    column: Indices
    mirrors: Indices
    numbers: Indices
    weights: Array
    energy: Array
    doubt: Array

    def take(self, rows: NDArray[np.bool_]) -> "_Sampled":
        chosen = np.flatnonzero(rows)
        return _Sampled._make(values.take(chosen, axis=0) for values in self)


def sample(caster: RayCaster, spectra: Array, pieces: Pieces, powers: Array | None = None) -> list[Samples]:
    """Rays whose shares add up to the pieces. `spectra` (source, band) weigh the caster's bands.

    With `powers`, the energy of each emitter, only the sum at each point has to be accurate.
    """
    log, columns = _RayLog(caster, spectra), len(caster.emitters)
    first_point = pieces.point.min()
    shape = pieces.point.max() + 1 - first_point, columns

    def pairs(part: _Sampled) -> Indices:
        return (part.point - first_point) * columns + part.column

    def summed(pair: Indices, values: Array) -> Array:
        return sums_by(pair, values, shape[0] * columns).reshape(shape)

    inset = replace(pieces, corners=quads.inset(pieces.corners, _INSET))
    active = log.complete(inset, np.full((len(pieces), 3, 3), _PENDING))
    finished, settled = [], np.zeros(shape)
    for _ in range(_MAX_ROUNDS):
        pair = pairs(active)
        energy = settled + summed(pair, active.energy)
        allowed = _TOLERANCE * energy
        if powers is not None:
            total = np.einsum("pc,c->p", energy, powers)[:, None]
            allowed = np.maximum(allowed, _TOLERANCE_OF_SUM * total / np.maximum(powers, 1e-30))
        doubt = np.sqrt(summed(pair, np.einsum("pk,pk->p", active.doubt, active.doubt)))
        is_open = (doubt > caster.site.settings.split_ratio * allowed).ravel()[pair]
        if not is_open.any():
            break
        settled += summed(pair, active.energy * ~is_open)
        finished.append((active.numbers[~is_open], active.weights[~is_open]))

        worst, greatest = np.maximum(*active.doubt.T), np.zeros(settled.size)
        np.maximum.at(greatest, pair, worst)
        is_halved = is_open & (worst >= _HALVED_ABOVE * greatest[pair])
        rough, waiting = active.take(is_halved), active.take(is_open & ~is_halved)
        across_s = first_is_larger(rough.doubt)
        halves = log.complete(Pieces(*rough[:4]).halved(across_s), _inherited(rough.numbers, across_s))
        active = _Sampled._make(map(np.concatenate, zip(waiting, halves, strict=True)))
    finished.append((active.numbers, active.weights))
    return log.samples(*map(np.concatenate, zip(*finished, strict=True)))


def _inherited(numbers: Indices, across_s: NDArray[np.bool_]) -> Indices:
    """The rays of each piece's two halves (2 n, 3, 3), whose middle rows are still to be cast."""
    turned = across_s[:, None, None]
    rows = np.where(turned, numbers, numbers.swapaxes(1, 2))
    halves = np.stack([rows[:, [0, 0, 1]], rows[:, [1, 1, 2]]], axis=1)
    halves[:, :, 1] = _PENDING
    return np.where(turned[:, None], halves, halves.swapaxes(2, 3)).reshape(-1, 3, 3)


def _doubt(gains: Array, weights: Array) -> Array:
    """Along s and along t (piece, 2)."""
    doubts = []
    for axis in (1, 2):
        (first, middle, last), shares = np.moveaxis(gains, axis, 0), np.moveaxis(weights, axis, 0)
        uneven = np.abs(first - 2 * middle + last) + _SLOPE * np.abs(first - last)
        doubts.append(np.einsum("pk,pk->p", uneven, shares[0] + shares[2]))
    return np.column_stack(doubts)


class _RayLog:
    """Numbers the rays as they are cast, and remembers what each one brings."""

    def __init__(self, caster: RayCaster, spectra: Array) -> None:
        self._caster, self._spectra = caster, spectra
        self._casts: list[tuple[Rays, Indices, Indices, Array, Indices]] = []
        self._gain, self._spreading, self._nearness = np.zeros((3, 1))

    def complete(self, pieces: Pieces, numbers: Indices) -> _Sampled:
        """Cast the rays that are pending."""
        emitters = self._caster.emitters
        dimensions = emitters.dimensions[pieces.column]
        sizes = emitters.sizes[pieces.column] * (1 - 2 * _INSET) ** dimensions
        weights = quads.simpson_weights(pieces.corners, dimensions) / sizes[:, None, None]
        slots = np.flatnonzero((weights > 0) & (numbers == _PENDING))
        numbers = np.maximum(numbers, _ABSENT).ravel()
        places = quads.grid_points(pieces.corners).reshape(-1, 3)
        for start in range(0, max(len(slots), 1), _RAYS_AT_ONCE):
            first, some = len(self._gain), slots[start : start + _RAYS_AT_ONCE]
            arrived = self._cast(pieces, some // 9, places.take(some, axis=0))
            numbers[some[arrived]] = first + np.arange(len(arrived))
        numbers = numbers.reshape(-1, 3, 3)

        # Spreading alone is smooth enough in a piece that is small for its distance, and causes no doubt.
        gain, spreading = self._gain[numbers], self._spreading[numbers]
        passed = gain / np.maximum(spreading, 1e-300) * spreading.max(axis=(1, 2))[:, None, None]
        # The effect of an edge below the rays can come and go between two places, but its nearness changes.
        nearness = self._nearness[numbers] * passed.max(axis=(1, 2))[:, None, None]
        doubt = np.maximum(_doubt(passed, weights), 2 * _doubt(nearness, weights))
        doubt *= quads.extents(pieces.corners) > _SMALLEST_PIECE
        energy = np.einsum("pst,pst->p", gain, weights)
        return _Sampled(
            pieces.corners, pieces.point, pieces.column, pieces.mirrors, numbers, weights, energy, doubt
        )

    def samples(self, numbers: Indices, weights: Array) -> list[Samples]:
        shares = sums_by(numbers.ravel(), weights.ravel(), len(self._gain))[_ABSENT + 1 :]
        ends = np.cumsum([len(cast[0].index) for cast in self._casts])
        return [
            Samples(*cast, share)
            for cast, share in zip(self._casts, np.split(shares, ends[:-1]), strict=True)
        ]

    def _cast(self, pieces: Pieces, piece: Indices, places: Array) -> Indices:
        source = self._caster.emitters.source[pieces.column[piece]]
        rays = self._caster.cast(pieces.point[piece], source, places, pieces.mirrors.take(piece, axis=0))
        gain = np.einsum("rb,rb->r", to_energy(rays.gain), self._spectra[source[rays.index]])
        self._gain = np.concatenate([self._gain, gain])
        self._spreading = np.concatenate([self._spreading, 1 / rays.distance**2])
        wavelength = np.median(WAVELENGTHS[self._caster.bands])
        nearness = rays.screening.nearness(wavelength) if rays.screening else np.zeros(len(gain))
        self._nearness = np.concatenate([self._nearness, nearness])
        piece, places = piece[rays.index], places.take(rays.index, axis=0)
        mirrors = pieces.mirrors.take(piece, axis=0)
        # Their geometry is not needed again, and takes half of the memory.
        rays = replace(rays, legs=rays.legs.of_rays(rays.index[:0]), screening=None)
        self._casts.append((rays, pieces.point[piece], pieces.column[piece], places, mirrors))
        return rays.index
