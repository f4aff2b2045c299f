"""The size of a source. `scale` is grid distance over ground distance."""

import math
from collections.abc import Sequence
from itertools import pairwise

from calc.project import Geometry

Outline = Sequence[tuple[float, float]]


def path_length(points: Outline) -> float:
    return sum(math.dist(start, end) for start, end in pairwise(points))


def signed_area(ring: Outline) -> float:
    """Positive where the ring runs anticlockwise."""
    x0, y0 = ring[0]
    return sum((xa - x0) * (yb - y0) - (xb - x0) * (ya - y0) for (xa, ya), (xb, yb) in pairwise(ring)) / 2


def length(geometry: Geometry, scale: float = 1.0) -> float:
    """Of a line or wall in plan, m."""
    return path_length(geometry.points) / scale


def area(geometry: Geometry, scale: float = 1.0) -> float:
    """Of a wall's face, or of an area in plan, m²."""
    if geometry.kind == "wall":
        return length(geometry, scale) * ((geometry.top or 0) - geometry.height)
    return abs(signed_area(geometry.points)) / scale**2
