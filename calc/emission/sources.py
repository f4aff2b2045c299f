"""Rated sound power of commercial sources."""

import math

import numpy as np

from calc.emission.rated import PERIOD_HOURS, REST_HOURS, RatedPower, rest_surcharge
from calc.levels import Array, at_500_hz
from calc.project import Geometry, Period, Source
from calc.project.sources import AnyEmission


def source_power(source: Source, period: Period, scale: float = 1.0) -> RatedPower | None:
    """None while the source is silent. `scale` is grid distance over ground distance."""
    emission = source.emission(period)
    if emission is None:
        return None
    amount, in_rest = _operation(emission, period)
    if amount == 0 or (emission.kind == "parking" and emission.movements == 0):
        return None
    time_correction = 10 * math.log10(amount / PERIOD_HOURS[period])
    k = source.k_t + source.k_i
    return RatedPower(
        bands=_bands(emission, source.geometry, scale) + emission.correction + k + time_correction,
        has_spectrum=emission.kind == "power" and emission.octaves is not None,
        k=k,
        time_correction=time_correction,
        rest_surcharge=rest_surcharge(in_rest / amount),
    )


def _operation(emission: AnyEmission, period: Period) -> tuple[float, float]:
    if emission.events is not None:
        return emission.events, emission.rest_events or 0
    hours = PERIOD_HOURS[period] if emission.hours is None else emission.hours
    return hours, max(emission.rest_hours or 0, hours - (PERIOD_HOURS[period] - REST_HOURS[period]))


def _bands(emission: AnyEmission, geometry: Geometry, scale: float) -> Array:
    points = np.array(geometry.points)
    x, y = ((points - points[0]) / scale).T
    length = float(np.hypot(np.diff(x), np.diff(y)).sum())
    area = abs(float(x @ np.roll(y, 1) - y @ np.roll(x, 1))) / 2
    if geometry.top is not None:
        area = length * (geometry.top - geometry.height)
    if emission.kind == "interior":
        size = 10 * math.log10(emission.area or area)
        return at_500_hz(emission.level + emission.diffusivity - emission.insulation + size)
    if emission.kind == "parking":
        spaces = emission.spaces_per_unit * emission.units
        k_d = 2.5 * math.log10(spaces - 9) if spaces > 10 else 0
        traffic = 10 * math.log10(emission.units * emission.movements)
        return at_500_hz(63 + emission.k_pa + emission.k_i + k_d + emission.k_surface + traffic)
    bands = np.array(emission.octaves) if emission.octaves else at_500_hz(emission.lwa or 0)
    return bands + 10 * math.log10({None: 1, "metre": length, "square_metre": area}[emission.per])
