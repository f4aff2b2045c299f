"""The bands in which a source has to be calculated."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import BAND_500_HZ, Array, to_energy
from calc.emission.sources import source_power
from calc.project import PERIODS, Source
from calc.propagation.walls import Indices
from calc.site import Site

_ONLY_500_HZ = np.eye(8)[BAND_500_HZ]


def spectrum_of(site: Site, source: Source) -> Array:
    """The share of the source's energy in each band, averaged over the periods in which it runs."""
    known = site.derived(_known_spectra)
    if id(source) not in known:
        powers = [power for period in PERIODS if (power := source_power(source, period, site.frame.scale))]
        shares = [to_energy(power.bands - power.lwa) for power in powers]
        known[id(source)] = source, np.mean(shares, axis=0) if shares else _ONLY_500_HZ
    return known[id(source)][1]


def is_broad(spectra: Array) -> NDArray[np.bool_]:
    """Whether a source needs more than the 500 Hz band."""
    return np.asarray(np.delete(spectra, BAND_500_HZ, axis=-1).any(axis=-1))


def band_groups(spectra: Array) -> Iterator[tuple[Indices, slice]]:
    """The sources that need only the 500 Hz band, then those that need all."""
    broad = is_broad(spectra)
    for chosen, bands in ((~broad, slice(BAND_500_HZ, BAND_500_HZ + 1)), (broad, slice(0, 8))):
        if chosen.any():
            yield np.flatnonzero(chosen), bands


def _known_spectra(_: Site) -> dict[int, tuple[Source, Array]]:
    return {}
