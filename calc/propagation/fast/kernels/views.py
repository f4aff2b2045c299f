"""The images through which the point that listens hears the sources, and the bands that each can reflect."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array
from calc.propagation.diffraction import WAVELENGTHS
from calc.propagation.fast.kernels.scene import Scene
from calc.propagation.kernels import beams
from calc.propagation.kernels.compiler import helper
from calc.propagation.kernels.plan import distance_to, norm
from calc.propagation.reflection import MAX_REFLECTOR_DISTANCE, OWN_WALL
from calc.propagation.walls import Record, Records

_SLACK = 0.2
"""A place on a source may be moved this far, in metres, to bring it out of a wall."""


class Sources(NamedTuple):
    rows: Records
    angles: Array
    """The tables of directivity, one after another."""
    patches: beams.Patches
    reach: Array
    """A wall reflects nothing if it is further than this from both the source and the point."""
    is_near: NDArray[np.bool_]
    """Which walls have a source within their reach."""


@helper
def find_views(scene: Scene, walls: Records, sources: Sources, ray: Record, space: beams.Workspace) -> int:
    """Returns how many there are, even if they do not fit. Their order does not depend on the sources."""
    direct, count = space.views[0], 0
    direct.x, direct.y, direct.z, direct.first, direct.second = ray.x, ray.y, ray.z, -1, -1
    for wall in range(len(walls) if scene.order else 0):
        if sources.is_near[wall] or distance_to(walls[wall], ray.x, ray.y) <= sources.reach[wall]:
            space.mirrors[count] = wall
            count += 1
    around = beams.circle_around(sources.patches.circles)
    return beams.add_views(walls, space.mirrors, count, scene.order, OWN_WALL, around, space.views)


@helper
def lowest_band(
    sizes: Array, walls: Records, ray: Record, view: Record, circle: tuple[float, float, float], low: int
) -> int:
    """By equation 19, an image reflects no band below this from anywhere in the circle. 8 stands for none."""
    x, y, radius = circle[0], circle[1], circle[2] + _SLACK
    for index in (view.first, view.second):
        if index >= 0:
            wall = walls[index]
            to_point, to_source = distance_to(wall, ray.x, ray.y), distance_to(wall, x, y) - radius
            if view.second >= 0 and index == view.first:
                to_point = max(to_point, distance_to(wall, view.x, view.y))
            elif view.second >= 0:
                to_source = max(to_source, norm(x - view.x, y - view.y) - radius - to_point - wall.length)
            to_source = max(to_source, 0.0)
            if min(to_point, to_source) > MAX_REFLECTOR_DISTANCE:
                return 8
            needed = 2 * to_point * to_source / max(to_point + to_source, 1e-9)
            while low < 8 and sizes[index] ** 2 <= WAVELENGTHS[low] * needed:
                low += 1
    return low
