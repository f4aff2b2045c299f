"""The terms of an unscreened path. Equation numbers are those of DIN ISO 9613-2:1999.

Lengths are metres and results dB. Arguments broadcast; a result by band has the octaves as its last axis.
"""

import numpy as np

from calc.basics.levels import Array

INTERIM_GROUND = -3.0
INTERIM_CLIMATE = (10.0, 70.0)
HIDDEN_HUB_GROUND = 4.8

# Table 2. Published calculations use these rounded rows, not ISO 9613-1.
_TABULATED_ABSORPTION = {
    (10.0, 70.0): (0.1, 0.4, 1.0, 1.9, 3.7, 9.7, 32.8, 117.0),
    (20.0, 70.0): (0.1, 0.3, 1.1, 2.8, 5.0, 9.0, 22.9, 76.6),
}


def absorption_coefficients(temperature: float, humidity: float) -> Array:
    """α in dB/km by band, for °C and % relative humidity."""
    tabulated = _TABULATED_ABSORPTION.get((temperature, humidity))
    return np.array(tabulated) if tabulated else iso_9613_1_absorption(temperature, humidity)


def iso_9613_1_absorption(temperature: float, humidity: float) -> Array:
    """α in dB/km at the exact mid-band frequencies and 101.325 kPa, for −20 to 50 °C."""
    squared = (1000 * 10 ** (0.3 * np.arange(-4, 4))) ** 2
    kelvin = temperature + 273.15
    t = kelvin / 293.15
    vapour = humidity * 10 ** (-6.8346 * (273.16 / kelvin) ** 1.261 + 4.6151)
    oxygen = 24 + 40400 * vapour * (0.02 + vapour) / (0.391 + vapour)
    nitrogen = t**-0.5 * (9 + 280 * vapour * np.exp(-4.170 * (t ** (-1 / 3) - 1)))
    by_oxygen = 0.01275 * np.exp(-2239.1 / kelvin) / (oxygen + squared / oxygen)
    by_nitrogen = 0.1068 * np.exp(-3352 / kelvin) / (nitrogen + squared / nitrogen)
    return 8686 * squared * (1.84e-11 * t**0.5 + t**-2.5 * (by_oxygen + by_nitrogen))


def divergence(d: Array) -> Array:
    """Adiv, equation 7, over the slant distance."""
    return 20 * np.log10(d) + 11


def air_absorption(d: Array, alpha: Array) -> Array:
    """Aatm by band, equation 8."""
    return d[..., None] * (alpha / 1000)


def meteorological_correction(c0: float, dp: Array, hs: Array, hr: Array) -> Array:
    """Cmet, equations 21 and 22, over the horizontal distance and the heights above the local ground."""
    return c0 * np.maximum(0, 1 - 10 * (hs + hr) / np.maximum(dp, 1e-9))


def alternative_ground(d: Array, hm: Array) -> Array:
    """Agr, equation 10, for A-weighted levels over mostly porous ground; `hm` is the ray's mean height."""
    return np.maximum(0, 4.8 - (2 * hm / d) * (17 + 300 / d))


def ground_reflection_index(dp: Array, hs: Array, hr: Array) -> Array:
    """DΩ, equation 11, which goes with `alternative_ground`."""
    return 10 * np.log10(1 + (dp**2 + (hs - hr) ** 2) / np.maximum(dp**2 + (hs + hr) ** 2, 1e-18))


def general_ground(dp: Array, hs: Array, hr: Array, gs: Array, gm: Array, gr: Array) -> Array:
    """Agr = As + Ar + Am by band, equation 9, with the mean G of each region."""
    return (
        end_region_ground(dp, hs, gs) + end_region_ground(dp, hr, gr) + middle_region_ground(dp, hs, hr, gm)
    )


def end_region_ground(dp: Array, h: Array, g: Array) -> Array:
    """As or Ar by band, table 3."""
    dp, h, g = np.broadcast_arrays(dp, h, g)
    near = 1 - np.exp(-dp / 50)
    far = 1 - np.exp(-2.8e-6 * dp**2)
    a = 1.5 + 3.0 * np.exp(-0.12 * (h - 5) ** 2) * near + 5.7 * np.exp(-0.09 * h**2) * far
    b = 1.5 + 8.6 * np.exp(-0.09 * h**2) * near
    c = 1.5 + 14.0 * np.exp(-0.46 * h**2) * near
    d = 1.5 + 5.0 * np.exp(-0.9 * h**2) * near
    high = np.full(dp.shape, 1.5)
    return -1.5 + g[..., None] * np.stack([np.zeros(dp.shape), a, b, c, d, high, high, high], axis=-1)


def middle_region_ground(dp: Array, hs: Array, hr: Array, gm: Array) -> Array:
    """Am by band, table 3."""
    q = np.maximum(0, 1 - 30 * (hs + hr) / np.maximum(dp, 1e-9))
    porous = np.asarray(gm)[..., None] * (np.arange(8) > 0)
    return -3 * q[..., None] * (1 - porous)
