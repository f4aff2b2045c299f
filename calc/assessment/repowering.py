"""§ 16b BImSchG: which turbines replace which (Abs. 2), and their contributions side by side (Abs. 3)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from calc.emission.rated import RatedPower
from calc.emission.turbines import UPPER_90_PERCENT, sigma_included
from calc.project import Period, Turbine
from calc.propagation.loads import Contributions, LoadLevels, sum_load
from calc.result import BeforeAndAfter, Repowering
from calc.site import Site

TOTAL_HEIGHTS = 5
"""A replacement stands at most this many of its own total heights from the old turbine."""
MONTHS = 48
"""It is built within this time of the dismantling."""


@dataclass(frozen=True)
class Replacement:
    """A planned turbine and the nearest dismantled one."""

    planned: Turbine
    nearest: Turbine
    distance: float
    reach: float | None
    """The most that the statute allows. None without a rotor diameter, which leaves it undecided."""

    @property
    def is_too_far(self) -> bool:
        return self.reach is not None and self.distance > self.reach


def replacements(site: Site) -> list[Replacement]:
    """One for each planned turbine; none where nothing is dismantled."""
    old = [turbine for turbine in site.turbines if turbine.role == "dismantled"]
    found = []
    for new in site.turbines:
        if old and new.role == "planned":
            distance, index = min((_distance(site, new, other), n) for n, other in enumerate(old))
            found.append(Replacement(new, old[index], distance, _reach(site, new)))
    return found


def replaced_turbines(site: Site) -> frozenset[str]:
    """The dismantled turbines within a planned one's reach. One further away must not tip the comparison."""
    reaches = [
        (pair.planned, math.inf if pair.reach is None else pair.reach) for pair in site.derived(replacements)
    ]
    return frozenset(
        old.id
        for old in site.turbines
        if old.role == "dismantled" and any(_distance(site, new, old) <= reach for new, reach in reaches)
    )


def _distance(site: Site, one: Turbine, other: Turbine) -> float:
    return math.dist((one.x, one.y), (other.x, other.y)) / site.frame.scale


def _reach(site: Site, turbine: Turbine) -> float | None:
    diameter = site.project.turbine_type(turbine.type).rotor_diameter
    return None if diameter is None else TOTAL_HEIGHTS * ((turbine.hub_height or 0) + diameter / 2)


def compare_repowering(
    site: Site, parts: Sequence[Contributions], period: Period, has_rest_periods: NDArray[np.bool_]
) -> list[Repowering | None]:
    """For each receiver; None while no dismantled turbine would have run."""
    turbines, *others = parts
    dismantled = sum_load([turbines], ["dismantled"], has_rest_periods)
    if not dismantled.energy.any():
        return [None] * len(has_rest_periods)
    replaced = site.derived(replaced_turbines)
    counted = [
        power if turbine.role == "planned" or turbine.id in replaced else None
        for turbine, power in zip(site.turbines, turbines.powers, strict=True)
    ]
    bare = [power and _bare(site, t, period, power) for t, power in zip(site.turbines, counted, strict=True)]

    def compared(powers: Sequence[RatedPower | None]) -> list[BeforeAndAfter]:
        part = [replace(turbines, powers=powers)]
        old, new = (sum_load(part, [role], has_rest_periods) for role in ("dismantled", "planned"))
        return [BeforeAndAfter(replaced=a, planned=b) for a, b in zip(_upper(old), _upper(new), strict=True)]

    planned = sum_load([turbines], ["planned"], has_rest_periods)
    columns = zip(
        _audible(dismantled.level),
        _audible(planned.level),
        compared(counted),
        compared(bare),
        _upper(sum_load(others, ["planned"], has_rest_periods)),
        strict=True,
    )
    return [
        None
        if old is None
        else Repowering(
            planned=new,
            dismantled=old,
            improves=BeforeAndAfter(replaced=old, planned=new).is_lower,
            with_uncertainty=rated,
            without_uncertainty=plain,
            other_sources=commercial,
        )
        for old, new, rated, plain, commercial in columns
    ]


def _bare(site: Site, turbine: Turbine, period: Period, power: RatedPower) -> RatedPower:
    """Without what was only assumed. An old turbine's tone surcharge must not make the new one look quiet."""
    mode = site.project.mode_of(turbine, period)
    assumed = power.surcharge + (UPPER_90_PERCENT * sigma_included(mode, site.settings) if mode else 0)
    if turbine.role == "dismantled":
        assumed += power.k
    return replace(power, bands=power.bands - assumed, sigma=0.0)


def _upper(load: LoadLevels) -> list[float | None]:
    return _audible(load.level + load.uncertainty)


def _audible(levels: NDArray[np.float64]) -> list[float | None]:
    return [level if math.isfinite(level) else None for level in levels.tolist()]
