"""Heights that are read as given, but look wrong: marks for gaps, and tiles that contradict each other."""

import re
from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath

import numpy as np
from numpy.typing import NDArray

from calc.basics.german import number, plain
from calc.basics.levels import Array
from calc.geometry.transform import transform_points
from calc.terrain.grid import GridTerrain
from calc.terrain.raster import Box, Flaw, Raster

Tile = tuple[str, Raster]
"""With its file's name."""
MOST_FLAWS = 12
_MARKS = (0, -1, -9, -9.9, -9.99, -99, -99.9, -99.99, -100, 255, 999, 999.9, 999.99, 1000)
_LOWEST_LAND = -5
_LEAST_CLIFF = 2.0
_ODD_CLIFF = 50.0
"""Round a lowest or highest value that is no usual mark."""
_CLIFF_SHARE = 0.3
_AGREEMENT = 1.0
_SMOOTHING = 0.3
"""By how much a coarser grid may miss a finer one on level ground, as a share of its cell size."""
_LEAST_SEAM = 4
_MOST_SAMPLES = 250_000
_BLOCKS = 24
_SURFACE_MODEL = re.compile(r"(?<![a-z])([bn]?dom|dsm)(\d|_)", re.IGNORECASE)


def flaws_of(tiles: Sequence[Tile], crs: str | None) -> tuple[Flaw, ...]:
    """Of placed tiles, with boxes in `crs`."""
    found: list[Flaw] = []
    has_land = any(np.any(tile.values > -_LOWEST_LAND) for _, tile in tiles)
    for name, tile in tiles:
        own = _of_one_tile(_short(name), tile, has_land) if tile.flaws is None else tile.flaws
        found += (_in_system(flaw, tile.crs, crs) for flaw in own)
    boxes = np.array([_moved(tile.bounds, tile.crs, crs) for _, tile in tiles])
    for index, first in enumerate(tiles):
        near = (boxes[:, :2] <= boxes[index, 2:] + 1e-3) & (boxes[:, 2:] >= boxes[index, :2] - 1e-3)
        for other in np.flatnonzero(near.all(axis=1)[:index]).tolist():
            finer, coarser = sorted((tiles[other], first), key=lambda tile: _cell_size(tile[1], crs))
            found += (_in_system(flaw, finer[1].crs, crs) for flaw in _between(finer, coarser, crs))
    if len(found) <= MOST_FLAWS:
        return tuple(found)
    rest = found[MOST_FLAWS - 1 :]
    message = f"Das Geländemodell hat {len(rest)} weitere solche Stellen. Die erste: {rest[0].message}"
    return (*found[: MOST_FLAWS - 1], Flaw(message, tuple(_hull(flaw.boxes) for flaw in rest)))


def _short(name: str) -> str:
    return PurePosixPath(name).name[:80]


def _of_one_tile(name: str, tile: Raster, has_land: bool) -> Iterator[Flaw]:
    values = tile.values
    if np.isnan(values).all():
        return
    if _SURFACE_MODEL.search(name):
        message = (
            f"Die Kachel „{name}“ ist dem Namen nach ein Oberflächenmodell (DOM) mit Bäumen und Häusern. "
            "Nötig ist ein Geländemodell (DGM)."
        )
        yield Flaw(message, (tile.bounds,))
    lowest, highest = np.nanmin(values), np.nanmax(values)
    usual = {np.float32(mark) for mark in _MARKS if lowest <= np.float32(mark) <= highest}
    for mark in sorted(usual | {lowest, highest}):
        cells = values == mark
        if not cells.any() or (mark == 0 and tile.crs is None and cells.mean() > 0.5):
            # A model in local metres is often drawn on a plain at 0 m.
            continue
        if lowest == highest:
            is_gap = mark in usual and (mark < _LOWEST_LAND or (mark == 0 and has_land))
        elif mark in usual or mark < _LOWEST_LAND:
            is_gap = _ends_in_cliffs(values, cells, _LEAST_CLIFF if mark in usual else _ODD_CLIFF)
        else:
            is_gap = mark == highest and _ends_in_cliffs(values, cells, 10 * _ODD_CLIFF)
        if is_gap:
            count, height = int(cells.sum()), plain(round(float(mark), 2))
            which = "hat eine Zelle" if count == 1 else f"haben {number(count, 0, grouped=True)} Zellen"
            message = (
                f"In der Kachel „{name}“ {which} genau die Höhe {height} m, weitab vom übrigen Gelände. "
                "Das ist vermutlich das Zeichen für eine Lücke, wird aber als Höhe gerechnet. Lücken sind "
                "mit -9999 zu kennzeichnen."
            )
            yield Flaw(message, _boxes(cells, tile.origin, tile.step))


