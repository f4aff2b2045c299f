"""Sound power and uncertainty of a turbine's operating mode (LAI-Hinweise 2016, IEC TS 61400-14)."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calc.basics.levels import Array, at_500_hz, energy_mean, energy_sum, round_half_up
from calc.emission.rated import PERIOD_HOURS, REST_HOURS, RatedPower, rest_surcharge
from calc.project import Mode, Period, Settings, Turbine

REFERENCE_SPECTRUM = (-20.3, -11.9, -7.7, -5.5, -6.0, -8.0, -12.0)
"""63 Hz to 4 kHz, relative to LWA. The 8 kHz band is a setting."""
UPPER_90_PERCENT = 1.28
DEFAULT_SIGMA_P = 1.2
SPECTRUM_SUM_TOLERANCE = 0.2


@dataclass(frozen=True)
class MeasurementStatistics:
    count: int
    mean: float
    sigma_p: float
    sigma_emission: float


def measurement_statistics(levels: Sequence[float], sigma_r: float = 0.5) -> MeasurementStatistics:
    """Energy mean and spread of one or more measured sound powers."""
    spread = _production_spread(levels)
    sigma = _sigma_emission(len(levels), sigma_r, spread)
    return MeasurementStatistics(len(levels), float(energy_mean(levels)), spread, sigma)


def _production_spread(levels: Sequence[float]) -> float:
    return statistics.stdev(levels) if len(levels) >= 3 else DEFAULT_SIGMA_P


def _sigma_emission(count: int, sigma_r: float, sigma_p: float) -> float:
    return math.sqrt((1 + count) / count) * math.hypot(sigma_r, sigma_p)


def sigma_p(mode: Mode) -> float:
    return _production_spread(mode.measurements) if mode.sigma_p is None else mode.sigma_p


def sigma_emission(mode: Mode) -> float:
    """For propagated uncertainty. A mode without measurements counts as measured once."""
    if mode.sigma_emission is not None:
        return mode.sigma_emission
    return _sigma_emission(max(1, len(mode.measurements)), mode.sigma_r, sigma_p(mode))


def sigma_total(mode: Mode, settings: Settings) -> float:
    """σges of the LAI-Hinweise."""
    return math.hypot(mode.sigma_r, sigma_p(mode), settings.sigma_prognosis)


def sigma_included(mode: Mode, settings: Settings) -> float:
    """The uncertainty that a permitted level holds already, as a standard deviation."""
    if mode.permit_level == "upper_bound":
        return sigma_total(mode, settings)
    return math.hypot(mode.sigma_r, sigma_p(mode)) if mode.permit_level == "le_max" else 0.0


def _sigma_left(mode: Mode, settings: Settings) -> float:
    return sigma_total(mode, settings) - sigma_included(mode, settings)


def propagated_sigma(mode: Mode, settings: Settings) -> float:
    """σg of a mode under `propagated`. Of a permitted level, only what it does not hold yet."""
    if mode.sigma_emission is None and mode.permit_level in ("le_max", "upper_bound"):
        return _sigma_left(mode, settings)
    return math.hypot(sigma_emission(mode), settings.sigma_prognosis)


def emission_surcharge(mode: Mode, settings: Settings) -> float:
    """What every band gains for uncertainty, dB."""
    if settings.uncertainty != "emission":
        return 0.0
    if mode.surcharge is not None:
        return mode.surcharge
    if mode.permit_level in ("le_max", "upper_bound"):
        return round_half_up(UPPER_90_PERCENT * _sigma_left(mode, settings), 2)
    return round_half_up(UPPER_90_PERCENT * sigma_total(mode, settings), 1)


def le_max_surcharge(mode: Mode, settings: Settings) -> float:
    """Le,max less LW, dB. A permit never allows more than the prognosis assumed for the emission."""
    if settings.uncertainty == "none" or mode.permit_level in ("le_max", "upper_bound"):
        return 0.0
    computed = round_half_up(UPPER_90_PERCENT * math.hypot(mode.sigma_r, sigma_p(mode)), 1)
    if settings.uncertainty == "propagated":
        return min(computed, round_half_up(UPPER_90_PERCENT * sigma_emission(mode), 1))
    return computed if mode.surcharge is None else min(computed, mode.surcharge)


def mode_octaves(mode: Mode, settings: Settings) -> Array:
    """The mode's spectrum without any surcharge: its own, or the reference spectrum."""
    if mode.octaves is None:
        return mode.lwa + np.array([*REFERENCE_SPECTRUM, settings.reference_8khz])
    octaves = np.array(mode.octaves)
    return octaves + (mode.lwa - energy_sum(octaves)) if mode.shift_octaves else octaves


def le_max_octaves(mode: Mode, settings: Settings) -> Array:
    return mode_octaves(mode, settings) + le_max_surcharge(mode, settings)


def spectrum_mismatch(mode: Mode) -> float | None:
    """The sum of the mode's octaves, if it contradicts the mode's `lwa`."""
    if mode.octaves is None or mode.shift_octaves:
        return None
    total = float(energy_sum(mode.octaves))
    return total if abs(total - mode.lwa) > SPECTRUM_SUM_TOLERANCE else None


def turbine_power(turbine: Turbine, mode: Mode, period: Period, settings: Settings) -> RatedPower:
    """The rated power of `turbine` while it runs in `mode` for the whole period."""
    has_spectrum = settings.turbine_method != "alternative"
    bands = mode_octaves(mode, settings) if has_spectrum else at_500_hz(mode.lwa)
    k, surcharge = mode.k_t + mode.k_i, emission_surcharge(mode, settings)
    propagated = settings.uncertainty == "propagated"
    return RatedPower(
        bands=bands + k + surcharge,
        has_spectrum=has_spectrum,
        k=k,
        surcharge=surcharge,
        rest_surcharge=rest_surcharge(REST_HOURS[period] / PERIOD_HOURS[period]),
        sigma=propagated_sigma(mode, settings) if propagated else 0.0,
        group=(turbine.type, mode.id) if settings.uncertainty_groups == "mode" else turbine.id,
    )
