"""What every kind of terrain can tell."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array

Profiles = tuple[NDArray[np.int64], Array, Array]
"""`offsets` (n + 1,), `t` and `z`: path i owns [offsets[i], offsets[i + 1]), with t rising from 0 to 1."""


class Terrain(Protocol):
    """Heights above sea level over a site's local coordinates. NaN is outside, or no data."""

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north."""

    def heights(self, xy: Array) -> Array:
        """The height (n,) at points (n, 2)."""

    def profiles(self, starts: Array, ends: Array) -> Profiles:
        """The section under each straight path, with both ends and every break of slope."""
