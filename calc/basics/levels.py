"""Level arithmetic. Silence is minus infinity; a last axis of eight is the octaves from 63 Hz to 8 kHz."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Progress = Callable[[float], None]
"""Told the finished share of the work, 0 to 1. It may raise to cancel the work."""

OCTAVES_HZ = (63, 125, 250, 500, 1000, 2000, 4000, 8000)
BAND_500_HZ = 3
A_WEIGHTING = np.array([-26.2, -16.1, -8.6, -3.2, 0.0, 1.2, 1.0, -1.1])
_NEPER_PER_DB = math.log(10) / 10


def to_energy(level: ArrayLike) -> Array:
    return np.exp(np.asarray(level, dtype=float) * _NEPER_PER_DB)


def to_level(energy: ArrayLike) -> Array:
    with np.errstate(divide="ignore"):
        return 10 * np.log10(np.asarray(energy, dtype=float))


def energy_sum(levels: ArrayLike, axis: int = -1) -> Array:
    return to_level(to_energy(levels).sum(axis=axis))


def energy_mean(levels: ArrayLike, axis: int = -1) -> Array:
    return to_level(to_energy(levels).mean(axis=axis))


def octaves_from_thirds(thirds: ArrayLike) -> Array:
    """The eight octaves of the 24 third octaves from 50 Hz to 10 kHz."""
    return energy_sum(np.asarray(thirds, dtype=float).reshape(8, 3))


def at_500_hz(level: float) -> Array:
    """The bands of a source without a spectrum, which uses the 500 Hz terms."""
    bands = np.full(8, -np.inf)
    bands[BAND_500_HZ] = level
    return bands


def round_half_up(value: float, decimals: int = 0) -> float:
    """Round by DIN 1333: halves go away from zero, also where binary floats store them a hair short."""
    scale = 10.0**decimals
    return math.copysign(math.floor(abs(value) * scale + 0.5 + 1e-9), value) / scale + 0.0


def stage_of(progress: Progress | None, start: float, end: float) -> Progress | None:
    """For a part of the work, which may count up to 1 several times: what is told never falls."""
    told = start

    def tell(done: float) -> None:
        nonlocal told
        told = max(told, start + done * (end - start))
        assert progress
        progress(told)

    return progress and tell
