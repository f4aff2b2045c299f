"""The place on each source from which a short peak is loudest at each point."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calc.basics.levels import Array, energy_sum, to_energy, to_level
from calc.project import Source
from calc.propagation import quads
from calc.propagation.emitters import Emitters, emitters_of
from calc.propagation.rays import RayCaster
from calc.propagation.sampling import sample
from calc.propagation.sources import band_groups
from calc.propagation.splitting import Splitter
from calc.propagation.walls import Indices, sums_by
from calc.site import Points, Site

_INSET = 1e-4
"""A hair inside the piece, whose side may be the edge of a shadow or of a reflection."""
_ROUNDS = 7
_PIECES_FOLLOWED = 4


@dataclass(frozen=True, eq=False)
class WorstPoints:
    """Arrays have the axes (point, source)."""

    level: Array
    xy: Array
    distance: Array


def worst_points(site: Site, sources: Sequence[Source], spectra: Array, points: Points) -> WorstPoints:
    """The highest level, without Cmet, that the powers `spectra` (source, band) give from one place."""
    level, xy = np.empty((len(points), len(sources))), np.empty((len(points), len(sources), 2))
    totals = energy_sum(spectra)
    shares = to_energy(spectra - totals[:, None])
    for columns, bands in band_groups(shares):
        emitters = emitters_of(site, [sources[column] for column in columns])
        for row in range(len(points)):
            gain, xy[row, columns] = _search(site, emitters, points.one(row), bands, shares[columns, bands])
            level[row, columns] = totals[columns] + to_level(gain)
    return WorstPoints(level, xy, np.linalg.norm(xy - points.xy[:, None], axis=2))


def _search(
    site: Site, emitters: Emitters, point: Points, bands: slice, shares: Array
) -> tuple[Array, Array]:
    """Try the corners, sides and middle of every piece, then of the quarters of the best ones, and so on."""
    pieces = Splitter(RayCaster(site, emitters, point, bands)).pieces(range(1))
    corners, source = pieces.corners, emitters.source[pieces.column]
    best, where = np.full(len(emitters), -1.0), np.zeros((len(emitters), 2))
    for _ in range(_ROUNDS):
        places = quads.grid_points(quads.inset(corners, _INSET)).reshape(-1, 9, 3)
        tried = np.column_stack([np.repeat(source, 9), places.reshape(-1, 3).round(6)])
        tried, inverse = np.unique(tried, axis=0, return_inverse=True)
        candidates = emitters.at(tried[:, 0].astype(np.int64), tried[:, 1:].astype(float))
        gains = _gains(RayCaster(site, candidates, point, bands), shares)
        gains = gains[inverse].reshape(-1, 9)

        order = np.lexsort([-gains.max(axis=1), source])
        rank = np.arange(len(order)) - np.searchsorted(source[order], source[order])
        leaders = order[rank == 0]
        leaders = leaders[gains[leaders].max(axis=1) > best[source[leaders]]]
        best[source[leaders]] = gains[leaders].max(axis=1)
        where[source[leaders]] = places[leaders, gains[leaders].argmax(axis=1), :2]

        followed = order[(rank < _PIECES_FOLLOWED) & (emitters.dimensions[source[order]] > 0)]
        if not len(followed):
            break
        corners, source = _quartered(corners[followed], source[followed])
    return best, where


def _quartered(corners: Array, source: Indices) -> tuple[Array, Indices]:
    for _ in range(2):
        extents = quads.extents(corners)
        corners, source = quads.halves(corners, extents[:, 0] >= extents[:, 1]), np.repeat(source, 2)
    return corners, source


def _gains(caster: RayCaster, shares: Array) -> Array:
    (samples,) = sample(caster, shares, Splitter(caster).pieces(range(1)))
    spectra = shares[caster.emitters.source[samples.column]]
    energy = to_energy(samples.rays.gain + samples.rays.terms["c_met"]) * spectra
    return sums_by(samples.column, energy.sum(axis=1), len(caster.emitters))
