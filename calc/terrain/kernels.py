"""Compiled loops over terrain. Positions on a grid are in cells: `u` along a row, `v` across the rows."""

import math

import numpy as np
from numpy.typing import NDArray

from calc.basics.compiling import compiled
from calc.basics.levels import Array
from calc.terrain.surface import Profiles

Heights = NDArray[np.float32]
Indices = NDArray[np.int32]
_EDGE = 0.5 + 1e-6
"""How far, in cells, a cell reaches from its centre."""


@compiled
def grid_height(values: Heights, u: float, v: float) -> float:
    """Bilinear between the centres that have data; NaN in a cell that has none, and outside."""
    rows, columns = values.shape
    if not (-_EDGE <= u <= columns - 1 + _EDGE and -_EDGE <= v <= rows - 1 + _EDGE):
        return math.nan
    u, v = min(max(u, 0.0), columns - 1.0), min(max(v, 0.0), rows - 1.0)
    column, row = int(u), int(v)
    total = weights = 0.0
    in_cell_with_data = False
    for north in range(2):
        for east in range(2):
            value = values[min(row + north, rows - 1), min(column + east, columns - 1)]
            if not math.isnan(value):
                across, up = abs(u - column - east), abs(v - row - north)
                weight = (1 - across) * (1 - up)
                total += weight * value
                weights += weight
                in_cell_with_data |= across <= _EDGE and up <= _EDGE
    return total / weights if in_cell_with_data else math.nan


@compiled
def grid_heights(values: Heights, uv: Array) -> Array:
    heights = np.empty(len(uv))
    for index in range(len(uv)):
        heights[index] = grid_height(values, uv[index, 0], uv[index, 1])
    return heights


@compiled
def _crossings(start: float, end: float, size: int) -> tuple[int, float, float]:
    """Of the lines 0 … size − 1 strictly between two positions: how many, t of the first, t between two."""
    lowest = max(math.floor(min(start, end)) + 1, 0)
    highest = min(math.ceil(max(start, end)) - 1, size - 1)
    if highest < lowest:
        return 0, 0.0, 0.0
    first = lowest if end > start else highest
    return highest - lowest + 1, (first - start) / (end - start), 1 / abs(end - start)


@compiled
def grid_profiles(values: Heights, starts: Array, ends: Array) -> Profiles:
    """The surface has its breaks on the rows and columns of cell centres, so those are sampled."""
    rows, columns = values.shape
    offsets = np.zeros(len(starts) + 1, dtype=np.int64)
    for path in range(len(starts)):
        across = _crossings(starts[path, 0], ends[path, 0], columns)[0]
        offsets[path + 1] = offsets[path] + 2 + across + _crossings(starts[path, 1], ends[path, 1], rows)[0]
    t, z = np.empty(offsets[-1]), np.empty(offsets[-1])
    for path in range(len(starts)):
        u, v = starts[path, 0], starts[path, 1]
        columns_left, next_column, column_step = _crossings(u, ends[path, 0], columns)
        rows_left, next_row, row_step = _crossings(v, ends[path, 1], rows)
        t[offsets[path]], t[offsets[path + 1] - 1] = 0.0, 1.0
        for sample in range(offsets[path] + 1, offsets[path + 1] - 1):
            if rows_left == 0 or (columns_left > 0 and next_column <= next_row):
                t[sample] = min(next_column, 1.0)
                columns_left, next_column = columns_left - 1, next_column + column_step
            else:
                t[sample] = min(next_row, 1.0)
                rows_left, next_row = rows_left - 1, next_row + row_step
        du, dv = ends[path, 0] - u, ends[path, 1] - v
        for sample in range(offsets[path], offsets[path + 1]):
            z[sample] = grid_height(values, u + t[sample] * du, v + t[sample] * dv)
    return offsets, t, z


@compiled
def tin_profiles(
    xy: Array,
    heights: Array,
    triangles: Indices,
    neighbours: Indices,
    first: Indices,
    starts: Array,
    ends: Array,
) -> Profiles:
    """Walk from the triangle `first` along each path. The heights of both ends are left to the caller."""
    offsets = np.zeros(len(starts) + 1, dtype=np.int64)
    t, z = [0.0][:0], [0.0][:0]
    for path in range(len(starts)):
        x, y = starts[path, 0], starts[path, 1]
        dx, dy = ends[path, 0] - x, ends[path, 1] - y
        t.append(0.0)
        z.append(math.nan)
        triangle = first[path]
        for _ in range(len(triangles)):
            if triangle < 0:
                break
            following = -1
            for corner in range(3):
                a, b = triangles[triangle, (corner + 1) % 3], triangles[triangle, (corner + 2) % 3]
                side_a = dx * (xy[a, 1] - y) - dy * (xy[a, 0] - x)
                side_b = dx * (xy[b, 1] - y) - dy * (xy[b, 0] - x)
                # The way out is the edge that runs from the path's right to its left.
                if side_a < 0 <= side_b:
                    share = side_a / (side_a - side_b)
                    east = xy[a, 0] + share * (xy[b, 0] - xy[a, 0]) - x
                    north = xy[a, 1] + share * (xy[b, 1] - xy[a, 1]) - y
                    along = (east * dx + north * dy) / (dx * dx + dy * dy)
                    if along < 1:
                        t.append(max(along, t[-1]))
                        z.append(heights[a] + share * (heights[b] - heights[a]))
                        following = neighbours[triangle, corner]
                    break
            triangle = following
        t.append(1.0)
        z.append(math.nan)
        offsets[path + 1] = len(t)
    return offsets, np.array(t), np.array(z)


@compiled
def clearances(
    offsets: NDArray[np.int64], t: Array, z: Array, start_z: Array, end_z: Array
) -> tuple[Array, Array]:
    """The mean and the least height of each straight ray above its profile. A gap makes the mean NaN."""
    mean, least = np.zeros(len(start_z)), np.empty(len(start_z))
    for path in range(len(start_z)):
        before = lowest = start_z[path] - z[offsets[path]]
        area = 0.0
        for sample in range(offsets[path] + 1, offsets[path + 1]):
            clearance = start_z[path] + t[sample] * (end_z[path] - start_z[path]) - z[sample]
            area += (t[sample] - t[sample - 1]) * (before + clearance) / 2
            lowest, before = min(lowest, clearance), clearance
        mean[path], least[path] = area, lowest
    return mean, least
