"""Short peaks against their limits (TA Lärm 6.1 and 6.3)."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from calc.assessment.peak_limits import (
    ALLOWANCES,
    RARE_EVENT_ALLOWANCES,
    RARE_EVENT_ALLOWANCES_GE,
    peak_allowance,
    peak_limit,
)
from calc.assessment.rounding import exceeded_from, rate
from calc.basics.levels import Array, Progress, at_500_hz
from calc.emission.sources import source_power
from calc.project import PERIODS, ROLES_OF_LOAD, Load, Period, Receiver, Source
from calc.propagation.precision import LOAD_ERROR
from calc.propagation.worst_point import WorstPoints, worst_points
from calc.result import PeakResult
from calc.site import Points, Site

__all__ = [
    "ALLOWANCES",
    "RARE_EVENT_ALLOWANCES",
    "RARE_EVENT_ALLOWANCES_GE",
    "assess_peaks",
    "contested_peaks",
    "loudest_peaks",
    "peak_allowance",
    "peak_limit",
]

Peaks = dict[Period, list[PeakResult | None]]


def assess_peaks(site: Site, points: Mapping[Period, Points]) -> Peaks:
    """For each period in which a source with a peak runs, the loudest peak at each receiver."""
    return loudest_peaks(site, points)["total"]


def loudest_peaks(
    site: Site, points: Mapping[Period, Points], progress: Progress | None = None
) -> dict[Load, Peaks]:
    """As `assess_peaks`, of all sources (`total`) and of the planned ones (`additional`)."""
    peaks: dict[Load, Peaks] = {"total": {}, "additional": {}}
    sources = tuple(s for s in site.sources if s.lwa_max is not None and s.role in ROLES_OF_LOAD["total"])
    if not sources or not site.project.receivers:
        return peaks
    contests = {
        (period, load): np.array(
            [s.role in ROLES_OF_LOAD[load] and source_power(s, period) is not None for s in sources]
        )
        for period in points
        for load in peaks
    }
    contests = {key: counts for key, counts in contests.items() if counts.any()}
    worst_at = {
        where: contested_peaks(
            site, sources, list(contests.values()), where, site.project.receivers, progress
        )
        for where in set(points.values())
    }
    for (period, load), counts in contests.items():
        worst = worst_at[points[period]]
        loudest = np.where(counts, worst.level, -np.inf).argmax(axis=1).tolist()
        peaks[load][period] = [
            _peak(site, period, worst, row, column, sources[column]) for row, column in enumerate(loudest)
        ]
    return peaks


def contested_peaks(
    site: Site,
    sources: Sequence[Source],
    contests: Sequence[ArrayLike],
    points: Points,
    receivers: Sequence[Receiver],
    progress: Progress | None = None,
    floors: Array | None = None,
) -> WorstPoints:
    """Right for the loudest source of each contest, and exact where a peak limit of `receivers` is close."""

    def is_close(row: int, level: float) -> bool:
        # A peak that reaches its limit opens the impact area, and one more decibel exceeds it.
        limits = [peak_limit(receivers[row], period, site.settings) for period in PERIODS]
        edges = [
            exceeded_from(edge, site.settings.rounding)
            for limit in limits
            for edge in (limit, math.ceil(limit) - 1)
        ]
        return any(abs(level - edge) <= LOAD_ERROR for edge in edges)

    spectra = np.array([at_500_hz(source.lwa_max or 0) for source in sources])
    distinct = np.unique(np.array(contests, dtype=bool).reshape(-1, len(sources)), axis=0)
    return worst_points(
        site, sources, spectra, points, contests=distinct, is_close=is_close, floors=floors, progress=progress
    )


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
