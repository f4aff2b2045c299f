"""Levels all round the houses, floor by floor."""

import math
from collections.abc import Iterator
from pathlib import Path

import shapely

from calc.basics.errors import InputError
from calc.basics.levels import Progress
from calc.engine import calculate, require_assessable
from calc.geometry.crs import scale_factor
from calc.geometry.footprints import Footprints, plan_shape
from calc.geometry.walls import FACADE_DISTANCE, FLOOR_HEIGHT, WINDOW_HEIGHT, walls_of
from calc.project import PERIODS, Building, Period, Project, Receiver
from calc.result import ResultModel
from calc.site import Site

SPACING = 5.0
MAX_POINTS = 1200
_AT_A_FACADE = 0.6
_LEAST_WALL = 2.0
_CLEAR_OF_SOURCES = 1.0


class FacadeLevel(ResultModel):
    building: str
    x: float
    y: float
    z: float
    """Above sea level."""
    floor: int
    """0 is the ground floor."""
    receiver: str
    """The nearest one, whose area and limits it takes."""
    levels: dict[Period, float | None]
    """The total load, with rest periods and uncertainty."""
    exceeds: dict[Period, bool]
    """The rated total load is above the limit."""


class FacadeLevels(ResultModel):
    points: list[FacadeLevel]
    left_out: int
    """Houses, the furthest from the sources, for which `MAX_POINTS` left no room."""


def facade_levels(
    project: Project, base_dir: Path | None = None, progress: Progress | None = None
) -> FacadeLevels:
    """At the buildings that are marked as `residential` or have a receiver at a wall."""
    require_assessable(project)
    footprints = Footprints(project.buildings)
    sources = shapely.GeometryCollection([plan_shape(s.geometry) for s in Site(project).sources])
    houses = sorted(
        _houses(project, footprints), key=lambda n: (shapely.distance(footprints.shapes[n], sources), n)
    )
    windows: list[tuple[str, int, Receiver]] = []
    done = 0
    for index in houses:
        own = list(_windows(project, footprints, project.buildings[index], sources))
        if windows and len(windows) + len(own) > MAX_POINTS:
            break
        windows, done = windows + own[:MAX_POINTS], done + 1
    if not windows:
        raise InputError(
            "Kein Gebäude ist als Wohnhaus markiert oder hat einen Immissionsort an der Fassade."
        )
    receivers = tuple(
        r.model_copy(update={"id": f"{house} ({n})"}) for n, (house, _, r) in enumerate(windows)
    )
    asked = project.model_copy(update={"receivers": receivers, "path_profiles": (), "public_roads": ()})
    asked = asked.model_copy(
        update={"sources": tuple(s.model_copy(update={"lwa_max": None}) for s in asked.sources)}
    )
    result = calculate(asked, base_dir, paths=False, survey=False, progress=progress)
    points = [
        FacadeLevel(
            building=house,
            x=window.x,
            y=window.y,
            z=found.periods["night"].position.ground + window.height,
            floor=floor,
            receiver=window.id,
            levels={period: found.periods[period].upper("total") for period in PERIODS},
            exceeds={period: found.periods[period].verdict != "complies" for period in PERIODS},
        )
        for (house, floor, window), found in zip(windows, result.receivers, strict=True)
    ]
    return FacadeLevels(points=points, left_out=len(houses) - done)


def _houses(project: Project, footprints: Footprints) -> set[int]:
    marked = {index for index, building in enumerate(project.buildings) if building.residential}
    places = (shapely.Point(r.x, r.y) for r in project.receivers if r.polygon is None)
    return marked.union(*(footprints.near(place, _AT_A_FACADE) for place in places))


def _windows(
    project: Project, footprints: Footprints, building: Building, sources: shapely.Geometry
) -> Iterator[tuple[str, int, Receiver]]:
    corner = building.footprint[0]
    outline, scale = shapely.Polygon(building.footprint), scale_factor(project.crs, *corner)
    nearest = min(project.receivers, key=lambda r: outline.distance(shapely.Point(r.x, r.y)))
    floors = range(max(math.ceil((building.height - WINDOW_HEIGHT) / FLOOR_HEIGHT), 0))
    for wall in walls_of(building):
        count = math.ceil(wall.length / SPACING) if wall.length >= _LEAST_WALL else 0
        for part in range(count):
            x, y = wall.point((part + 0.5) * wall.length / count, FACADE_DISTANCE * scale)
            point = shapely.Point(x, y)
            if sources.distance(point) < _CLEAR_OF_SOURCES:
                continue
            covered = max((footprints.buildings[n].height for n in footprints.near(point, 0.1)), default=0)
            for floor in floors:
                if (height := WINDOW_HEIGHT + floor * FLOOR_HEIGHT) > covered:
                    place = {"x": x, "y": y, "height": height, "ground": building.ground, "polygon": None}
                    yield building.id, floor, nearest.model_copy(update=place)
