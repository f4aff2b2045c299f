"""Each source's level at a set of points, and their sums as loads."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array, Progress, to_energy, to_level
from calc.emission.rated import RatedPower
from calc.emission.sources import source_power
from calc.emission.turbines import UPPER_90_PERCENT, turbine_power
from calc.project import Period, Role, Source, Turbine
from calc.propagation.transfer import Transfer
from calc.propagation.turbines import turbine_transfer
from calc.site import Points, Site
from calc.validation.commercial import require_placement_on_terrain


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


@dataclass(frozen=True, eq=False)
class LoadLevels:
    """One load at each point."""

    energy: Array
    spreads: Mapping[Hashable, Array]
    """For each group of sources that err together, their σ times their energy."""

    @cached_property
    def level(self) -> Array:
        """Minus infinity where no source contributes."""
        return to_level(self.energy)

    @cached_property
    def uncertainty(self) -> Array:
        """The propagated uncertainty, dB.

        Sources without a σ count in the energy that it is relative to, so that a distant turbine does not
        add its uncertainty to a factory's level.
        """
        variance = sum((spread**2 for spread in self.spreads.values()), np.zeros_like(self.energy))
        return UPPER_90_PERCENT * np.sqrt(variance) / np.where(self.energy > 0, self.energy, 1)

    def plus(self, energy: Array, power: RatedPower | None) -> LoadLevels:
        """This load with one more source, which brings `energy` to the points."""
        if power is None or not power.sigma:
            return LoadLevels(self.energy + energy, self.spreads)
        spread = self.spreads.get(power.group, 0.0) + power.sigma * energy
        return LoadLevels(self.energy + energy, {**self.spreads, power.group: spread})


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
        site.derived(require_placement_on_terrain)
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
    """The energy sum of the sources in `roles`, with the rest periods."""
    load = LoadLevels(np.zeros(len(has_rest_periods)), {})
    for part in parts:
        energy = to_energy(part.levels + part.rest_surcharges(has_rest_periods))
        for column, emitter in enumerate(part.emitters):
            if emitter.role in roles:
                load = load.plus(energy[:, column], part.powers[column])
    return load
