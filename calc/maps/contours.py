"""Lines of equal level, and the areas inside them, in the project's coordinates."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from calc.basics.levels import Array
from calc.maps.compute import NoiseGrid

STANDARD_LEVELS = tuple(range(25, 90, 5))
Polygon = list[Array]
"""Closed rings (k, 2): the outer one, anticlockwise, then the holes."""


@dataclass(frozen=True, eq=False)
class Isophone:
    level: float
    lines: list[Array]
    """Each (k, 2); a closed one repeats its first point."""


def isophones(noise: NoiseGrid, levels: Iterable[float] | None = None) -> list[Isophone]:
    """Those of `levels`, by default every 5 dB from 25, that the map holds. They end where data does."""
    tracer = _tracer(noise)
    wanted = STANDARD_LEVELS if levels is None else sorted(set(levels))
    return [Isophone(level, lines) for level in wanted if tracer and (lines := tracer.lines(level))]


def areas_above(noise: NoiseGrid, level: float) -> list[Polygon]:
    tracer = _tracer(noise)
    outlines = zip(*tracer.filled(level, np.inf), strict=True) if tracer else ()
    return [np.split(points, offsets[1:-1]) for points, offsets in outlines]


def _tracer(noise: NoiseGrid) -> Any:
    from contourpy import contour_generator

    if min(noise.levels.shape) < 2:
        return None
    levels = np.ma.masked_invalid(noise.levels)
    return contour_generator(
        noise.grid.x, noise.grid.y, levels, line_type="Separate", fill_type="OuterOffset"
    )
