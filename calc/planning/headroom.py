"""The loudest mode that one more turbine could run at each place, with every receiver still protected."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

import numpy as np
import shapely
from numpy.typing import NDArray
from pydantic import Field

from calc.assessment.doubts.emission import is_state_of_the_art
from calc.basics.errors import InputError, Problem, raise_if_any
from calc.basics.german import number
from calc.basics.levels import Array, Progress, to_energy
from calc.emission.turbines import turbine_power
from calc.engine import propagate_to_receivers, rest_period_mask
from calc.maps.cells import cell_points
from calc.maps.grid import Grid, round_spacing
from calc.planning.ceilings import CAPPED_LOADS, ceilings, margins
from calc.planning.options import Rules
from calc.project import ROLES_OF_LOAD, Period, Project, Turbine
from calc.project.base import Coordinate, Identifier, Number, PositiveHeight
from calc.propagation.loads import Propagation, sum_load
from calc.propagation.turbines import turbine_transfer
from calc.site import Points, Site
from calc.validation.references import turbine_problems

NO_MODE, NO_DATA = -1, -2
MAX_HEADROOM_CELLS = 1_000_000
_DEFAULT_CELLS = 60_000
_DEFAULT_BORDER = 1500.0
_OUTLINE_STEP = 10.0
_PAIRS_AT_ONCE = 16_384


class HeadroomQuery(Rules):
    turbine_type: Identifier
    hub_height: PositiveHeight
    period: Period = "night"
    spacing: Annotated[Number, Field(ge=1, le=1000)] | None = None
    bounds: tuple[Coordinate, Coordinate, Coordinate, Coordinate] | None = None
    """By default 1.5 km round the turbines and receivers."""


@dataclass(frozen=True, eq=False)
class Headroom:
    grid: Grid
    modes: tuple[str, ...]
    """The type's modes, the loudest first."""
    cells: NDArray[np.int16]
    """(row from the south, column): an index into `modes`, NO_MODE or NO_DATA."""
    exhausted: tuple[str, ...]
    """The receivers that are not protected even without another turbine."""


def headroom_grid(project: Project, query: HeadroomQuery) -> Grid:
    """The cells that `query` asks for, or InputError if it does not fit the project."""
    if not project.receivers:
        raise InputError("Das Projekt hat keinen Immissionsort.")
    types = {kind.id: kind for kind in project.turbine_types}
    raise_if_any([*query.problems(project), *turbine_problems(_newcomer(query), types)])
    if not any(map(is_state_of_the_art, types[query.turbine_type].modes)):
        raise InputError(
            Problem("Er hat keinen Betriebsmodus, oder nur tonhaltige.", "turbine_types", query.turbine_type)
        )
    places = np.array([(t.x, t.y) for t in project.turbines] + [(r.x, r.y) for r in project.receivers])
    around = np.concatenate([places.min(axis=0) - _DEFAULT_BORDER, places.max(axis=0) + _DEFAULT_BORDER])
    bounds = query.bounds or (np.round(around / 100) * 100).tolist()
    grid = Grid.covering(bounds, query.spacing or round_spacing(bounds, _DEFAULT_CELLS))
    if grid.cells > MAX_HEADROOM_CELLS:
        message = (
            f"Die Karte hätte {number(grid.cells, 0, grouped=True)} Zellen; möglich sind höchstens "
            f"{number(MAX_HEADROOM_CELLS, 0, grouped=True)}. Wählen Sie eine größere Rasterweite (spacing)."
        )
        raise InputError(Problem(message, field="spacing"))
    return grid


