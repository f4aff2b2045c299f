"""The level in a map's cells. A cell's value does not depend on which other cells are computed with it."""

import time
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array, Progress, stage_of
from calc.basics.parallel import in_parallel
from calc.maps.grid import Grid
from calc.maps.ground import ground_at, ground_of_rows, lattice
from calc.maps.interim import Floats, InterimField
from calc.maps.quantity import Emitters, Quantity
from calc.project import ROLES_OF_LOAD
from calc.propagation.loads import Contributions, LoadLevels, sum_load
from calc.propagation.precision import is_town, maps_are_fast
from calc.propagation.turbines import turbine_transfer
from calc.site import Points, Site

if TYPE_CHECKING:
    from calc.maps.fast_loads import FastLoads

MAP_HEIGHT = 5.0
"""Of the cells above ground, unless `settings.map_height` says otherwise."""
_CELLS_AT_ONCE = 32_768
_TURBINE_PAIRS_AT_ONCE = 16_384
_SOURCE_PAIRS_AT_ONCE = 4_096
_TRACED_CELLS_AT_ONCE = 262_144
_FAST_CELLS_IN_TOWN = 8
_BATCHES_PER_TILE = 100
_TIMED_BATCHES = 4
_MOST_TIMING_SECONDS = 1.0
_GOLDEN = 0.6180339887498949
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
    """One quantity of one site, ready to be computed on any rows of any grid.

    Those of the `others` that can share its rays join it in `quantities`.
    """

    def __init__(self, site: Site, quantity: Quantity, others: Sequence[Quantity] = ()) -> None:
        self.site = site
        self.quantity = quantity
        self.emitters = emitters = Emitters(site, quantity)
        project, settings = site.project, site.settings
        reflects = settings.reflection_order and (project.buildings or project.barriers)
        spreads = quantity.uncertainty and settings.uncertainty == "propagated"
        self.field: InterimField | None = None
        if settings.turbine_method == "interim" and not (emitters.sources or reflects or spreads):
            self.field = InterimField(emitters.hubs, emitters.rated_bands(emitters.turbine_powers))
        self.quantities = [quantity]
        self._fast: FastLoads | None = None
        if self.field is None and maps_are_fast(site):
            from calc.maps import fast_loads

            sharing = [
                other for other in (Emitters(site, q) for q in others) if emitters.sources and other.sources
            ]
            self.quantities += [other.quantity for other in sharing]
            self._fast = fast_loads.FastLoads(site, [emitters, *sharing])

    def of_rows(self, grid: Grid, rows: range, progress: Progress | None = None) -> Floats:
        """Levels (row, column); NaN in buildings, off the terrain, and where a path crosses a gap in it."""
        return self.layers_of_rows(grid, rows, progress)[0]

    def layers_of_rows(self, grid: Grid, rows: range, progress: Progress | None = None) -> Floats:
        """As `of_rows`, for each of `quantities`."""
        levels = np.empty((len(self.quantities), len(rows), grid.columns), dtype=np.float32)
        done = 0

        def advance(cells: int) -> None:
            nonlocal done
            done += cells
            if progress:
                progress(done / levels[0].size)

        def fill(part: tuple[range, NDArray[np.intp], Points]) -> int:
            band, cells, points = part
            levels.reshape(len(levels), -1)[:, (band.start - rows.start) * grid.columns + cells] = (
                self._from_paths(points)
            )
            return len(cells)

        def fill_from_table(band: range) -> int:
            assert self.field is not None
            out = levels[0, band.start - rows.start : band.stop - rows.start]
            out[:] = self._from_table(self.field, *_local_axes(self.site, grid, band))
            return out.size

        if self.field is not None:
            for cells in in_parallel(fill_from_table, list(grid.bands(_CELLS_AT_ONCE, rows))):
                advance(cells)
            return levels
        levels[:] = np.nan
        for band in grid.bands(_TRACED_CELLS_AT_ONCE, rows):
            points = cell_points(self.site, grid, band)
            open_air = np.flatnonzero(_has_level(self.site, points))
            batches = [
                open_air[first : first + self._batch] for first in range(0, len(open_air), self._batch)
            ]
            if not batches:
                advance(len(points))
            # In a mixed order, so that the share that is done tells how long the rest will take.
            mixed = np.argsort(np.arange(len(batches)) * _GOLDEN % 1)
            start, finished = done, 0
            for cells in in_parallel(fill, [(band, batches[n], points.some(batches[n])) for n in mixed]):
                finished += cells
                advance(start + finished * len(points) // len(open_air) - done)
        return levels

    def _seconds_per_cell(self, grid: Grid) -> float:
        """The processor time, measured on cells from all over the grid."""
        count = min(self._batch * _TIMED_BATCHES, grid.cells)
        rows, columns = (
            np.arange(count) * grid.rows // count,
            (np.arange(count) * _GOLDEN % 1 * grid.columns).astype(int),
        )
        xy = self.site.frame.to_local(np.column_stack([grid.x[columns], grid.y[rows]]))
        points = Points(xy, ground_at(self.site, xy), np.full(count, self.site.settings.map_height))
        open_air = np.flatnonzero(_has_level(self.site, points))
        if not len(open_air):
            return 0.0
        # The first call may have to load or compile the kernels.
        self._from_paths(points.some(open_air[:1]))
        start, timed = time.thread_time(), 0
        for part in np.array_split(np.argsort(open_air * _GOLDEN % 1), min(_TIMED_BATCHES, len(open_air))):
            self._from_paths(points.some(open_air[part]))
            timed += len(part)
            if time.thread_time() - start > _MOST_TIMING_SECONDS:
                break
        return (time.thread_time() - start) / timed * len(open_air) / count

    def tile_size(self, grid: Grid, seconds: float) -> int:
        """The cells for so many seconds of work."""
        if self.field is not None:
            return self.cells_per_tile
        return int(seconds / max(self._seconds_per_cell(grid), 1e-6)) + 1

    @property
    def cells_per_tile(self) -> int:
        """A guess at `tile_size`, from the number of sources."""
        return _TABLE_CELLS_PER_TILE if self.field else self._batch * _BATCHES_PER_TILE

    @cached_property
    def _batch(self) -> int:
        emitters = self.emitters
        if emitters.sources and is_town(self.site.project):
            return _FAST_CELLS_IN_TOWN if self._fast else 1
        load = len(emitters.turbines) / _TURBINE_PAIRS_AT_ONCE + len(emitters.sources) / _SOURCE_PAIRS_AT_ONCE
        return max(16, int((4 if self._fast and not emitters.sources else 1) / load))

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
        """Levels (layer, point)."""
        loads = self._fast.at(points) if self._fast else [self._exact_load(points)]
        with np.errstate(invalid="ignore"):
            levels = np.array(
                [
                    load.level + load.uncertainty if quantity.uncertainty else load.level
                    for load, quantity in zip(loads, self.quantities, strict=True)
                ]
            )
        return np.where(np.isfinite(levels), levels, np.nan)

    def _exact_load(self, points: Points) -> LoadLevels:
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
            return sum_load(parts, ROLES_OF_LOAD[quantity.load], np.full(len(points), quantity.rest_periods))


def compute_layers(
    site: Site, quantities: Sequence[Quantity], grid: Grid, rows: range, progress: Progress | None = None
) -> list[Floats]:
    """Each quantity on the same rows."""

    layers: dict[Quantity, Floats] = {}
    while missing := [quantity for quantity in dict.fromkeys(quantities) if quantity not in layers]:
        cells = CellLevels(site, missing[0], missing[1:])
        start, share = len(layers) / len(quantities), len(cells.quantities) / len(quantities)
        found = cells.layers_of_rows(grid, rows, stage_of(progress, start, start + share))
        layers |= zip(cells.quantities, found, strict=True)
    return [layers[quantity] for quantity in quantities]
