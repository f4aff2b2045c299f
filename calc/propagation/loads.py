"""Each source's level at a set of points, and their sums as loads."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array, Progress, to_energy, to_level
from calc.basics.parallel import in_parallel
from calc.emission.rated import RatedPower
from calc.emission.sources import source_power
from calc.emission.turbines import UPPER_90_PERCENT, turbine_power
from calc.project import PERIODS, Period, Role, Source, Turbine
from calc.propagation.precision import error_of, is_fast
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
    return list(site.derived(_source_powers)[period])


def _source_powers(site: Site) -> dict[Period, list[RatedPower | None]]:
    return {period: [source_power(s, period, site.frame.scale) for s in site.sources] for period in PERIODS}


class Propagation:
    """The transfer from every source of a site to `points`, which all periods share.

    `exact` is for whoever goes to the very edge of a limit, as the optimiser does. `rough` is for
    whoever shows only whole decibels.
    """

    def __init__(
        self,
        site: Site,
        points: Points,
        progress: Progress | None = None,
        *,
        exact: bool = False,
        rough: bool = False,
    ) -> None:
        site.derived(require_placement_on_terrain)
        self.site = site
        self.points = points
        self.turbines = turbine_transfer(site, site.hubs, points)
        self.sources: Transfer | None = None
        self.errors = np.zeros((len(points), len(site.sources)))
        """By how many dB each path of a commercial source may be off."""
        if site.sources:
            from calc.propagation.sources import source_transfer

            self.sources = source_transfer(site, site.sources, points, progress, exact=exact, rough=rough)
            if is_fast(site) and not exact:
                self.errors[:] = [error_of(site, source) * (2 if rough else 1) for source in site.sources]

    def make_exact(self, paths: Sequence[tuple[int, int]], progress: Progress | None = None) -> None:
        """Calculate again the paths to these rows from the sources in these columns."""
        from calc.propagation.remembered import is_remembered
        from calc.propagation.sources import source_transfer

        site = self.site
        if site.postponed is not None and self.points.ids:
            for row, column in paths:
                if not is_remembered(site, site.sources[column], self.points.one(row)):
                    site.postponed.add(self.points.ids[row])
                    self.errors[row] = 0
            paths = [path for path in paths if self.errors[path]]

        def again(path: tuple[int, int]) -> Transfer:
            return source_transfer(site, [site.sources[path[1]]], self.points.one(path[0]), exact=True)

        # At second order, two at once would take too much memory.
        found = in_parallel(again, paths) if site.settings.reflection_order < 2 else map(again, paths)
        for path, exact in zip(paths, found, strict=True):
            assert self.sources is not None
            self.sources, self.errors[path] = self.sources.with_path(*path, exact), 0
            if progress:
                progress(1.0)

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
