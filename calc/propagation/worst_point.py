"""The place on each source from which a short peak is loudest at each point."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from calc.basics.levels import Array, Progress, energy_sum, to_energy, to_level
from calc.basics.memory import Memory
from calc.basics.parallel import in_parallel
from calc.project import Source
from calc.propagation import formulas, quads
from calc.propagation.emitters import Emitters, emitters_of
from calc.propagation.fast.peaks import FastPeaks
from calc.propagation.fast.scene import most_gain
from calc.propagation.precision import LOAD_ERROR, is_fast
from calc.propagation.rays import NEAREST, RayCaster
from calc.propagation.remembered import point_keys, source_key
from calc.propagation.sampling import sample
from calc.propagation.spectra import band_groups
from calc.propagation.splitting import Splitter
from calc.propagation.walls import Indices, sums_by
from calc.site import Points, Site

_INSET = 1e-4
"""A hair inside the piece, whose side may be the edge of a shadow or of a reflection."""
_ROUNDS = 7
_PIECES_FOLLOWED = 4
_PLACES_AT_ONCE = 1000
_MOST_FROM_WALLS = 12.0
"""dB. Reflections are not expected to bring more than fifteen times a direct ray in full view."""
_MOST_FROM_CLOSING_IN = 2.0
"""The later rounds are not expected to find more than this many times the energy of the first."""


@dataclass(frozen=True, eq=False)
class WorstPoints:
    """Arrays have the axes (point, source)."""

    level: Array
    xy: Array
    distance: Array


def worst_points(
    site: Site,
    sources: Sequence[Source],
    spectra: Array,
    points: Points,
    *,
    contests: NDArray[np.bool_] | None = None,
    is_close: Callable[[int, float], bool] | None = None,
    floors: Array | None = None,
    progress: Progress | None = None,
) -> WorstPoints:
    """The highest level, without Cmet, that the powers `spectra` (source, band) give from one place.

    Where only the loudest source of each of some `contests` (contest, source) is wanted, the fast calculation
    gives minus infinity to a clear loser, and to what is clearly below its point's level in `floors`. It is
    repeated exactly for a row whose winning level `is_close`.
    """
    level, xy = np.empty((len(points), len(sources))), np.empty((len(points), len(sources), 2))
    totals = energy_sum(spectra)
    shares = to_energy(spectra - totals[:, None])
    contests = np.eye(len(sources), dtype=bool) if contests is None else contests
    finder, rows = _Finder(site, sources, shares, points), range(len(points))
    found = (
        in_parallel(partial(finder.fast, totals, contests, floors), rows)
        if is_fast(site)
        else map(finder.exact, rows)
    )
    for row, (gains, xy[row]) in enumerate(found):
        level[row] = totals + to_level(gains)
        for contest in contests if is_fast(site) else ():
            if is_close and is_close(row, loudest := level[row, contest].max()):
                for column in np.flatnonzero(contest & (level[row] >= loudest - 2 * LOAD_ERROR)).tolist():
                    if site.postponed is not None and points.ids and not finder.has_exact(row, column):
                        site.postponed.add(points.ids[row])
                        continue
                    (gain,), (xy[row, column],) = finder.exact(row, [column])
                    level[row, column] = totals[column] + to_level(gain)
        if progress:
            progress((row + 1) / len(points))
    return WorstPoints(level, xy, np.linalg.norm(xy - points.xy[:, None], axis=2))


class _Found(NamedTuple):
    gain: float
    place: Array
    """In the project's coordinates."""
    is_given_up: bool = False
    """Then the true gain is lower than `gain`."""


