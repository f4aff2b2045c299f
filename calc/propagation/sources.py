"""Propagation from commercial sources, with screening and reflections."""

from collections.abc import Iterator, Sequence

import numpy as np

from calc.basics.levels import BAND_500_HZ, Array, Progress, to_energy, to_level
from calc.emission.sources import source_power
from calc.project import PERIODS, Source
from calc.propagation.emitters import Emitters, emitters_of
from calc.propagation.rays import RayCaster
from calc.propagation.sampling import Samples, sample
from calc.propagation.splitting import Splitter
from calc.propagation.transfer import TERM_SIGNS, Transfer
from calc.propagation.walls import Indices, sums_by
from calc.site import Points, Site

_SILENCE = 1e-300
"""Keeps the terms finite in bands that the air has swallowed."""
_ONLY_500_HZ = np.eye(8)[BAND_500_HZ]


def source_transfer(
    site: Site,
    sources: Sequence[Source],
    points: Points,
    progress: Progress | None = None,
    *,
    lwa: Array | None = None,
) -> Transfer:
    """A source without a spectrum has the 500 Hz terms in every band; distances are to a source's middle.

    A path that leaves the terrain is an InputError if its point has an id, and NaN otherwise. A map passes
    the sound powers `lwa` that it will add up: sources that hardly count at a point are then split less.
    """
    shape = len(points), len(sources)
    stages = np.empty((len(TERM_SIGNS), *shape, 8))
    distance, path_length, mean_height = np.empty(shape), np.empty(shape), np.empty(shape)
    spectra = np.reshape([spectrum_of(site, source) for source in sources], (-1, 8))
    done = 0
    for columns, bands in band_groups(spectra):
        emitters = emitters_of(site, [sources[column] for column in columns])
        caster = RayCaster(site, emitters, points, bands)
        splitter, powers = Splitter(caster), None if lwa is None else to_energy(lwa[columns])
        for batch, pieces in splitter.batches():
            samples = sample(caster, spectra[columns, bands], pieces, powers)
            rows = slice(batch.start, batch.stop)
            stages[:, rows, columns], mean_height[rows, columns] = _sum_rays(
                samples, batch, len(columns), bands
            )
            done += len(batch) * len(columns)
            if progress:
                progress(done / distance.size)
        distance[:, columns], path_length[:, columns] = _distances(site, emitters, points)

    for stage in reversed(range(1, len(stages))):
        stages[stage] -= stages[stage - 1]
    terms = {name: sign * stage + 0.0 for (name, sign), stage in zip(TERM_SIGNS.items(), stages, strict=True)}
    uses_mean_height = site.settings.source_method == "alternative"
    return Transfer(
        distance, path_length, **terms, visible=None, mean_height=mean_height if uses_mean_height else None
    )


def spectrum_of(site: Site, source: Source) -> Array:
    """The share of the source's energy in each band, averaged over the periods in which it runs."""
    known = site.derived(_known_spectra)
    if id(source) not in known:
        powers = [power for period in PERIODS if (power := source_power(source, period, site.frame.scale))]
        shares = [to_energy(power.bands - power.lwa) for power in powers]
        known[id(source)] = source, np.mean(shares, axis=0) if shares else _ONLY_500_HZ
    return known[id(source)][1]


def band_groups(spectra: Array) -> Iterator[tuple[Indices, slice]]:
    """The sources that need only the 500 Hz band, then those that need all."""
    is_broad = np.delete(spectra, BAND_500_HZ, axis=1).any(axis=1)
    for chosen, bands in ((~is_broad, slice(BAND_500_HZ, BAND_500_HZ + 1)), (is_broad, slice(0, 8))):
        if chosen.any():
            yield np.flatnonzero(chosen), bands


def _known_spectra(_: Site) -> dict[int, tuple[Source, Array]]:
    return {}


def _sum_rays(casts: list[Samples], points: range, columns: int, bands: slice) -> tuple[Array, Array]:
    """The level after each term (term, point, source, band), and the mean of hm (point, source)."""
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
    return levels.reshape(len(sums), len(points), columns, width), mean_height.reshape(len(points), columns)


def _distances(site: Site, emitters: Emitters, points: Points) -> tuple[Array, Array]:
    middles = emitters.middles
    z = emitters.elevations(site, emitters.source, middles)
    dp = np.linalg.norm(points.xy[:, None] - middles[:, :2], axis=2)
    return dp, np.hypot(dp, points.z[:, None] - np.where(np.isnan(z), emitters.floors, z))
