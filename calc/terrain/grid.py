"""Terrain on a regular grid, bilinear between the cell centres."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from calc.levels import Array
from calc.terrain.surface import Profiles


@dataclass(frozen=True, eq=False)
class GridTerrain:
    """`values[row, column]` is the height at `origin + (column, row) * step`: rows run northwards."""

    values: NDArray[np.float32]
    origin: Array
    step: Array

    def heights(self, xy: Array) -> Array:
        from calc.terrain.kernels import grid_heights

        return grid_heights(self.values, self._in_cells(xy))

    def profiles(self, starts: Array, ends: Array) -> Profiles:
        from calc.terrain.kernels import grid_profiles

        return grid_profiles(self.values, self._in_cells(starts), self._in_cells(ends))

    def _in_cells(self, xy: Array) -> Array:
        return np.ascontiguousarray((np.reshape(xy, (-1, 2)) - self.origin) / self.step)
