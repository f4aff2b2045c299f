"""Short peaks against their limits (TA Lärm 6.1 and 6.3)."""

from collections.abc import Mapping

import numpy as np

from calc.assessment.peak_limits import (
    ALLOWANCES,
    RARE_EVENT_ALLOWANCES,
    RARE_EVENT_ALLOWANCES_GE,
    peak_allowance,
    peak_limit,
)
from calc.assessment.rounding import rate
from calc.basics.levels import at_500_hz
from calc.emission.sources import source_power
from calc.project import ROLES_OF_LOAD, Load, Period, Source
from calc.propagation.worst_point import WorstPoints, worst_points
from calc.result import PeakResult
from calc.site import Points, Site

__all__ = [
    "ALLOWANCES",
    "RARE_EVENT_ALLOWANCES",
    "RARE_EVENT_ALLOWANCES_GE",
    "assess_peaks",
    "loudest_peaks",
    "peak_allowance",
    "peak_limit",
]

Peaks = dict[Period, list[PeakResult | None]]


def assess_peaks(site: Site, points: Mapping[Period, Points]) -> Peaks:
    """For each period in which a source with a peak runs, the loudest peak at each receiver."""
    return loudest_peaks(site, points)["total"]


def loudest_peaks(site: Site, points: Mapping[Period, Points]) -> dict[Load, Peaks]:
    """As `assess_peaks`, of all sources (`total`) and of the planned ones (`additional`)."""
    peaks: dict[Load, Peaks] = {"total": {}, "additional": {}}
    sources = tuple(s for s in site.sources if s.lwa_max is not None and s.role in ROLES_OF_LOAD["total"])
    if not sources or not site.project.receivers:
        return peaks
    spectra = np.array([at_500_hz(source.lwa_max or 0) for source in sources])
    worst_at = {where: worst_points(site, sources, spectra, where) for where in set(points.values())}
    for period, where in points.items():
        worst, running = worst_at[where], [source_power(source, period) is not None for source in sources]
        for load, by_period in peaks.items():
            counts = np.array([source.role in ROLES_OF_LOAD[load] for source in sources]) & running
            if counts.any():
                loudest = np.where(counts, worst.level, -np.inf).argmax(axis=1).tolist()
                by_period[period] = [
                    _peak(site, period, worst, row, column, sources[column])
                    for row, column in enumerate(loudest)
                ]
    return peaks


def _peak(
    site: Site, period: Period, worst: WorstPoints, row: int, column: int, source: Source
) -> PeakResult:
    receiver, level = site.project.receivers[row], float(worst.level[row, column])
    rated, limit = rate(level, site.settings.rounding), peak_limit(receiver, period, site.settings)
    x, y = site.frame.to_grid(worst.xy[row, column])
    return PeakResult(
        source=source.id,
        role=source.role,
        lwa_max=source.lwa_max or 0,
        level=level,
        rated=rated,
        allowance=peak_allowance(receiver, period, site.settings),
        limit=limit,
        complies=rated <= limit,
        x=x,
        y=y,
        distance=worst.distance[row, column],
    )
