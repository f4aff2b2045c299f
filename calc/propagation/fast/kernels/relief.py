"""Finds the terrain above a line without visiting the cells that lie far below it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array
from calc.propagation.kernels.compiler import helper
from calc.propagation.walls import Indices
from calc.terrain.kernels import grid_height

ABOVE_ALL = 1e30
"""A line this high meets only the gaps."""
_height_at_an_edge = helper(getattr(grid_height, "py_func", grid_height))


class Relief(NamedTuple):
    """A grid of heights, which is empty on a site without terrain."""

    values: NDArray[np.float32]
    ceilings: NDArray[np.float32]
    """Level k has blocks of 2 ** (k + 1) cells. Each holds the highest terrain in it and in its eight
    neighbours, and infinity if there is a gap."""
    levels: Indices
    """Where each level begins in `ceilings`, and its number of columns."""
    west: float
    south: float
    columns_per_metre: float
    rows_per_metre: float


@helper
def _in_cells(relief: Relief, x: float, y: float) -> tuple[float, float]:
    return (x - relief.west) * relief.columns_per_metre, (y - relief.south) * relief.rows_per_metre


@helper
def _height(values: NDArray[np.float32], u: float, v: float) -> float:
    if 0 <= u < values.shape[1] - 1 and 0 <= v < values.shape[0] - 1:
        column, row = int(u), int(v)
        east, north = u - column, v - row
        lower = values[row, column] * (1 - east) + values[row, column + 1] * east
        upper = values[row + 1, column] * (1 - east) + values[row + 1, column + 1] * east
        height = lower + (upper - lower) * north
        if not math.isnan(height):
            return height
    return _height_at_an_edge(values, u, v)


@helper
def height_at(relief: Relief, x: float, y: float) -> float:
    """NaN in a gap, outside, and without terrain."""
    return _height(relief.values, *_in_cells(relief, x, y)) if len(relief.levels) else math.nan


@helper
def mean_height(relief: Relief, ax: float, ay: float, bx: float, by: float, most: int) -> float:
    """Of the terrain between two points, from two samples in each cell or from `most` in all."""
    (u, v), (end_u, end_v) = _in_cells(relief, ax, ay), _in_cells(relief, bx, by)
    count = min(int(2 * (abs(end_u - u) + abs(end_v - v))) + 4, most)
    du, dv, total = (end_u - u) / count, (end_v - v) / count, 0.0
    for sample in range(count):
        total += _height(relief.values, u + (sample + 0.5) * du, v + (sample + 0.5) * dv)
    return total / count


@helper
def terrain_above(
    relief: Relief, a: tuple[float, float, float], b: tuple[float, float, float], found: Array
) -> tuple[int, bool]:
    """List the breaks of the terrain above the line a–b, as far as they fit: share of the way, and height.

    Returns how many, and whether the line crosses a gap.
    """
    (u, v), (end_u, end_v) = _in_cells(relief, a[0], a[1]), _in_cells(relief, b[0], b[1])
    du, dv, z, dz = end_u - u, end_v - v, a[2], b[2] - a[2]
    rows, columns = relief.values.shape
    cell = 1 / max(abs(du), abs(dv), 1e-9)
    t, level, count, has_gap = 0.0, min(1, len(relief.levels) - 1), 0, False
    while t < 1:
        end = min(t + cell * (4 << level), 1.0)
        column = int(min(max(u + du * (t + end) / 2, 0.0), columns - 1.0)) >> (level + 1)
        row = int(min(max(v + dv * (t + end) / 2, 0.0), rows - 1.0)) >> (level + 1)
        ceiling = relief.ceilings[relief.levels[level, 0] + row * relief.levels[level, 1] + column]
        if ceiling <= z + dz * (t if dz > 0 else end):
            t, level = end, min(level + 1, len(relief.levels) - 1)
            continue
        if level:
            level -= 1
            continue
        for start, step, size in ((u, du, columns), (v, dv, rows)):
            low, high = start + step * (t if step > 0 else end), start + step * (end if step > 0 else t)
            for line in range(max(math.ceil(low), 0), min(math.floor(high) + 1, size) if step else 0):
                share = (line - start) / step
                height = _height(relief.values, u + share * du, v + share * dv)
                has_gap |= math.isnan(height)
                if height > z + share * dz:
                    found[count, 0], found[count, 1] = share, height
                    count += 1
                    if count == len(found):
                        z = ABOVE_ALL
        t = end
    return count, has_gap
