"""Short peaks against their limits (TA Lärm 6.1 and 6.3)."""

from collections.abc import Mapping

import numpy as np

from calc.assessment.limits import receiver_limit
from calc.assessment.rounding import rate
from calc.basics.levels import at_500_hz
from calc.emission.sources import source_power
from calc.project import ROLES_OF_LOAD, Period, Receiver, Settings
from calc.propagation.worst_point import worst_points
from calc.result import PeakResult
from calc.site import Points, Site

ALLOWANCES = (30, 20)
RARE_EVENT_ALLOWANCES = (20, 10)
RARE_EVENT_ALLOWANCES_GE = (25, 15)


def peak_allowance(receiver: Receiver, period: Period, settings: Settings) -> float:
    """By how many dB a peak may exceed the limit. The rule for rare events does not cover GI."""
    allowances = ALLOWANCES
    if settings.limit_basis == "rare_event" and receiver.area != "GI":
        allowances = RARE_EVENT_ALLOWANCES_GE if receiver.area == "GE" else RARE_EVENT_ALLOWANCES
    return allowances[period == "night"]


def peak_limit(receiver: Receiver, period: Period, settings: Settings) -> float:
    # DIN 18005 knows no peaks; a later permit will judge them by the TA Lärm.
    if settings.limit_basis == "din_18005":
        settings = settings.model_copy(update={"limit_basis": "ta_laerm"})
    return receiver_limit(receiver, period, settings) + peak_allowance(receiver, period, settings)


def assess_peaks(site: Site, points: Mapping[Period, Points]) -> dict[Period, list[PeakResult | None]]:
    """For each period in which a source with a peak runs, the loudest peak at each receiver."""
    sources = tuple(s for s in site.sources if s.lwa_max is not None and s.role in ROLES_OF_LOAD["total"])
    if not sources or not site.project.receivers:
        return {}
    spectra = np.array([at_500_hz(source.lwa_max or 0) for source in sources])
    worst_at = {where: worst_points(site, sources, spectra, where) for where in set(points.values())}
    peaks: dict[Period, list[PeakResult | None]] = {}
    for period, where in points.items():
        running = [source_power(source, period) is not None for source in sources]
        if not any(running):
            continue
        worst = worst_at[where]
        loudest = np.where(running, worst.level, -np.inf).argmax(axis=1)
        peaks[period] = []
        for row, (receiver, column) in enumerate(zip(site.project.receivers, loudest, strict=True)):
            source, level = sources[column], float(worst.level[row, column])
            rated, limit = rate(level, site.settings.rounding), peak_limit(receiver, period, site.settings)
            x, y = site.frame.to_grid(worst.xy[row, column])
            peaks[period].append(
                PeakResult(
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
            )
    return peaks
