"""A grid of heights in map coordinates, as a file gives it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from calc.basics.errors import InputError
from calc.basics.german import number

MAX_TERRAIN_CELLS = 125_000_000
"""Of all tiles, and of the rectangle round them: 11 km by 11 km at 1 m."""
_LOWEST, _HIGHEST = -500, 5000
_HIGH_NO_DATA_MARKS = (9999, 32767, 65535, 99999)


Box = tuple[float, float, float, float]
"""West, south, east and north."""


@dataclass(frozen=True)
class Flaw:
    """Heights that are used as given, but look wrong."""

    message: str
    boxes: tuple[Box, ...]
    """Where, in map coordinates."""


@dataclass(frozen=True, eq=False)
class Raster:
    """`values[row, column]` is the height at `origin + (column, row) * step`; NaN is no data."""

    values: NDArray[np.float32]
    origin: tuple[float, float]
    """The centre of the south-western cell."""
    step: tuple[float, float]
    crs: str | None = None
    """An EPSG code or WKT, if known."""
    flaws: tuple[Flaw, ...] | None = None
    """None until they have been looked for."""

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north, to the outer edges of the cells."""
        (dx, dy), (rows, columns) = self.step, self.values.shape
        west, south = self.origin[0] - dx / 2, self.origin[1] - dy / 2
        return west, south, west + columns * dx, south + rows * dy


def require_size(cells: float) -> None:
    if not cells <= MAX_TERRAIN_CELLS:
        most = number(MAX_TERRAIN_CELLS / 1e6, 0)
        raise InputError(
            f"Das Raster hätte mehr als {most} Millionen Zellen. Wählen Sie einen kleineren, "
            "zusammenhängenden Ausschnitt oder eine gröbere Rasterweite (etwa DGM5)."
        )


def as_heights(values: NDArray[np.floating]) -> NDArray[np.float32]:
    """`values` with the usual marks for no data, such as −9999, as NaN, whether declared or not."""
    values[(values < _LOWEST) | (values > 1e30)] = np.nan
    too_high = values > _HIGHEST
    if not np.isin(np.floor(values[too_high]), _HIGH_NO_DATA_MARKS).all():
        highest = number(float(np.nanmax(values)), 0)
        raise InputError(f"Die Höhen reichen bis {highest}; erwartet werden Meter über NHN.")
    values[too_high] = np.nan
    return np.ascontiguousarray(values, dtype=np.float32)
