"""Propagation from commercial sources, with screening and reflections."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from calc.basics.errors import raise_if_any
from calc.basics.levels import BAND_500_HZ, Array, Progress, to_energy, to_level
from calc.basics.parallel import in_parallel
from calc.project import Source
from calc.propagation.emitters import Emitters, emitters_of
from calc.propagation.precision import is_fast
from calc.propagation.rays import RayCaster, buried_points
from calc.propagation.remembered import KeptPaths, Sums
from calc.propagation.sampling import Samples, sample
from calc.propagation.spectra import band_groups, is_broad, spectrum_of
from calc.propagation.splitting import Splitter
from calc.propagation.transfer import TERM_SIGNS, Transfer
from calc.propagation.walls import Indices, sums_by
from calc.site import Points, Site

_SILENCE = 1e-300
"""Keeps the terms finite in bands that the air has swallowed."""


def source_transfer(
    site: Site,
    sources: Sequence[Source],
    points: Points,
    progress: Progress | None = None,
    *,
    lwa: Array | None = None,
    exact: bool | NDArray[np.bool_] = False,
    rough: bool = False,
) -> Transfer:
    """A source without a spectrum has the 500 Hz terms in every band; distances are to a source's middle.

    A path that leaves the terrain is an InputError if its point has an id, and NaN otherwise. A map passes
    the sound powers `lwa` that it will add up: sources that hardly count at a point are then split less.
    `exact` (point, source) keeps paths from the fast calculation, and `rough` doubles its error.
    """
    shape = len(points), len(sources)
    is_exact = (
        np.broadcast_to(exact, shape)
        | (lwa is not None or not is_fast(site))
        | _is_printed(site, sources, points)
    )
    sums = Sums(np.empty((*shape, len(TERM_SIGNS), 8)), np.empty(shape))
    kept = (
        KeptPaths(site, sources, points, is_exact, rough) if site.memory is not None and lwa is None else None
    )
    is_open = ~kept.recall(sums) if kept else np.ones(shape, dtype=bool)
    done, wanted = 0, is_open.sum()
    for chosen, calculate in ((~is_exact, partial(_fast, rough=rough)), (is_exact, partial(_exact, lwa=lwa))):
        for rows, columns in _blocks(is_open & chosen):
            for some, part, found in calculate(
                site, [sources[n] for n in columns], points.some(rows.tolist())
            ):
                block = np.ix_(rows[some], columns[part])
                sums.stages[block], sums.mean_height[block] = found
                if kept:
                    kept.keep(sums, rows[some], columns[part])
                done += found.mean_height.size
                if progress:
                    progress(done / wanted)

    changes = np.moveaxis(np.diff(sums.stages, axis=2, prepend=0), 2, 0)
    terms = {
        name: sign * change + 0.0 for (name, sign), change in zip(TERM_SIGNS.items(), changes, strict=True)
    }
    mean_height = sums.mean_height if site.settings.source_method == "alternative" else None
    distances = _distances(site, emitters_of(site, sources), points) if sources else (np.empty(shape),) * 2
    return Transfer(*distances, **terms, visible=None, mean_height=mean_height)


_Parts = Iterator[tuple[slice, slice | Indices, Sums]]
"""Some of the points, some of the sources, and their sums."""


def _blocks(is_open: NDArray[np.bool_]) -> Iterator[tuple[Indices, Indices]]:
    """The open pairs, as points that lack the same sources."""
    rows_of = defaultdict(list)
    for row in np.flatnonzero(is_open.any(axis=1)):
        rows_of[is_open[row].tobytes()].append(row)
    return ((np.array(rows), np.flatnonzero(is_open[rows[0]])) for rows in rows_of.values())


def _is_printed(site: Site, sources: Sequence[Source], points: Points) -> NDArray[np.bool_]:
    """Only the exact calculation reads `path_profiles`."""
    pairs = {(profile.receiver, profile.source) for profile in site.project.path_profiles}
    return np.array(
        [[(point, s.id) in pairs for s in sources] for point in points.ids] if pairs and points.ids else False
    )


def _exact(site: Site, sources: Sequence[Source], points: Points, lwa: Array | None = None) -> _Parts:
    spectra = np.array([spectrum_of(site, source) for source in sources])
    for columns, bands in band_groups(spectra):
        caster = RayCaster(site, emitters_of(site, [sources[column] for column in columns]), points, bands)
        powers = None if lwa is None else to_energy(lwa[columns])
        for batch, pieces in Splitter(caster).batches():
            samples = sample(caster, spectra[columns, bands], pieces, powers)
            yield slice(batch.start, batch.stop), columns, _sum_rays(samples, batch, len(columns), bands)


def _fast(site: Site, sources: Sequence[Source], points: Points, rough: bool) -> _Parts:
    from calc.propagation.fast.sources import FastSums

    raise_if_any(buried_points(site, points))
    broad = is_broad(np.array([spectrum_of(site, source) for source in sources]))
    sums = FastSums(site, emitters_of(site, sources), broad, coarser=4 if rough else 1)
    found = in_parallel(sums.at, [points.one(row) for row in range(len(points))])
    for row, (energies, mean_height) in enumerate(found):
        energies[:, ~broad] = energies[:, ~broad][..., BAND_500_HZ, None]
        rows, gaps = slice(row, row + 1), np.flatnonzero(np.isnan(energies[0]).any(axis=(1, 2)))
        whole = np.setdiff1d(np.arange(len(sources)), gaps)
        yield rows, whole, Sums(to_level(np.maximum(energies[:, whole], _SILENCE)), mean_height[:, whole])
        if len(gaps):
            # The exact calculation says what a gap in the terrain means for this point.
            for _, part, exact in _exact(
                site, [sources[column] for column in gaps.tolist()], points.one(row)
            ):
                yield rows, gaps[part], exact


def _sum_rays(casts: list[Samples], points: range, columns: int, bands: slice) -> Sums:
    pairs, width = len(points) * columns, bands.stop - bands.start
    sums, mean_height = np.zeros((len(TERM_SIGNS), pairs, width)), np.zeros(pairs)

    def add(stage: int, pair: Indices, energy: Array) -> None:
        sums[stage] += np.column_stack([sums_by(pair, band, pairs) for band in energy.T])

    for samples in casts:
        rays, pair = samples.rays, (samples.point - points.start) * columns + samples.column
        add(-1, pair, samples.share[:, None] * to_energy(rays.gain))
        direct = np.flatnonzero(samples.mirrors[:, 0] < 0)
        pair, energy = pair[direct], samples.share[direct, None]
        mean_height += sums_by(pair, energy[:, 0] * rays.mean_height[direct], pairs)
        for stage, (name, sign) in enumerate(list(TERM_SIGNS.items())[:-1]):
            energy = energy * to_energy(sign * rays.terms[name][direct])
            add(stage, pair, energy)
    levels = to_level(np.maximum(sums, _SILENCE))
    stages = levels.swapaxes(0, 1).reshape(len(points), columns, len(sums), width)
    return Sums(stages, mean_height.reshape(len(points), columns))


def _distances(site: Site, emitters: Emitters, points: Points) -> tuple[Array, Array]:
    middles = emitters.middles
    z = emitters.elevations(site, emitters.source, middles)
    dp = np.linalg.norm(points.xy[:, None] - middles[:, :2], axis=2)
    return dp, np.hypot(dp, points.z[:, None] - np.where(np.isnan(z), emitters.floors, z))
