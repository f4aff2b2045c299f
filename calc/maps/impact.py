"""The impact area of TA Lärm 2.2 on a map. It depends on the limit, so there is one for each limit."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from calc.assessment import AREAS_WITH_REST_PERIODS, receiver_limit
from calc.assessment.verdicts import HALF_A_DECIMAL
from calc.basics.levels import Array, Progress
from calc.maps.cells import compute_layers
from calc.maps.compute import NoiseGrid
from calc.maps.contours import Polygon, areas_above, isophones
from calc.maps.coverage import terrain_notes
from calc.maps.extent import map_grid
from calc.maps.grid import Grid
from calc.maps.quantity import Emitters, Quantity
from calc.project import Area, Period, Project, Receiver
from calc.site import Site

_AREAS_WITHOUT_RECEIVERS: tuple[Area, ...] = ("MI", "WA", "WR")


@dataclass(frozen=True)
class ImpactRule:
    limit: float
    level: float
    """The limit less the project's `impact_threshold`."""
    areas: tuple[Area, ...]
    quantity: Quantity


@dataclass(frozen=True, eq=False)
class ImpactArea:
    """Where a receiver of one of the rule's areas would lie in the impact area."""

    rule: ImpactRule
    polygons: list[Polygon]
    lines: list[Array]
    """Its true boundary: without the stretches along buildings and the edge of the map or the terrain."""
    is_complete: bool
    """If not, it goes on beyond the map or the terrain."""
    notes: tuple[str, ...] = ()
    """Those of its map."""


def impact_rules(project: Project, period: Period) -> list[ImpactRule]:
    """For the receivers' limits, from the lowest; without receivers, for the usual residential areas."""
    receivers = project.receivers or [Receiver(id=a, x=0, y=0, area=a) for a in _AREAS_WITHOUT_RECEIVERS]
    areas: dict[tuple[float, bool], set[Area]] = {}
    for receiver in receivers:
        rests = period != "night" and receiver.area in AREAS_WITH_REST_PERIODS
        areas.setdefault((receiver_limit(receiver, period, project.settings), rests), set()).add(
            receiver.area
        )
    threshold = project.settings.impact_threshold
    propagated = project.settings.uncertainty == "propagated"
    return [
        ImpactRule(
            limit, limit - threshold, tuple(sorted(codes)), Quantity(period, "additional", rests, propagated)
        )
        for (limit, rests), codes in sorted(areas.items())
    ]


def impact_quantities(rules: Sequence[ImpactRule]) -> list[Quantity]:
    """One at night; by day two, if only some areas have rest periods."""
    return list(dict.fromkeys(rule.quantity for rule in rules))


def impact_grid(
    site: Site, rules: Sequence[ImpactRule], spacing: float | None, bounds: Sequence[float] | None
) -> Grid:
    return map_grid(site, Emitters(site, rules[0].quantity), spacing, bounds, lowest=rules[0].level)


def impact_areas(rules: Sequence[ImpactRule], maps: Sequence[NoiseGrid]) -> list[ImpactArea]:
    """From the maps of the rules' `impact_quantities`."""
    map_of = {noise.quantity: noise for noise in maps}
    return [_area(rule, map_of[rule.quantity]) for rule in rules]


def _area(rule: ImpactRule, noise: NoiseGrid) -> ImpactArea:
    from scipy import ndimage

    level = rule.level + HALF_A_DECIMAL
    regions, _ = ndimage.label(np.pad(np.isnan(noise.levels), 1, constant_values=True))
    at_the_edge = ndimage.binary_dilation(regions == regions[0, 0])[1:-1, 1:-1]
    lines = [line for isophone in isophones(noise, [level]) for line in isophone.lines]
    is_complete = not (noise.levels[at_the_edge] > level).any()
    return ImpactArea(rule, areas_above(noise, level), lines, is_complete, noise.notes)


def compute_impact_areas(
    project: Project,
    base_dir: Path | None = None,
    *,
    period: Period = "night",
    spacing: float | None = None,
    bounds: Sequence[float] | None = None,
    progress: Progress | None = None,
) -> list[ImpactArea]:
    site, rules = Site(project, base_dir), impact_rules(project, period)
    grid = impact_grid(site, rules, spacing, bounds)
    quantities = impact_quantities(rules)
    layers = compute_layers(site, quantities, grid, range(grid.rows), progress)
    notes = terrain_notes(site, grid, layers[0])
    maps = [
        NoiseGrid(grid, levels, q, project.crs, notes) for q, levels in zip(quantities, layers, strict=True)
    ]
    return impact_areas(rules, maps)
