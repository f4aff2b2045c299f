"""A mode's values from what data sheets and measurement reports print."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from calc.basics.errors import InputError
from calc.basics.german import number, plain
from calc.basics.levels import OCTAVES_HZ, octaves_from_thirds, round_half_up

Weighting = Literal["A", "C", "Z"]
Curve = Sequence[Sequence[float]]
"""Pairs of wind speed at the hub and a value."""
THIRDS_HZ = tuple(
    frequency * decade
    for decade in (1, 10, 100)
    for frequency in (50, 63, 80, 100, 125, 160, 200, 250, 315, 400)
)[:24]
_RATED_SHARE = 0.95
_WEIGHTING_NAMES = {
    "A": "A-bewertet",
    "C": "von C- in A-Bewertung umgerechnet",
    "Z": "nachträglich A-bewertet",
}


class Spectrum(NamedTuple):
    octaves: list[float]
    origin: str


def a_weighted_octaves(
    frequencies: Sequence[float], levels: Sequence[float], weighting: Weighting
) -> Spectrum:
    """The eight octaves from octaves or third octaves of any range. Each band is weighted before the sum."""
    by_band = dict(zip(map(_band, frequencies), a_weighted(frequencies, levels, weighting), strict=True))
    if len(by_band) < len(frequencies):
        raise InputError("Eine Frequenz kommt zweimal vor.")
    in_thirds = any(band % 3 for band in by_band)
    needed = THIRDS_HZ if in_thirds else OCTAVES_HZ
    if missing := [plain(frequency) for frequency in needed if _band(frequency) not in by_band]:
        raise InputError(f"Es fehlen die {'Terzen' if in_thirds else 'Oktaven'} bei {', '.join(missing)} Hz.")
    bands = [by_band[_band(frequency)] for frequency in needed]
    # Sums get one decimal, like data sheets; octaves that need no arithmetic stay as they are.
    octaves = [round_half_up(level, 1) for level in octaves_from_thirds(bands)] if in_thirds else bands
    origin = f"{'Summe aus 24 Terzen' if in_thirds else 'Oktaven'}, {_WEIGHTING_NAMES[weighting]}"
    beyond = "; Bänder außerhalb der Oktaven 63 Hz bis 8 kHz entfallen" if len(by_band) > len(needed) else ""
    return Spectrum(octaves, origin + beyond)


def a_weighted(frequencies: Sequence[float], levels: Sequence[float], weighting: Weighting) -> list[float]:
    if not all(-200 < level < 200 for level in levels):
        raise InputError("Ein Pegel liegt außerhalb von −200 bis 200 dB.")
    return [
        round(level + _weight(_band(frequency), "A") - _weight(_band(frequency), weighting), 6)
        for frequency, level in zip(frequencies, levels, strict=True)
    ]


def _band(frequency: float) -> int:
    """Third octaves above 1 kHz."""
    exact = 10 * math.log10(frequency / 1000) if 1 <= frequency <= 40_000 else 0.5
    if abs(exact - round(exact)) > 0.2:
        raise InputError(f"{plain(frequency)} Hz ist keine Mittenfrequenz einer Terz oder Oktave.")
    return round(exact)


def _weight(band: int, weighting: Weighting) -> float:
    """IEC 61672-1, annex E, at the exact mid-band frequency, rounded as in its table."""
    if weighting == "Z":
        return 0.0
    square = (1000 * 10 ** (band / 10)) ** 2
    c_curve = 20 * math.log10(12194.2**2 * square / ((square + 20.599**2) * (square + 12194.2**2)))
    a_part = 20 * math.log10(square / math.sqrt((square + 107.653**2) * (square + 737.862**2)))
    return round_half_up(c_curve + 0.062 if weighting == "C" else c_curve + a_part + 2.0, 1)


def decisive_wind(levels: Curve, power_curve: Curve, rated_power: float | None) -> tuple[int, str]:
    """Which row of `levels` is the loudest up to 95 % of rated power, and that in words.

    The first row at or past that power still counts. Without a power curve, every row does.
    """
    speeds, values = np.array(levels, dtype=float).T
    rated = rated_power or max((power for _, power in power_curve), default=0)
    reached = next((speed for speed, power in power_curve if power >= _RATED_SHARE * rated > 0), None)
    count = len(speeds) if reached is None else int(np.searchsorted(speeds, reached)) + 1
    loudest = int(np.argmax(values[:count]))
    scope = "aller Windgeschwindigkeiten" if reached is None else "bis 95 % der Nennleistung"
    origin = f"Lautester Wert {scope}, bei {plain(speeds[loudest])} m/s"
    if round_half_up(values.max(), 1) > round_half_up(values[loudest], 1):
        origin += f"; bei mehr Wind bis {number(values.max())} dB(A)"
    return loudest, origin
