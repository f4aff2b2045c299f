"""The square cells of a map, in the project's coordinates."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from calc.basics.errors import InputError, Problem
from calc.basics.german import number, plain
from calc.basics.levels import Array

Bounds = tuple[float, float, float, float]
"""West, south, east and north."""

MAX_MAP_CELLS = 25_000_000
MAX_MAP_SIDE = 20_000
"""Cells along one side."""
MIN_SPACING, MAX_SPACING = 0.1, 10_000.0


@dataclass(frozen=True)
class Grid:
    """Row 0 is the southern one."""

    west: float
    south: float
    spacing: float
    columns: int
    rows: int

    @classmethod
    def covering(cls, bounds: Sequence[float], spacing: float) -> Self:
        """Cells from the south-western corner of `bounds`; the last column and row may reach past it."""
        west, south, east, north = checked_bounds(bounds)
        columns, rows = (
            max(1, math.ceil(side / checked_spacing(spacing) - 1e-6)) for side in (east - west, north - south)
        )
        if columns * rows > MAX_MAP_CELLS or max(columns, rows) > MAX_MAP_SIDE:
            size = " × ".join(number(side, 0, grouped=True) for side in (columns, rows))
            message = (
                f"Die Karte hätte {size} Zellen; möglich sind höchstens {MAX_MAP_CELLS // 10**6} Millionen "
                f"und {number(MAX_MAP_SIDE, 0, grouped=True)} je Seite. Wählen Sie eine größere Rasterweite "
                "(spacing) oder einen kleineren Ausschnitt (bounds)."
            )
            raise InputError(Problem(message, field="spacing"))
        return cls(west, south, float(spacing), columns, rows)

    @property
    def bounds(self) -> Bounds:
        east, north = self.west + self.columns * self.spacing, self.south + self.rows * self.spacing
        return self.west, self.south, east, north

    @property
    def cells(self) -> int:
        return self.columns * self.rows

    @property
    def x(self) -> Array:
        """Of the cell centres."""
        return self.west + (np.arange(self.columns) + 0.5) * self.spacing

    @property
    def y(self) -> Array:
        """Of the cell centres, rising."""
        return self.south + (np.arange(self.rows) + 0.5) * self.spacing

    def bands(self, cells: int, rows: range | None = None) -> Iterator[range]:
        """The rows, or those given, in runs of about that many cells."""
        rows = range(self.rows) if rows is None else rows
        step = max(1, cells // self.columns)
        return (rows[first : first + step] for first in range(0, len(rows), step))


def checked_bounds(bounds: Sequence[float]) -> Bounds:
    west, south, east, north = map(float, bounds)
    if not (-1e8 <= west < east <= 1e8 and -1e8 <= south < north <= 1e8):
        message = "Der Ausschnitt (bounds) braucht vier Koordinaten mit XMIN < XMAX und YMIN < YMAX."
        raise InputError(Problem(message, field="bounds"))
    return west, south, east, north


def checked_spacing(spacing: float) -> float:
    if not MIN_SPACING <= spacing <= MAX_SPACING:
        message = (
            f"Die Rasterweite (spacing) muss zwischen {plain(MIN_SPACING)} und {plain(MAX_SPACING)} m liegen."
        )
        raise InputError(Problem(message, field="spacing"))
    return spacing


def round_spacing(bounds: Sequence[float], cells: int) -> float:
    """The finest of 1, 2, 5, 10, 20 … metres that covers `bounds` with no more than about `cells`."""
    west, south, east, north = bounds
    width, height = east - west, north - south
    exact = max(1.0, math.sqrt(width * height / cells), max(width, height) / MAX_MAP_SIDE)
    decade = 10.0 ** math.floor(math.log10(exact))
    return min(MAX_SPACING, next(step * decade for step in (1, 2, 5, 10) if step * decade >= exact))
