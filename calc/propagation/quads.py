"""Flat convex quadrilaterals (n, 4, 3), which also stand for triangles, lines and points.

A place on one is given by two shares: `s` from corner 0 towards corner 1, and `t` towards corner 3.
"""

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array

_S, _T = np.indices((3, 3)).reshape(2, -1) / 2
_SIMPSON = np.array([1, 4, 1]) / 6
_MIDDLE = np.array([0.0, 1, 0])
_LINE = np.outer(_SIMPSON, _MIDDLE)
_CENTRE = np.outer(_MIDDLE, _MIDDLE)


def place(quads: Array, s: Array, t: Array) -> Array:
    """The points (n, k, 3) at the shares `s` and `t` (k,) of each quadrilateral."""
    return _shape(s, t) @ quads


def extents(quads: Array) -> Array:
    """The longer side along s and along t (n, 2)."""
    sides = _lengths(quads - quads[:, [1, 2, 3, 0]])
    return np.maximum(sides[:, :2], sides[:, 2:])


def grid_points(quads: Array) -> Array:
    """The corners, the middles of the sides and the centre (n, 3, 3, 3), by s and t."""
    return place(quads, _S, _T).reshape(-1, 3, 3, 3)


def simpson_weights(quads: Array, dimensions: NDArray[np.int64]) -> Array:
    """The area or length (n, 3, 3) that each grid point stands for. A point counts as 1.

    A line or point has no extent along s or t, and all of its weight in the middle of that direction.
    """
    sides = quads[:, [1, 2, 3, 0]] - quads
    lengths = _lengths(sides)
    along_s, along_t = np.maximum(lengths[:, :2], lengths[:, 2:]).T[..., None, None]
    weights = np.where(along_s > along_t, along_s * _LINE, along_t * _LINE.T)
    weights[dimensions == 0] = _CENTRE
    # The area that a share stands for is bilinear between the parallelograms at the corners.
    areal = np.flatnonzero(dimensions == 2)
    at_corners = _lengths(np.cross(sides[areal], sides[areal][:, [3, 0, 1, 2]]))
    weights[areal] = (at_corners @ _shape(_S, _T).T).reshape(-1, 3, 3) * np.outer(_SIMPSON, _SIMPSON)
    return weights


def inset(quads: Array, share: float) -> Array:
    """Each without that share along all four sides."""
    low, high = share, 1 - share
    return place(quads, np.array([low, high, high, low]), np.array([low, low, high, high]))


def halves(quads: Array, across_s: NDArray[np.bool_]) -> Array:
    """Each one's two halves (2 n, 4, 3), side by side: cut across s, or else across t."""
    ends = np.where(across_s[:, None, None], quads[:, [1, 0, 3, 2]], quads[:, [3, 2, 1, 0]])
    middles = (quads + ends) / 2
    is_low = np.where(across_s[:, None], [True, False, False, True], [True, True, False, False])[..., None]
    return np.stack([np.where(is_low, quads, middles), np.where(is_low, middles, quads)], axis=1).reshape(
        -1, 4, 3
    )


def _shape(s: Array, t: Array) -> Array:
    return np.column_stack([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t])


def _lengths(vectors: Array) -> Array:
    return np.sqrt(np.einsum("...i,...i", vectors, vectors))
