"""Screening and the size of reflectors (DIN ISO 9613-2, 7.4 and 7.5, as ISO/TR 17534-3 reads them).

Lengths are metres and results dB. Arguments broadcast; `wavelength` has the bands as its last axis.
"""

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array, to_energy, to_level

WAVELENGTHS = 340 / (62.5 * 2.0 ** np.arange(8))
ONE_EDGE = 1e-3
"""Edges closer together than this are one."""


def barrier_attenuation(wavelength: Array, z: Array, e: Array, k_met: Array | float = 1.0) -> Array:
    """Dz, equation 14, without a cap. It fades to 0 as the line of sight clears the edge (z < 0)."""
    spread = (5 * wavelength) ** 2
    c3 = (e**2 + spread) / (e**2 / 3 + spread)
    return 10 * np.log10(np.maximum(3 + 20 / wavelength * c3 * (z * k_met), 1))


def meteorological_factor(dss: Array, dsr: Array, d: Array, z: Array) -> Array:
    """Kmet of the way over the top, equation 18."""
    return np.where(z > 0, np.exp(-np.sqrt(dss * dsr * d / (2 * np.maximum(z, 1e-30))) / 2000), 1.0)


def top_attenuation(wavelength: Array, z: Array, e: Array, k_met: Array) -> Array:
    """Dz over the top: at most 20 dB for one edge, and 25 dB for several."""
    return np.minimum(barrier_attenuation(wavelength, z, e, k_met), np.where(e > ONE_EDGE, 25.0, 20.0))


def top_insertion_loss(dz: Array, a_gr: Array) -> Array:
    """Equation 12: the screen takes the place of the ground attenuation, but not of a gain by the ground."""
    return np.maximum(0, dz - np.maximum(a_gr, 0))


def combined_attenuation(top: Array, left: Array, right: Array) -> Array:
    """Abar of the three ways. One that does not exist attenuates infinitely."""
    return np.maximum(0, -to_level(to_energy(-top) + to_energy(-left) + to_energy(-right)))


def reflects(wavelength: Array, size: Array, dso: Array, dor: Array) -> NDArray[np.bool_]:
    """Equation 19, for the least `size` of the surface as the ray sees it."""
    return size**2 > 2 * wavelength * dso * dor / (dso + dor)


def reflector_reach(wavelength: float, size: Array) -> Array:
    """By equation 19, a surface reflects nothing if source and receiver are both further off than this."""
    return size**2 / wavelength
