"""A whole project in another coordinate reference system."""

import math
from dataclasses import dataclass

import numpy as np

from calc.basics.errors import InputError
from calc.geometry.crs import crs_name, fits, projected_crs
from calc.geometry.transform import transform_points
from calc.project import Project, Source
from calc.project.placed import XY
from calc.project.sources import Directivity
from calc.project_file import dump_project, parse_project

_DECIMALS = 3
_BEARING_BASE = 100.0
_RASTER_NOTE = (
    "Die Datei des Geländemodells bleibt, wie sie ist, und wird beim Rechnen in das neue System umgetastet. "
    "Geländehöhen aus dem Modell können sich dadurch geringfügig ändern."
)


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
    if project.crs is None:
        note = f"Die Koordinaten werden nicht umgerechnet, sondern gelten nun als {crs_name(crs)}."
        return Conversion(parse_project(dump_project(project) | {"crs": crs}), 0.0, (note,))

    bearings = {
        row: _bearing_ends(s, s.directivity) for row, s in enumerate(project.sources) if s.directivity
    }
    points = [*project.plan_points(), *(end for ends in bearings.values() for end in ends)]
    moved = transform_points(np.reshape(points, (-1, 2)), project.crs, crs)
    if points and not fits(crs, moved.xy).all():
        raise InputError(f"Der Standort liegt zu weit außerhalb des Gebiets von {crs_name(crs)}.")
    places = {point: (x, y) for point, (x, y) in zip(points, moved.xy.round(_DECIMALS).tolist(), strict=True)}
    data = dump_project(project.moved(places.__getitem__))
    data["crs"] = crs
    for row, ends in bearings.items():
        start, end = (places[point] for point in ends)
        azimuth = math.degrees(math.atan2(end[0] - start[0], end[1] - start[1]))
        data["sources"][row]["directivity"]["azimuth"] = round(azimuth, 2) % 360

    notes = [moved.statement] if moved.statement else []
    if project.terrain is not None and project.terrain.file is not None:
        notes.append(_RASTER_NOTE)
    return Conversion(parse_project(data), moved.accuracy, tuple(notes))


def _bearing_ends(source: Source, directivity: Directivity) -> tuple[XY, XY]:
    """Two points along a source's main direction. Grid north turns from one system to the next."""
    x, y = source.geometry.points[0]
    azimuth = math.radians(directivity.azimuth)
    return (x, y), (x + _BEARING_BASE * math.sin(azimuth), y + _BEARING_BASE * math.cos(azimuth))
