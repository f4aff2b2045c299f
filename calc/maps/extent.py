"""Where a map lies and how fine it is, unless the user says."""

import math
from collections.abc import Sequence

import numpy as np

from calc.basics.errors import InputError, Problem
from calc.basics.german import number
from calc.basics.levels import energy_sum
from calc.maps.grid import Bounds, Grid, checked_bounds, checked_spacing, round_spacing
from calc.maps.interim import distance_gain
from calc.maps.quantity import Emitters
from calc.site import Site

MAX_REACH = 150_000.0
"""How far from the middle of the sources a map may extend, along each axis."""
_CELLS_FOR_TURBINES = 400_000
_CELLS_FOR_RAYS = 100_000
_SOURCE_PAIRS = 400_000
_FEWEST_CELLS = 12_000
_MARGINS = np.geomspace(50, 15_000, 120)
_RECEIVER_MARGIN = 0.1
"""Of the sources' margin."""


def map_grid(
    site: Site,
    emitters: Emitters,
    spacing: float | None = None,
    bounds: Sequence[float] | None = None,
    lowest: float | None = None,
) -> Grid:
    """By default the grid holds the receivers and the isophone `lowest`, at a round spacing."""
    extent = _reach(site, emitters, lowest) if bounds is None else checked_bounds(bounds)
    if spacing is None:
        spacing = round_spacing(extent, _usual_cells(site, emitters))
    if bounds is None:
        west, south = (math.floor(side / checked_spacing(spacing)) * spacing for side in extent[:2])
        extent = (west, south, *extent[2:])
    grid = Grid.covering(extent, spacing)
    distance = np.abs(site.frame.to_local(np.reshape(grid.bounds, (2, 2)))).max()
    if distance > MAX_REACH:
        x, y = (number(value, 0) for value in site.frame.origin)
        message = (
            f"Der Ausschnitt (bounds) reicht {number(distance / 1000, 0)} km weit von den Quellen bei "
            f"{x} / {y}. Er muss im Koordinatensystem des Projekts angegeben sein."
        )
        raise InputError(Problem(message, field="bounds"))
    return grid


def _usual_cells(site: Site, emitters: Emitters) -> int:
    """As many as take about a minute at most."""
    if emitters.sources:
        return int(np.clip(_SOURCE_PAIRS / len(emitters.sources), _FEWEST_CELLS, _CELLS_FOR_RAYS))
    follows_terrain = site.settings.turbine_method == "alternative" and site.project.terrain
    return _CELLS_FOR_RAYS if follows_terrain else _CELLS_FOR_TURBINES


def _reach(site: Site, emitters: Emitters, lowest: float | None) -> Bounds:
    """Beyond the margin, all the power in one unscreened point would stay below `lowest`."""
    if lowest is None:
        lowest = 35 if emitters.turbines or emitters.quantity.period == "night" else 45
    powers = [*emitters.turbine_powers, *emitters.source_powers]
    spectrum = energy_sum([power.bands + power.rest_surcharge for power in powers], axis=0)
    loud = energy_sum(spectrum + distance_gain(_MARGINS)) > lowest
    margin = _MARGINS[min(int(loud.sum()), len(_MARGINS) - 1)]
    sources = np.array(
        [(t.x, t.y) for t in emitters.turbines] + [p for s in emitters.sources for p in s.geometry.points]
    )
    receivers = np.reshape([p for r in site.project.receivers for p in r.polygon or [(r.x, r.y)]], (-1, 2))
    rim = margin * _RECEIVER_MARGIN
    corners = np.concatenate([sources - margin, sources + margin, receivers - rim, receivers + rim])
    (west, south), (east, north) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    return west, south, east, north
