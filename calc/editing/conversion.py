"""A whole project in another coordinate reference system."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from calc.basics.errors import InputError
from calc.geometry.crs import crs_name, fits, projected_crs
from calc.geometry.transform import transform_points
from calc.project import Project
from calc.project_file import dump_project, parse_project

_DECIMALS = 3
_BEARING_BASE = 100.0
_OUTLINES = {
    "receivers": "polygon",
    "buildings": "footprint",
    "barriers": "line",
    "public_roads": "line",
    "ground_zones": "polygon",
    "foliage": "polygon",
}
_RASTER_NOTE = (
    "Die Datei des Geländemodells bleibt, wie sie ist, und wird beim Rechnen in das neue System umgetastet. "
    "Geländehöhen aus dem Modell können sich dadurch geringfügig ändern."
)

Vertex = list[float]


@dataclass(frozen=True)
class Conversion:
    project: Project
    accuracy: float
    """Of the positions, in metres; 0 within one datum. The objects keep their places among each other."""
    notes: tuple[str, ...]
    """For users: what was done and how well, and what was left as it is."""


def convert_project(project: Project, crs: str) -> Conversion:
    """Every coordinate and bearing of `project` in `crs`, to the millimetre, or InputError.

    Local metres have no place on earth to convert from. They are only declared to be in `crs`.
    """
    projected_crs(crs)
    data = dump_project(project)
    data["crs"] = crs
    if project.crs is None:
        note = f"Die Koordinaten werden nicht umgerechnet, sondern gelten nun als {crs_name(crs)}."
        return Conversion(parse_project(data), 0.0, (note,))

    registered = data.get("review", {}).get("register_units", ())
    placed = [*data.get("turbines", ()), *data.get("receivers", ()), *registered]
    places = [[item["x"], item["y"]] for item in placed]
    directed = [source for source in data.get("sources", ()) if source.get("directivity")]
    bearings = [_bearing_ends(source) for source in directed]
    vertices = [*places, *_vertices(data), *(end for ends in bearings for end in ends)]
    moved = transform_points(np.reshape([vertex[:2] for vertex in vertices], (-1, 2)), project.crs, crs)
    if vertices and not fits(crs, moved.xy).all():
        raise InputError(f"Der Standort liegt zu weit außerhalb des Gebiets von {crs_name(crs)}.")
    for vertex, xy in zip(vertices, moved.xy.round(_DECIMALS).tolist(), strict=True):
        vertex[:2] = xy
    for item, (x, y) in zip(placed, places, strict=True):
        item |= {"x": x, "y": y}
    for source, (start, end) in zip(directed, bearings, strict=True):
        azimuth = math.degrees(math.atan2(end[0] - start[0], end[1] - start[1]))
        source["directivity"]["azimuth"] = round(azimuth, 2) % 360

    notes = [moved.statement] if moved.statement else []
    if project.terrain is not None and project.terrain.file is not None:
        notes.append(_RASTER_NOTE)
    return Conversion(parse_project(data), moved.accuracy, tuple(notes))


def _vertices(data: dict[str, Any]) -> Iterator[Vertex]:
    for collection, key in _OUTLINES.items():
        for item in data.get(collection, ()):
            for ring in (item.get(key, ()), *item.get("courtyards", ())):
                yield from ring
    for source in data.get("sources", ()):
        yield from source["geometry"]["points"]
    yield from data.get("terrain", {}).get("points", ())


def _bearing_ends(source: dict[str, Any]) -> tuple[Vertex, Vertex]:
    """Two points along a source's main direction. Grid north turns from one system to the next."""
    x, y = source["geometry"]["points"][0]
    azimuth = math.radians(source["directivity"]["azimuth"])
    return [x, y], [x + _BEARING_BASE * math.sin(azimuth), y + _BEARING_BASE * math.cos(azimuth)]
