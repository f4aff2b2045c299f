"""Small sites in local metres, by hand and at random."""

import math

import numpy as np
import shapely

from calc.project_file import parse_project
from calc.propagation.sources import source_transfer
from calc.site import Site
from tests.support import project_data, receiver

OCTAVES = [70, 78, 84, 88, 90, 88, 84, 78]
ABSORBING = 200


def source(points, height=1, kind=None, id="Q", top=None, ground=None, **fields):
    kind = kind or ("wall" if top else "point" if len(points) == 1 else "line")
    geometry = {"kind": kind, "points": [list(point) for point in points], "height": height}
    geometry |= {key: value for key, value in (("top", top), ("ground", ground)) if value is not None}
    emission = {"kind": "power", "octaves": OCTAVES}
    return {"id": id, "role": "planned", "geometry": geometry, "day": emission, "night": emission, **fields}


def rectangle(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north]]


def building(footprint, height=10, id="G", **fields):
    return {"id": id, "footprint": footprint, "height": height, **fields}


def barrier(line, height=5, id="W", **fields):
    return {"id": id, "line": line, "height": height, **fields}


def scene(sources, points, settings=None, **content):
    """`points` are the receivers' x, y and height."""
    receivers = [receiver(f"IO{n + 1}", x, y, height=height) for n, (x, y, height) in enumerate(points)]
    return project_data(sources=sources, receivers=receivers, settings=settings or {}, **content)


def transfer(data):
    site = Site(parse_project(data))
    return source_transfer(site, site.sources, site.receivers)


def levels(data):
    """(receiver, source), for sources with `OCTAVES`."""
    return transfer(data).levels(np.array(OCTAVES))


def level(sources, point, settings=None, **content):
    """The sum of the sources at one receiver."""
    return 10 * math.log10((10 ** (levels(scene(sources, [point], settings, **content)) / 10)).sum())


def random_obstacles(rng, buildings, barriers, extent=45):
    """Convex, L-shaped and U-shaped buildings and bent barriers that keep clear of one another."""
    outlines = [
        rectangle(0, 0, 1, 1),
        [[0, 0], [1, 0], [1, 0.45], [0.4, 0.45], [0.4, 1], [0, 1]],
        [[0, 0], [1, 0], [1, 1], [0.75, 1], [0.75, 0.3], [0.25, 0.3], [0.25, 0.9], [0, 0.9]],
    ]
    content, taken = {"buildings": [], "barriers": []}, shapely.Polygon()
    while len(content["barriers"]) < barriers or len(content["buildings"]) < buildings:
        is_building = len(content["buildings"]) < buildings
        outline = (
            outlines[rng.integers(3)]
            if is_building
            else [[0, 0], [0.5, 0.5], [rng.uniform(0.5, 1), rng.uniform(0, 1)]]
        )
        xy = (np.array(outline) - 0.5) * rng.uniform(10, 28, 2) @ _rotation(rng.uniform(0, 7))
        xy += rng.uniform(-extent, extent, 2)
        shape = shapely.Polygon(xy) if is_building else shapely.LineString(xy)
        if not shapely.dwithin(shape, taken, 1):
            taken |= shape
            fields = {"id": f"H{sum(map(len, content.values()))}", "reflection_loss": rng.uniform(0, 3)}
            if is_building:
                content["buildings"].append(building(xy.tolist(), rng.uniform(3, 14), **fields))
            else:
                content["barriers"].append(barrier(xy.tolist(), rng.uniform(2, 8), **fields))
    return content, taken


def random_places(rng, taken, count, extent=60, heights=(0.5, 9)):
    """x, y and height in the open."""
    places = []
    while len(places) < count:
        xy = rng.uniform(-extent, extent, 2)
        if not shapely.dwithin(taken, shapely.Point(xy), 0.2) and all(
            math.dist(xy, p[:2]) > 2 for p in places
        ):
            places.append((*xy.tolist(), rng.uniform(*heights)))
    return places


def random_scene(seed, settings=None, receivers=6):
    """A point, a line, a concave area and a wall among buildings and barriers."""
    rng = np.random.default_rng(seed)
    content, taken = random_obstacles(rng, buildings=3, barriers=1)
    shapes = {
        "point": [[0, 0]],
        "line": [[0, 0], [25, 3], [30, 22]],
        "area": [[0, 0], [20, 0], [20, 8], [8, 8], [8, 16], [0, 16]],
        "wall": [[0, 0], [18, 0]],
    }
    sources = []
    for kind, outline in shapes.items():
        while True:
            xy = np.array(outline) @ _rotation(rng.uniform(0, 7)) + rng.uniform(-50, 50, 2)
            if not (shape := shapely.MultiPoint(xy).convex_hull).dwithin(taken, 1):
                break
        taken |= shape.buffer(1)
        sources.append(source(xy.tolist(), 1, kind, kind, top=9 if kind == "wall" else None))
    return scene(
        sources, random_places(rng, taken, receivers, extent=80, heights=(2, 9)), settings, **content
    )


def moved(data, angle=0.0, mirrored=False, shift=(0, 0)):
    """The scene mirrored in the x axis, turned anticlockwise by `angle` radians, and shifted."""
    matrix = np.diag([1, -1 if mirrored else 1]) @ _rotation(angle)

    def move(value):
        if isinstance(value, list):
            return [move(item) for item in value]
        if not isinstance(value, dict):
            return value
        value = {key: move(item) for key, item in value.items()}
        for key in value.keys() & {"points", "footprint", "line", "polygon"}:
            points = np.array(value[key], dtype=float)
            points[:, :2] = points[:, :2] @ matrix + shift
            value[key] = points.tolist()
        if "x" in value:
            value["x"], value["y"] = (np.array([value["x"], value["y"]]) @ matrix + shift).tolist()
        return value

    return move(data)


def _rotation(angle):
    return np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
