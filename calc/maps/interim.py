"""The interim method for many cells at once.

A turbine's level depends on the slant distance alone, so each spectrum gets a table of its energy over the
squared distance. The leading bits of a float32 are a logarithmic scale, and index that table directly: a cell
costs no root, logarithm or power.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array, to_energy
from calc.propagation import formulas
from calc.site import Points

Floats = NDArray[np.float32]

MAX_DISTANCE = 2.0**18
_DROPPED_BITS = 13
"""Of the 23 in the mantissa. A step of the table is then at most 0.05 % in distance."""
_FIRST, _LAST = np.array([1, MAX_DISTANCE**2], dtype=np.float32).view(np.int32) >> _DROPPED_BITS


def distance_gain(d: Array) -> Array:
    """The level by band less the sound power."""
    alpha = formulas.absorption_coefficients(*formulas.INTERIM_CLIMATE)
    return -(formulas.divergence(d)[:, None] + formulas.INTERIM_GROUND + formulas.air_absorption(d, alpha))


@cache
def _gain_table() -> Array:
    middles = (np.arange(_FIRST, _LAST, dtype=np.int32) << _DROPPED_BITS) + (1 << _DROPPED_BITS - 1)
    # Far away the high bands would underflow, which is slow and adds nothing.
    return to_energy(np.maximum(distance_gain(np.sqrt(middles.view(np.float32).astype(float))), -1000))


class InterimField:
    """Turbines at `hubs`, with the sound power `bands` each."""

    def __init__(self, hubs: Points, bands: Sequence[Array]) -> None:
        self.hubs = hubs
        spectra = {spectrum.tobytes(): spectrum for spectrum in bands}
        tables = {
            key: np.einsum("db,b->d", _gain_table(), to_energy(spectrum)).astype(np.float32)
            for key, spectrum in spectra.items()
        }
        self.tables = [tables[spectrum.tobytes()] for spectrum in bands]

    def energy(self, x: Array, y: Array, z: Array) -> Floats:
        """The sum (y, x) at the heights above sea level `z` (y, x). It works best on what fits the cache."""
        heights = z.astype(np.float32)
        across = np.square(x - self.hubs.xy[:, :1]).astype(np.float32)
        along = np.square(y - self.hubs.xy[:, 1:]).astype(np.float32)[:, :, None]
        total, squared, index = np.zeros_like(heights), np.empty_like(heights), np.empty(z.shape, np.intp)
        bits = squared.view(np.int32)
        for turbine, hub_z in enumerate(self.hubs.z.tolist()):
            np.subtract(heights, hub_z, out=squared)
            squared *= squared
            squared += across[turbine]
            squared += along[turbine]
            bits >>= _DROPPED_BITS
            bits -= _FIRST
            index[:] = bits
            total += self.tables[turbine].take(index, out=squared, mode="clip")
        return total
