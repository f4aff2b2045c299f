"""Several tiles as one raster in the project's coordinate system."""

import math
from collections.abc import Sequence

import numpy as np

from calc.errors import InputError
from calc.terrain.raster import Raster, require_size

_ALIGNED = 1e-3
"""The share of a cell by which two tiles of one grid may be offset."""


def mosaic(tiles: Sequence[Raster], crs: str | None) -> Raster:
    """Tiles of one grid keep their values. Others are resampled to the finest grid; the finer wins."""
    groups: list[list[Raster]] = []
    for tile in sorted(tiles, key=lambda tile: (tile.step, tile.origin)):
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
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    from calc.terrain.grid import GridTerrain

    try:
        moves = [
            None if layer.crs == crs else Transformer.from_crs(layer.crs, crs, always_xy=True)
            for layer in layers
        ]
        bounds = [
            move.transform_bounds(*layer.bounds, errcheck=True) if move else layer.bounds
            for layer, move in zip(layers, moves, strict=True)
        ]
    except ProjError:
        raise InputError(
            "Das Raster lässt sich nicht ins Koordinatensystem des Projekts umrechnen."
        ) from None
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
    eastings = whole.origin[0] + np.arange(whole.values.shape[1]) * whole.step[0]
    for index in order:
        layer, move, (west, south, east, north) = layers[index], moves[index], bounds[index]
        surface = GridTerrain(layer.values, np.array(layer.origin), np.array(layer.step))
        for row, heights in enumerate(whole.values):
            northing = whole.origin[1] + row * whole.step[1]
            if south <= northing <= north:
                empty = np.isnan(heights) & (west <= eastings) & (eastings <= east)
                xy = eastings[empty], np.full(empty.sum(), northing)
                xy = move.transform(*xy, direction="INVERSE") if move else xy
                heights[empty] = surface.heights(np.column_stack(xy))
    return whole
