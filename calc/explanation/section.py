"""The vertical section along a direct ray, for drawing."""

from collections.abc import Iterator

import numpy as np
import shapely

from calc.basics.levels import Array
from calc.explanation.parts import Section, SectionObstacle
from calc.propagation.obstacles import Obstacles
from calc.propagation.walls import TOUCH, lines_of
from calc.site import Site

_TERRAIN_TOLERANCE = 0.02


def section(site: Site, ends: Array, grounds: Array, edges: Array) -> Section:
    """Between the local `ends` (2, 3), which stand on `grounds` (2,), with the string over `edges` (n, 2)."""
    length = float(np.hypot(*(ends[1, :2] - ends[0, :2])))
    source, receiver = (0.0, float(ends[0, 2])), (length, float(ends[1, 2]))
    obstacles = _obstacles(site.derived(Obstacles), ends[:, :2]) if length > TOUCH else ()
    return Section(
        length=length,
        source=source,
        receiver=receiver,
        terrain=_terrain(site, ends[:, :2], length, grounds).tolist(),
        obstacles=sorted(obstacles, key=lambda obstacle: obstacle.start),
        string=[source, *edges.tolist(), receiver],
    )


def _terrain(site: Site, xy: Array, length: float, grounds: Array) -> Array:
    if site.terrain is not None:
        _, t, z = site.terrain.profiles(xy[:1], xy[1:])
        if len(known := np.column_stack([t * length, z])[~np.isnan(z)]) > 1:
            return shapely.get_coordinates(shapely.LineString(known).simplify(_TERRAIN_TOLERANCE))
    return np.column_stack([[0, length], grounds])


def _obstacles(obstacles: Obstacles, xy: Array) -> Iterator[SectionObstacle]:
    line = shapely.LineString(xy)
    for building in obstacles.footprint_tree.query(line, "intersects"):
        for part in shapely.get_parts(line & obstacles.footprints[building]):
            at = np.hypot(*(shapely.get_coordinates(part) - xy[0]).T)
            name, top = obstacles.items[building].id, obstacles.roofs[building]
            yield SectionObstacle(id=name, kind="building", start=at.min(), end=at.max(), top=top)

    # Of a barrier's two faces, one looks at the source.
    walls, (east, north) = obstacles.walls, xy[1] - xy[0]
    walls = walls[(walls["solid"] == 0) & (walls["dy"] * east - walls["dx"] * north < 0)]
    crossings = shapely.intersection(line, lines_of(walls))
    places, crossed = shapely.get_coordinates(crossings, return_index=True)
    for place, wall in zip(places, walls[crossed], strict=True):
        distance = float(np.hypot(*(place - xy[0])))
        top = (
            wall["top"] + wall["rise"] * np.hypot(place[0] - wall["x"], place[1] - wall["y"]) / wall["length"]
        )
        name = obstacles.items[wall["owner"]].id
        yield SectionObstacle(id=name, kind="barrier", start=distance, end=distance, top=top)