class _Finder:
    """The gains and places of the sources' worst points, each searched once for the site's memory."""

    def __init__(self, site: Site, sources: Sequence[Source], shares: Array, points: Points) -> None:
        self._site, self._sources, self._shares, self._points = site, sources, shares, points
        self._memory = site.memory or Memory()
        self._point_keys = point_keys(site, points)
        self._source_keys: list[Hashable] = [
            (source_key(site, source), share.round(9).tobytes()) if site.memory else column
            for column, (source, share) in enumerate(zip(sources, shares, strict=True))
        ]
        self._hulls = [
            shapely.MultiPoint(site.frame.to_local(s.geometry.points)).convex_hull for s in sources
        ]
        self._most_gains = np.array([most_gain(source) + _MOST_FROM_WALLS for source in sources])
        self._fast: dict[int, tuple[Emitters, slice, FastPeaks]] = {}

    def has_exact(self, row: int, column: int) -> bool:
        return self._memory.recall(self._key(row, column, "exact")) is not None

    def exact(self, row: int, columns: Sequence[int] | None = None) -> tuple[Array, Array]:
        site, point = self._site, self._points.one(row)
        columns = range(len(self._sources)) if columns is None else columns
        found = {column: self._memory.recall(self._key(row, column, "exact")) for column in columns}
        missing = np.array([column for column in columns if found[column] is None], dtype=np.int64)
        for chosen, bands in band_groups(self._shares[missing]):
            group = missing[chosen]
            emitters = emitters_of(site, [self._sources[column] for column in group])
            gains_of = partial(_exact_gains, site, emitters, point, bands, self._shares[group, bands])
            for column, gain, xy in zip(group, *_search(site, emitters, point, bands, gains_of), strict=True):
                found[column] = _Found(gain, site.frame.to_grid(xy))
                self._memory.keep(self._key(row, column, "exact"), found[column])
        return self._arrays(list(found.values()))

    def fast(
        self, totals: Array, contests: NDArray[np.bool_], floors: Array | None, row: int
    ) -> tuple[Array, Array]:
        """The sources that may be loudest come first, so that the others can be given up early."""
        found, energies = {}, np.zeros(len(totals))
        nearest = np.maximum(shapely.distance(self._hulls, shapely.Point(self._points.xy[row])), NEAREST)
        in_full_view = to_energy(self._most_gains - formulas.divergence(nearest))
        floor = 0.0 if floors is None else float(to_energy(floors[row]))
        for column in np.argsort(-to_level(in_full_view) - totals, kind="stable").tolist():
            rivals = [max(energies[contest].max(), floor) for contest in contests if contest[column]]
            to_beat = min(rivals, default=math.inf) / to_energy(totals[column]) / to_energy(2 * LOAD_ERROR)
            known = self._memory.recall(key := self._key(row, column, "fast"))
            if in_full_view[column] < to_beat:
                known = _Found(in_full_view[column], np.array(self._sources[column].geometry.points[0]), True)
            elif known is None or (known.is_given_up and known.gain > to_beat):
                self._memory.keep(key, known := self._fast_search(row, column, float(to_beat)))
            found[column] = known
            energies[column] = 0 if known.is_given_up else known.gain * to_energy(totals[column])
        return self._arrays([found[column] for column in range(len(totals))])

    def _fast_search(self, row: int, column: int, to_beat: float) -> _Found:
        site, point = self._site, self._points.one(row)
        if column not in self._fast:
            emitters = emitters_of(site, [self._sources[column]])
            ((_, bands),) = band_groups(self._shares[[column]])
            self._fast[column] = emitters, bands, FastPeaks(site, emitters, self._shares[column])
        emitters, bands, peaks = self._fast[column]
        hopeless = to_beat / _MOST_FROM_CLOSING_IN

        def gains_of(places: Array, _: Indices, mirrors: Indices | None) -> Array:
            return peaks.gains(point, places, mirrors, _PIECES_FOLLOWED, 0.0 if mirrors is None else hopeless)

        if not emitters.dimensions[0]:
            gain = peaks.gains(point, np.repeat(emitters.patches[:, :1], 9, axis=1), None, 1, 0.0).max()
            return _Found(gain, site.frame.to_grid(emitters.patches[0, 0, :2]))
        (gain,), (xy,) = _search(site, emitters, point, bands, gains_of, hopeless)
        is_given_up = gain < hopeless
        return _Found(
            gain * _MOST_FROM_CLOSING_IN if is_given_up else gain, site.frame.to_grid(xy), is_given_up
        )

    def _key(self, row: int, column: int, precision: str) -> Hashable:
        return "peak", precision, self._source_keys[column], self._point_keys[row]

    def _arrays(self, found: list[_Found]) -> tuple[Array, Array]:
        gains = np.array([0.0 if entry.is_given_up else entry.gain for entry in found])
        return gains, self._site.frame.to_local(np.reshape([entry.place for entry in found], (-1, 2)))


def _search(
    site: Site,
    emitters: Emitters,
    point: Points,
    bands: slice,
    gains_of: Callable[[Array, Indices, Indices | None], Array],
    hopeless: float = 0.0,
) -> tuple[Array, Array]:
    """Try the corners, sides and middle of every piece, then of the quarters of the best ones, and so on.

    `gains_of` gets the places (piece, 9, 3), each piece's source and, in the first round, its mirrors.
    """
    pieces = Splitter(RayCaster(site, emitters, point, bands)).pieces(range(1))
    corners, source = pieces.corners, emitters.source[pieces.column]
    best, where = np.full(len(emitters), -1.0), np.zeros((len(emitters), 2))
    for step in range(_ROUNDS):
        places = quads.grid_points(quads.inset(corners, _INSET)).reshape(-1, 9, 3)
        gains = gains_of(places, source, None if step else pieces.mirrors)

        order = np.lexsort([-gains.max(axis=1), source])
        rank = np.arange(len(order)) - np.searchsorted(source[order], source[order])
        leaders = order[rank == 0]
        leaders = leaders[gains[leaders].max(axis=1) > best[source[leaders]]]
        best[source[leaders]] = gains[leaders].max(axis=1)
        where[source[leaders]] = places[leaders, gains[leaders].argmax(axis=1), :2]

        followed = order[(rank < _PIECES_FOLLOWED) & (emitters.dimensions[source[order]] > 0)]
        if not len(followed) or 0 <= best.max() < hopeless:
            break
        corners, source = _quartered(corners[followed], source[followed])
    return best, where


def _quartered(corners: Array, source: Indices) -> tuple[Array, Indices]:
    for _ in range(2):
        extents = quads.extents(corners)
        corners, source = quads.halves(corners, extents[:, 0] >= extents[:, 1]), np.repeat(source, 2)
    return corners, source


def _exact_gains(
    site: Site,
    emitters: Emitters,
    point: Points,
    bands: slice,
    shares: Array,
    places: Array,
    source: Indices,
    _: object,
) -> Array:
    tried = np.column_stack([np.repeat(source, 9), places.reshape(-1, 3).round(6)])
    tried, inverse = np.unique(tried, axis=0, return_inverse=True)
    gains = []
    for part in np.array_split(tried, math.ceil(len(tried) / _PLACES_AT_ONCE)):
        caster = RayCaster(
            site, emitters.at(part[:, 0].astype(np.int64), part[:, 1:].astype(float)), point, bands
        )
        gains.append(np.zeros(len(part)))
        for samples in sample(caster, shares, Splitter(caster).pieces(range(1))):
            spectra = shares[caster.emitters.source[samples.column]]
            energy = to_energy(samples.rays.gain + samples.rays.terms["c_met"]) * spectra
            gains[-1] += sums_by(samples.column, energy.sum(axis=1), len(part))
    return np.concatenate(gains)[inverse].reshape(-1, 9)
