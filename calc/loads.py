"""Each source's level at a set of points, and their sums as loads."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from calc.emission.rated import RatedPower
from calc.emission.sources import source_power
from calc.emission.turbines import UPPER_90_PERCENT, turbine_power
from calc.levels import Array, Progress, to_energy, to_level
from calc.project import Period, Role, Source, Turbine
from calc.propagation.transfer import Transfer
from calc.propagation.turbines import turbine_transfer
from calc.site import Points, Site


@dataclass(frozen=True, eq=False)
class Contributions:
    """The turbines, or the other sources, in one period. Arrays have the axes (point, source)."""

    emitters: Sequence[Turbine | Source]
    powers: Sequence[RatedPower | None]
    transfer: Transfer

    @cached_property
    def bands(self) -> Array:
        silence = np.full(8, -np.inf)
        return np.reshape([silence if power is None else power.bands for power in self.powers], (-1, 8))

    @cached_property
    def levels(self) -> Array:
        return self.transfer.levels(self.bands)

    def rest_surcharges(self, has_rest_periods: NDArray[np.bool_]) -> Array:
        return np.outer(has_rest_periods, [power.rest_surcharge if power else 0.0 for power in self.powers])


@dataclass(frozen=True)
class LoadLevels:
    """One load at each point. `level` is minus infinity where no source contributes."""

    level: Array
    uncertainty: Array


def turbine_powers(site: Site, period: Period) -> list[RatedPower | None]:
    modes = [site.project.mode_of(turbine, period) for turbine in site.turbines]
    return [
        None if mode is None else turbine_power(turbine, mode, period, site.settings)
        for turbine, mode in zip(site.turbines, modes, strict=True)
    ]


def source_powers(site: Site, period: Period) -> list[RatedPower | None]:
    return [source_power(source, period, site.frame.scale) for source in site.sources]


class Propagation:
    """The transfer from every source of a site to `points`, which all periods share."""

    def __init__(self, site: Site, points: Points, progress: Progress | None = None) -> None:
        self.site = site
        self.points = points
        self.turbines = turbine_transfer(site, site.hubs, points)
        self.sources: Transfer | None = None
        if site.sources:
            from calc.propagation.sources import source_transfer

            self.sources = source_transfer(site, site.sources, points, progress)

    def contributions(self, period: Period) -> list[Contributions]:
        """The turbines first, then the other sources if there are any."""
        site = self.site
        parts = [Contributions(site.turbines, turbine_powers(site, period), self.turbines)]
        if self.sources is not None:
            parts.append(Contributions(site.sources, source_powers(site, period), self.sources))
        return parts


def sum_load(
    parts: Sequence[Contributions], roles: Sequence[Role], has_rest_periods: NDArray[np.bool_]
) -> LoadLevels:
    """The energy sum of the sources in `roles`, with the rest periods, and its propagated uncertainty.

    Sources without a σ count in the sum that the uncertainty is relative to, so that a distant turbine
    does not add its uncertainty to a factory's level.
    """
    total = np.zeros(len(has_rest_periods))
    spread_by_group: dict[Hashable, Array] = {}
    for part in parts:
        energy = to_energy(part.levels + part.rest_surcharges(has_rest_periods))
        counted = [column for column, emitter in enumerate(part.emitters) if emitter.role in roles]
        total += energy[:, counted].sum(axis=1)
        for column in counted:
            power = part.powers[column]
            if power is not None and power.sigma:
                spread = power.sigma * energy[:, column]
                spread_by_group[power.group] = spread_by_group.get(power.group, 0.0) + spread
    variance = sum((spread**2 for spread in spread_by_group.values()), np.zeros_like(total))
    uncertainty = UPPER_90_PERCENT * np.sqrt(variance) / np.where(total > 0, total, 1)
    return LoadLevels(to_level(total), uncertainty)
