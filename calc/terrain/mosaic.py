"""Several tiles as one raster in the project's coordinate system."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array
from calc.geometry.transform import transform_points
from calc.terrain.grid import GridTerrain
from calc.terrain.raster import Raster, require_size

_CONTROL_POINTS = 17
"""Along each side of a raster: they are transformed exactly, and a spline gives the cells between."""
_ALIGNED = 1e-3
"""The share of a cell by which two tiles of one grid may be offset."""


def mosaic(tiles: Sequence[Raster], crs: str | None) -> Raster:
    """Tiles of one grid keep their values; others are resampled to the finest grid.

    Where tiles overlap, the finer one counts, and of two equally fine ones the earlier.
    """
    groups: list[list[Raster]] = []
    for tile in sorted(tiles, key=lambda tile: tile.step):
        group = next((group for group in groups if _share_a_grid(group[0], tile)), None)
        if group is None:
            groups.append([tile])
        else:
            group.append(tile)
    layers = [_pasted(group) for group in groups]
    if len(layers) == 1 and layers[0].crs == crs:
        return layers[0]
    return _resampled(layers, crs)


def _share_a_grid(first: Raster, second: Raster) -> bool:
    offset = np.subtract(second.origin, first.origin) / first.step
    same_step = np.allclose(first.step, second.step, rtol=1e-7, atol=0)
    return first.crs == second.crs and same_step and bool(np.abs(offset - np.rint(offset)).max() < _ALIGNED)


def _blank(bounds: Sequence[Sequence[float]], like: Raster) -> Raster:
    """No data on the grid of `like`, round all the `bounds`."""
    step, corner = np.array(like.step), np.array(like.bounds[:2])
    low = np.floor((np.min(bounds, axis=0)[:2] - corner) / step + _ALIGNED)
    columns, rows = np.ceil((np.max(bounds, axis=0)[2:] - corner) / step - _ALIGNED) - low
    require_size(rows * columns)
    x, y = like.origin + low * step
    return Raster(np.full((int(rows), int(columns)), np.nan, np.float32), (x, y), like.step, like.crs)


def _pasted(tiles: Sequence[Raster]) -> Raster:
    if len(tiles) == 1:
        return tiles[0]
    whole = _blank([tile.bounds for tile in tiles], tiles[0])
    for tile in tiles:
        column, row = np.rint(np.subtract(tile.origin, whole.origin) / whole.step).astype(int)
        window = whole.values[row : row + tile.values.shape[0], column : column + tile.values.shape[1]]
        np.copyto(window, tile.values, where=np.isnan(window))
    return whole


def _resampled(layers: Sequence[Raster], crs: str | None) -> Raster:
    outlines = [_moved(_control_points(layer.bounds), layer.crs, crs).reshape(-1, 2) for layer in layers]
    bounds = [(*outline.min(axis=0), *outline.max(axis=0)) for outline in outlines]
    cell_sizes = [
        math.sqrt((east - west) * (north - south) / layer.values.size)
        for layer, (west, south, east, north) in zip(layers, bounds, strict=True)
    ]
    order = np.argsort(cell_sizes, kind="stable")
    finest = layers[order[0]]
    if finest.crs != crs:
        size = float(f"{cell_sizes[order[0]]:.1g}")
        finest = Raster(finest.values, (size / 2, size / 2), (size, size), crs)
    whole = _blank(bounds, finest)
    for index in order:
        layer = layers[index]
        surface = GridTerrain.of(layer)
        for heights, xy in _rows_within(whole, bounds[index], layer.crs):
            np.copyto(heights, surface.heights(xy), where=np.isnan(heights), casting="same_kind")
    return whole


def _rows_within(
    whole: Raster, bounds: Sequence[float], crs: str | None
) -> Iterator[tuple[NDArray[np.float32], Array]]:
    """For each row of `whole` inside `bounds`: a view of its cells, and their centres in `crs`."""
    from scipy.interpolate import RectBivariateSpline

    controls = _control_points(bounds)
    moved = _moved(controls, whole.crs, crs)
    splines = [RectBivariateSpline(controls[:, 0, 0], controls[0, :, 1], moved[..., axis]) for axis in (0, 1)]
    x, y = (
        whole.origin[axis] + np.arange(whole.values.shape[1 - axis]) * whole.step[axis] for axis in (0, 1)
    )
    columns = slice(*np.searchsorted(x, bounds[::2]))
    for row in range(*np.searchsorted(y, bounds[1::2])) if len(x[columns]) else ():
        yield whole.values[row, columns], np.hstack([spline(x[columns], y[row]) for spline in splines])


def _control_points(bounds: Sequence[float]) -> Array:
    """The axes are (east, north, xy)."""
    sides = (np.linspace(bounds[axis], bounds[axis + 2], _CONTROL_POINTS) for axis in (0, 1))
    return np.stack(np.meshgrid(*sides, indexing="ij"), axis=-1)


def _moved(points: Array, source: str | None, target: str | None) -> Array:
    return transform_points(points, source, target).xy.reshape(points.shape) if source and target else points
