"""Flat convex quadrilaterals (n, 4, 3), which also stand for triangles, lines and points.

A place on one is given by two shares: `s` from corner 0 towards corner 1, and `t` towards corner 3.
"""

import numpy as np
from numpy.typing import NDArray

from calc.levels import Array

_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


def place(quads: Array, s: Array, t: Array) -> Array:
    """The points (n, k, 3) at the shares `s` and `t` (k,) of each quadrilateral."""
    return np.column_stack([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t]) @ quads


def extents(quads: Array) -> Array:
    """The longer side along s and along t (n, 2)."""
    sides = _lengths(quads - quads[:, [1, 2, 3, 0]])
    return np.maximum(sides[:, :2], sides[:, 2:])


def gauss_points(quads: Array, dimensions: NDArray[np.int64]) -> tuple[Array, Array]:
    """Points (n, 2, 2, 3) along s and t, and the area or length (n, 2, 2) that each stands for.

    On a line or point, those that would repeat another stand for nothing. A point counts as 1.
    """
    s, t = np.repeat(_GAUSS, 2), np.tile(_GAUSS, 2)
    along_s = np.column_stack([t - 1, 1 - t, t, -t]) @ quads
    along_t = np.column_stack([s - 1, -s, s, 1 - s]) @ quads
    length_s, length_t = _lengths(along_s), _lengths(along_t)
    area = _lengths(np.cross(along_s, along_t)) / 4
    length = np.where(length_s > length_t, length_s * (t < 0.5), length_t * (s < 0.5)) / 2
    weights = np.choose(dimensions[:, None], [(s < 0.5) & (t < 0.5), length, area])
    return place(quads, s, t).reshape(-1, 2, 2, 3), weights.reshape(-1, 2, 2)


def halves(quads: Array, across_s: NDArray[np.bool_]) -> Array:
    """Each one's two halves (2 n, 4, 3), side by side: cut across s, or else across t."""
    ends = np.where(across_s[:, None, None], quads[:, [1, 0, 3, 2]], quads[:, [3, 2, 1, 0]])
    middles = (quads + ends) / 2
    is_low = np.where(across_s[:, None], [True, False, False, True], [True, True, False, False])[..., None]
    return np.stack([np.where(is_low, quads, middles), np.where(is_low, middles, quads)], axis=1).reshape(
        -1, 4, 3
    )


def _lengths(vectors: Array) -> Array:
    return np.sqrt(np.einsum("...i,...i", vectors, vectors))
