"""A whole noise map in one process."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from calc.basics.errors import InputError, Problem
from calc.basics.levels import Progress
from calc.maps.cells import CellLevels
from calc.maps.coverage import terrain_notes
from calc.maps.extent import map_grid
from calc.maps.grid import Grid
from calc.maps.interim import Floats
from calc.maps.quantity import Quantity
from calc.project import Load, Period, Project
from calc.site import Site


@dataclass(frozen=True, eq=False)
class NoiseGrid:
    """`levels` has the axes (row, column), from the south-west. NaN is no data, which not all may be."""

    grid: Grid
    levels: Floats
    quantity: Quantity
    crs: str | None
    notes: tuple[str, ...] = ()
    """German remarks on the terrain under it, such as that much of the map is empty."""

    def __post_init__(self) -> None:
        if np.isnan(self.levels).all():
            message = "Der Ausschnitt (bounds) liegt ganz außerhalb des Geländemodells oder in Gebäuden."
            raise InputError(Problem(message, field="bounds"))


def compute_map(
    project: Project,
    base_dir: Path | None = None,
    *,
    period: Period = "night",
    load: Load = "total",
    spacing: float | None = None,
    bounds: Sequence[float] | None = None,
    rest_periods: bool = False,
    uncertainty: bool = False,
    progress: Progress | None = None,
) -> NoiseGrid:
    """Levels at the cell centres, 5 m above ground, or InputError. `Quantity` explains the options."""
    site = Site(project, base_dir)
    cells = CellLevels(site, Quantity(period, load, rest_periods, uncertainty))
    grid = map_grid(site, cells.emitters, spacing, bounds)
    levels = cells.of_rows(grid, range(grid.rows), progress)
    return NoiseGrid(grid, levels, cells.quantity, project.crs, terrain_notes(site, grid, levels))
