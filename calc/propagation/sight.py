"""What the terrain does to the ray from a hub: its mean height, and whether it gets through."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from calc.basics.errors import InputError, Problem, raise_if_any
from calc.basics.german import number
from calc.basics.levels import Array
from calc.site import Points, Site
from calc.terrain.kernels import clearances
from calc.terrain.surface import Terrain

_GRAZING = 1e-3
"""A ray that dips no deeper into the terrain, in metres, only touches it."""
_PATHS_AT_ONCE = 128


def mean_heights(
    site: Site, hubs: Points, points: Points, wanted: NDArray[np.bool_]
) -> tuple[Array, NDArray[np.bool_]]:
    """hm and visibility of the `wanted` (point, hub) pairs, in their order.

    hm is the area between ray and terrain divided by the slant distance. A path over a gap in the terrain is
    an InputError if its point has an id; to a map cell, its hm is NaN.
    """
    terrain = site.terrain
    assert terrain is not None
    rows, columns = np.nonzero(wanted)
    raise_if_any(ends_off_terrain(terrain, "turbines", hubs, np.unique(columns)))
    raise_if_any(ends_off_terrain(terrain, "receivers", points, np.unique(rows)))
    starts, ends, start_z, end_z = hubs.xy[columns], points.xy[rows], hubs.z[columns], points.z[rows]
    mean, least = np.empty(len(rows)), np.empty(len(rows))
    for first in range(0, len(rows), _PATHS_AT_ONCE):
        batch = slice(first, first + _PATHS_AT_ONCE)
        profiles = terrain.profiles(starts[batch], ends[batch])
        mean[batch], least[batch] = clearances(*profiles, start_z[batch], end_z[batch])

    gaps = np.isnan(mean)
    if points.ids is not None and gaps.any():
        raise InputError(
            Problem(
                f"Auf dem Weg zur Windenergieanlage „{hubs.ids[column] if hubs.ids else column + 1}“ hat das "
                "Geländemodell eine Lücke. Ergänzen Sie die fehlenden Kacheln.",
                "receivers",
                points.ids[row],
            )
            for row, column in zip(rows[gaps], columns[gaps], strict=True)
        )
    dp = np.hypot(*(ends - starts).T)
    d = np.maximum(np.hypot(dp, end_z - start_z), 1e-9)
    return mean * dp / d, gaps | (least > -_GRAZING)


def ends_off_terrain(
    terrain: Terrain, collection: str, points: Points, used: NDArray[np.intp]
) -> Iterator[Problem]:
    if points.ids is None:
        return
    for index, height in zip(used, terrain.heights(points.xy[used]), strict=True):
        if np.isnan(height):
            message = (
                "Das Geländemodell hat an dieser Stelle keine Höhe. Das alternative Verfahren braucht es "
                "auf dem ganzen Schallweg; bitte erweitern Sie es."
            )
            yield Problem(message, collection, points.ids[index])
        elif points.z[index] < height - _GRAZING:
            message = (
                f"Mit der Geländehöhe (ground) von {number(points.ground[index])} m über NHN liegt der Punkt "
                f"unter dem Geländemodell, das hier {number(height)} m über NHN hat."
            )
            yield Problem(message, collection, points.ids[index], "ground")