def _ends_in_cliffs(values: NDArray[np.float32], cells: NDArray[np.bool_], least: float) -> bool:
    """Real ground, such as a coast at 0 m, joins its neighbours as gently as they join theirs."""
    cliffs = borders = 0
    for heights, marked in ((values, cells), (values.T, cells.T)):
        border = marked[1:] != marked[:-1]
        jumps = np.abs(heights[1:][border] - heights[:-1][border])
        sample = np.s_[:, :: max(1, heights.size // _MOST_SAMPLES)]
        steps = np.abs(np.diff(np.where(marked[sample], np.nan, heights[sample]), axis=0))
        steps = steps[~np.isnan(steps)]
        cliffs += int((jumps > least + 3 * (np.median(steps) if len(steps) else 0)).sum())
        borders += int((~np.isnan(jumps)).sum())
    return cliffs > _CLIFF_SHARE * borders


def _between(first: Tile, second: Tile, crs: str | None) -> Iterator[Flaw]:
    """`first` is the finer tile, or of two equally fine ones the earlier: the one that counts."""
    (name, tile), (other_name, other) = first, second
    names = f"Die Kacheln „{_short(name)}“ und „{_short(other_name)}“"
    step, surface = np.array(tile.step), GridTerrain.of(other)

    def other_heights(xy: Array) -> Array:
        return surface.heights(
            transform_points(xy, tile.crs, other.crs).xy
            if tile.crs and other.crs and tile.crs != other.crs
            else xy
        )

    reach = (np.reshape(_moved(other.bounds, other.crs, tile.crs), (2, 2)) - tile.origin) / step
    low, high = np.clip(np.ceil(reach), 0, tile.values.shape[::-1]).astype(int)
    if (high > low).all():
        stride = int(np.sqrt(np.prod(high - low) / _MOST_SAMPLES)) + 1
        own = tile.values[low[1] : high[1] : stride, low[0] : high[0] : stride]
        origin = tile.origin + low * step
        xy = origin + np.indices(own.shape)[::-1].reshape(2, -1).T * step * stride
        apart = own - other_heights(xy).reshape(own.shape)
        known = apart[~np.isnan(apart)]
        offset = (np.subtract(other.origin, tile.origin) / step + 0.5) % 1 - 0.5
        is_one_grid = (
            tile.crs == other.crs and np.allclose(tile.step, other.step) and np.abs(offset).max() < 1e-3
        )
        is_shifted = len(known) > 0 and abs(np.median(known)) > _LEAST_CLIFF
        slack = (
            0
            if is_one_grid or is_shifted
            else (_SMOOTHING + _steepness(own, stride * _cell_size(tile, crs))) * _cell_size(other, crs)
        )
        if (cells := np.abs(apart) > _AGREEMENT + slack).any():
            message = (
                f"{names} überlappen sich und weichen dort um bis zu {number(float(np.abs(known).max()))} m "
                f"voneinander ab. Gerechnet wird mit „{_short(name)}“. Ist eine davon ein "
                "Oberflächenmodell (DOM)?"
            )
            yield Flaw(message, _boxes(cells, tuple(origin), tuple(step * stride)))
        if len(known):
            return
    for edge, inner, xy, outwards in _edges(tile):
        across = outwards * (step + _cell_size(other, tile.crs)) / 2
        beyond, further = other_heights(xy + across), other_heights(xy + 2 * across)
        slope = ((edge - inner) * np.abs(across / step).max() + further - beyond) / 2
        jumps = beyond - edge - slope
        known = ~np.isnan(jumps)
        if known.sum() < _LEAST_SEAM:
            continue
        jump = float(np.median(jumps[known]))
        if abs(jump) > _LEAST_CLIFF + np.median(np.abs(slope[known])):
            message = (
                f"{names} stoßen mit einer Stufe von {number(abs(jump))} m aneinander. Ist eine davon ein "
                "Oberflächenmodell (DOM), oder hat sie einen anderen Höhenbezug?"
            )
            seam = np.concatenate([xy[known] - step, xy[known] + step])
            yield Flaw(message, (_hull([(*seam.min(axis=0), *seam.max(axis=0))]),))


def _steepness(heights: NDArray[np.float32], spacing: float) -> float:
    """The slope that nine in ten cells stay below."""
    rises = np.abs(np.concatenate([np.diff(heights, axis=axis).ravel() for axis in (0, 1)]))
    rises = rises[~np.isnan(rises)]
    return float(np.quantile(rises, 0.9)) / spacing if len(rises) else 0.0


def _edges(tile: Raster) -> Iterator[tuple[NDArray[np.float32], NDArray[np.float32], Array, Array]]:
    """For each side: its heights, those one cell further in, its cells' centres, and the way out."""
    for axis, values in ((0, tile.values.T), (1, tile.values)):
        for edge, inner, sign in (
            ((0, 1, -1.0), (len(values) - 1, len(values) - 2, 1.0)) if len(values) > 1 else ()
        ):
            cells = np.zeros((values.shape[1], 2))
            cells[:, axis], cells[:, 1 - axis] = edge, np.arange(values.shape[1])
            yield values[edge], values[inner], tile.origin + cells * tile.step, sign * np.eye(2)[axis]


def _cell_size(tile: Raster, crs: str | None) -> float:
    west, south, east, north = _moved(tile.bounds, tile.crs, crs)
    return float(f"{np.sqrt((east - west) * (north - south) / tile.values.size):.6g}")


def _boxes(cells: NDArray[np.bool_], origin: Sequence[float], step: Sequence[float]) -> tuple[Box, ...]:
    """A few boxes round the cells, as far as the interpolation carries their heights."""
    size = -(-max(cells.shape) // _BLOCKS)
    boxes = []
    for row in range(0, cells.shape[0], size):
        for column in range(0, cells.shape[1], size):
            block = cells[row : row + size, column : column + size]
            if block.any():
                rows, columns = (
                    row + np.flatnonzero(block.any(axis=1)),
                    column + np.flatnonzero(block.any(axis=0)),
                )
                corners = np.array([[columns[0] - 1, rows[0] - 1], [columns[-1] + 1, rows[-1] + 1]])
                boxes.append(_hull([(origin + corners * step).ravel()]))
    return tuple(boxes)


def _hull(boxes: Sequence[Sequence[float]] | Sequence[Array]) -> Box:
    (west, south), (east, north) = np.min(boxes, axis=0)[:2].tolist(), np.max(boxes, axis=0)[2:].tolist()
    return west, south, east, north


def _moved(box: Box, source: str | None, target: str | None) -> Box:
    if not source or not target or source == target:
        return box
    corners = transform_points([(x, y) for x in box[::2] for y in box[1::2]], source, target).xy
    return _hull(np.hstack([corners, corners]).tolist())


def _in_system(flaw: Flaw, source: str | None, target: str | None) -> Flaw:
    return Flaw(flaw.message, tuple(_moved(box, source, target) for box in flaw.boxes))
