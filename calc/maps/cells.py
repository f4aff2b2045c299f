"""The level in a map's cells. A cell's value does not depend on which other cells are computed with it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array, Progress
from calc.maps.grid import Grid
from calc.maps.ground import ground_of_rows, lattice
from calc.maps.interim import Floats, InterimField
from calc.maps.quantity import Emitters, Quantity
from calc.project import ROLES_OF_LOAD
from calc.propagation.loads import Contributions, sum_load
from calc.propagation.turbines import turbine_transfer
from calc.site import Points, Site

MAP_HEIGHT = 5.0
"""Of the cells above ground, unless `settings.map_height` says otherwise."""
_CELLS_AT_ONCE = 32_768
_TURBINE_PAIRS_AT_ONCE = 16_384
_SOURCE_PAIRS_AT_ONCE = 4_096
_BATCHES_PER_TILE = 100
_TABLE_CELLS_PER_TILE = 1_000_000


def cell_points(site: Site, grid: Grid, rows: range | None = None) -> Points:
    """The cell centres row by row, from the south. `ground` is NaN off the terrain."""
    x, y = _local_axes(site, grid, range(grid.rows) if rows is None else rows)
    ground = ground_of_rows(site, x, y).ravel()
    return Points(lattice(x, y), ground, np.full(len(ground), site.settings.map_height))


def _has_level(site: Site, points: Points) -> NDArray[np.bool_]:
    """Not off the terrain, and not in a building."""
    on_ground = ~np.isnan(points.ground)
    if not site.project.buildings:
        return on_ground
    from calc.propagation.obstacles import inside_buildings

    return on_ground & ~inside_buildings(site, points)


def _local_axes(site: Site, grid: Grid, rows: range) -> tuple[Array, Array]:
    (east, north), scale = site.frame.origin, site.frame.scale
    return (grid.x - east) / scale, (grid.y[rows.start : rows.stop] - north) / scale


class CellLevels:
    """One quantity of one site, ready to be computed on any rows of any grid."""

    def __init__(self, site: Site, quantity: Quantity) -> None:
        self.site = site
        self.quantity = quantity
        self.emitters = emitters = Emitters(site, quantity)
        project, settings = site.project, site.settings
        reflects = settings.reflection_order and (project.buildings or project.barriers)
        spreads = quantity.uncertainty and settings.uncertainty == "propagated"
        self.field: InterimField | None = None
        if settings.turbine_method == "interim" and not (emitters.sources or reflects or spreads):
            powers = emitters.turbine_powers
            bands = [power.bands + power.rest_surcharge * quantity.rest_periods for power in powers]
            self.field = InterimField(emitters.hubs, bands)

    def of_rows(self, grid: Grid, rows: range, progress: Progress | None = None) -> Floats:
        """Levels (row, column); NaN in buildings, off the terrain, and where a path crosses a gap in it."""
        levels = np.empty((len(rows), grid.columns), dtype=np.float32)
        done = 0

        def advance(cells: int) -> None:
            nonlocal done
            done += cells
            if progress:
                progress(done / levels.size)

        for band in grid.bands(_CELLS_AT_ONCE, rows):
            out = levels[band.start - rows.start : band.stop - rows.start]
            if self.field is not None:
                out[:] = self._from_table(self.field, *_local_axes(self.site, grid, band))
                advance(out.size)
                continue
            points = cell_points(self.site, grid, band)
            open_air = np.flatnonzero(_has_level(self.site, points))
            out[:] = np.nan
            advance(out.size - len(open_air))
            for first in range(0, len(open_air), self._batch):
                cells = open_air[first : first + self._batch]
                out.flat[cells] = self._from_paths(
                    Points(points.xy[cells], points.ground[cells], points.height[cells])
                )
                advance(len(cells))
        return levels

    @property
    def cells_per_tile(self) -> int:
        """Some seconds of work: enough to be worth loading the project for."""
        return _TABLE_CELLS_PER_TILE if self.field else self._batch * _BATCHES_PER_TILE

    @property
    def _batch(self) -> int:
        emitters = self.emitters
        load = len(emitters.turbines) / _TURBINE_PAIRS_AT_ONCE + len(emitters.sources) / _SOURCE_PAIRS_AT_ONCE
        return max(16, int(1 / load))

    def _from_table(self, field: InterimField, x: Array, y: Array) -> Floats:
        ground = ground_of_rows(self.site, x, y)
        no_data = np.isnan(ground)
        if self.site.project.buildings:
            points = Points(
                lattice(x, y), ground.ravel(), np.full(ground.size, self.site.settings.map_height)
            )
            no_data = ~_has_level(self.site, points).reshape(ground.shape)
        ground[no_data] = 0
        levels = 10 * np.log10(field.energy(x, y, ground + self.site.settings.map_height))
        levels[no_data] = np.nan
        return levels

    def _from_paths(self, points: Points) -> Array:
        site, emitters, quantity = self.site, self.emitters, self.quantity
        parts = []
        # A cell exactly at a source has no level.
        with np.errstate(divide="ignore", invalid="ignore"):
            if emitters.turbines:
                transfer = turbine_transfer(site, emitters.hubs, points)
                parts.append(Contributions(emitters.turbines, emitters.turbine_powers, transfer))
            if emitters.sources:
                from calc.propagation.sources import source_transfer

                lwa = [p.lwa + p.rest_surcharge * quantity.rest_periods for p in emitters.source_powers]
                transfer = source_transfer(site, emitters.sources, points, lwa=np.array(lwa))
                parts.append(Contributions(emitters.sources, emitters.source_powers, transfer))
            load = sum_load(parts, ROLES_OF_LOAD[quantity.load], np.full(len(points), quantity.rest_periods))
        levels = load.level + load.uncertainty if quantity.uncertainty else load.level
        return np.where(np.isfinite(levels), levels, np.nan)


def compute_layers(
    site: Site, quantities: Sequence[Quantity], grid: Grid, rows: range, progress: Progress | None = None
) -> list[Floats]:
    """Each quantity on the same rows."""

    def share_of(layer: int) -> Progress | None:
        return progress and (lambda done: progress((layer + done) / len(quantities)))

    return [CellLevels(site, q).of_rows(grid, rows, share_of(layer)) for layer, q in enumerate(quantities)]
