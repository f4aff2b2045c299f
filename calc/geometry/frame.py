"""The local coordinates in which a site is calculated."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from calc.basics.levels import Array


@dataclass(frozen=True)
class Frame:
    """Local coordinates: ground metres from the middle of the site, with the grid's north."""

    origin: tuple[float, float]
    scale: float
    """Grid distance over ground distance."""

    def to_local(self, xy: ArrayLike) -> Array:
        return (np.asarray(xy, dtype=float) - self.origin) / self.scale

    def to_grid(self, xy: ArrayLike) -> Array:
        return np.asarray(xy, dtype=float) * self.scale + self.origin
