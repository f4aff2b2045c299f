"""Terrain on a regular grid, bilinear between the cell centres."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array
from calc.terrain.raster import Flaw, Raster
from calc.terrain.surface import Profiles, Terrain


@dataclass(frozen=True, eq=False)
class GridTerrain:
    """`values[row, column]` is the height at `origin + (column, row) * step`: rows run northwards."""

    values: NDArray[np.float32]
    origin: Array
    step: Array
    flaws: tuple[Flaw, ...] = ()
    """In the project's coordinates, whatever those of the grid are."""

    @classmethod
    def of(cls, raster: Raster) -> Self:
        """Over the raster's own coordinates."""
        return cls(raster.values, np.array(raster.origin), np.array(raster.step))

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        (x, y), (dx, dy) = self.origin.tolist(), self.step.tolist()
        return Raster(self.values, (x, y), (dx, dy)).bounds

    def heights(self, xy: Array) -> Array:
        from calc.terrain.kernels import grid_heights

        return grid_heights(self.values, self._in_cells(xy))

    def profiles(self, starts: Array, ends: Array) -> Profiles:
        from calc.terrain.kernels import grid_profiles

        return grid_profiles(self.values, self._in_cells(starts), self._in_cells(ends))

    def _in_cells(self, xy: Array) -> Array:
        return np.ascontiguousarray((np.reshape(xy, (-1, 2)) - self.origin) / self.step)


def flaws_in(terrain: Terrain | None) -> tuple[Flaw, ...]:
    return terrain.flaws if isinstance(terrain, GridTerrain) else ()