def compute_headroom(
    project: Project, query: HeadroomQuery, base_dir: Path | None = None, *, progress: Progress | None = None
) -> Headroom:
    grid = headroom_grid(project, query)
    site = Site(project, base_dir)
    budget = _Budget(site, query)
    cells = np.full(grid.cells, NO_DATA, dtype=np.int16)
    centres = cell_points(site, grid)
    known = np.flatnonzero(~np.isnan(centres.ground))
    batches = np.array_split(known, 1 + len(known) * len(budget.points) // _PAIRS_AT_ONCE)
    for done, batch in enumerate(batches):
        hubs = Points(centres.xy[batch], centres.ground[batch], np.full(len(batch), query.hub_height))
        cells[batch] = budget.loudest_modes(hubs)
        if progress:
            progress((done + 1) / len(batches))
    for receiver in project.receivers:
        if receiver.polygon:
            land = shapely.Polygon(site.frame.to_local(receiver.polygon))
            cells[shapely.intersects_xy(land, *centres.xy.T)] = NO_MODE
    return Headroom(grid, tuple(budget.powers), cells.reshape(grid.rows, grid.columns), budget.exhausted)


def _newcomer(query: HeadroomQuery) -> Turbine:
    place = {"x": 0, "y": 0, "hub_height": query.hub_height, "day_mode": None, "night_mode": None}
    return Turbine.model_validate(
        {"id": "(weitere Anlage)", "type": query.turbine_type, "role": "planned", **place}
    )


class _Budget:
    """The loads that are there already, and the ceilings that they leave room under."""

    def __init__(self, site: Site, query: HeadroomQuery) -> None:
        self.site = site
        project, settings, period = site.project, site.settings, query.period
        owners, points = _protected_points(site, period)
        # Without ids, a path over a gap in the terrain gives no data in place of an error.
        self.points = replace(points, ids=None)
        self.has_rest_periods = rest_period_mask(project)[owners]
        parts = Propagation(site, points, exact=True).contributions(period)
        self.loads = [sum_load(parts, ROLES_OF_LOAD[load], self.has_rest_periods) for load in CAPPED_LOADS]
        has_existing = sum_load(parts, ROLES_OF_LOAD["existing"], self.has_rest_periods).energy > 0
        receivers = [project.receivers[owner] for owner in owners]
        self.ceiling = ceilings(receivers, has_existing.tolist(), period, settings, query)

        spare = margins(self.ceiling, *(load.level + load.uncertainty for load in self.loads))
        self.exhausted = tuple(
            dict.fromkeys(r.id for r, room in zip(receivers, spare, strict=True) if room <= 0)
        )
        modes = filter(is_state_of_the_art, project.turbine_type(query.turbine_type).modes)
        powers = {mode.id: turbine_power(_newcomer(query), mode, period, settings) for mode in modes}
        self.powers = dict(sorted(powers.items(), key=lambda item: -item[1].lwa))

    def loudest_modes(self, hubs: Points) -> NDArray[np.int16]:
        passed = to_energy(turbine_transfer(self.site, hubs, self.points).gain)
        loudest = np.full(len(hubs), NO_MODE, dtype=np.int16)
        for index, power in reversed(list(enumerate(self.powers.values()))):
            energy: Array = (passed @ to_energy(power.bands)).T * to_energy(
                power.rest_surcharge * self.has_rest_periods
            )
            loads = [load.plus(energy, power) for load in self.loads]
            spare = margins(self.ceiling, *(load.level + load.uncertainty for load in loads))
            loudest[(spare > 0).all(axis=1)] = index
        loudest[np.isnan(passed).any(axis=(0, 2))] = NO_DATA
        return loudest


def _protected_points(site: Site, period: Period) -> tuple[list[int], Points]:
    """Where the receivers are assessed, and the outlines of building land, with each point's receiver."""
    assessed = propagate_to_receivers(site)[period].points
    owners, xy, ground = list(range(len(assessed))), [assessed.xy], [assessed.ground]
    receivers = site.project.receivers
    for owner, receiver in enumerate(receivers):
        if receiver.polygon:
            outline = shapely.segmentize(
                shapely.LinearRing(site.frame.to_local(receiver.polygon)), _OUTLINE_STEP
            )
            xy.append(shapely.get_coordinates(outline))
            ground.append(site.ground_of("receivers", receiver.id, receiver.ground, xy[-1]))
            owners += [owner] * len(xy[-1])
    heights = np.array([receivers[owner].height for owner in owners], dtype=float)
    return owners, Points(
        np.concatenate(xy), np.concatenate(ground), heights, tuple(receivers[o].id for o in owners)
    )
