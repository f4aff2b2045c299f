"""Outlines enclose an area and do not cross themselves. They may touch themselves and repeat vertices."""

from collections.abc import Iterator

import shapely

from calc.basics.errors import Problem
from calc.geometry.footprints import filled
from calc.geometry.shape import Outline, signed_area
from calc.project import Project

LEAST_AREA = 1e-4
# Rounded coordinates can twist a corner by a hair.
_RING_NAMES = {"footprint": "Der Grundriss", "courtyards": "Ein Innenhof"}
_TWIST = 0.01


def outline_problems(project: Project) -> Iterator[Problem]:
    outlines = list(_outlines(project))
    shapes = filled([ring for ring, *_ in outlines])
    for (ring, name, *owner), area in zip(outlines, shapely.area(shapes), strict=True):
        # Where an outline crosses itself, parts of it count negative or twice.
        if abs(area - abs(signed_area(ring))) > _TWIST:
            yield Problem(f"{name} überschneidet sich selbst.", *owner)
        elif area < LEAST_AREA:
            yield Problem(f"{name} umschließt keine Fläche: Die Punkte liegen auf einer Linie.", *owner)
    for building in project.buildings:
        if building.courtyards:
            outer, *yards = filled([building.footprint, *building.courtyards])
            if any(yard.difference(outer).area > _TWIST for yard in yards):
                message = "Ein Innenhof (courtyards) ragt über den Grundriss hinaus."
                yield Problem(message, "buildings", building.id, "courtyards")
            elif outer.area >= LEAST_AREA > outer.difference(shapely.union_all(yards)).area:
                message = "Die Innenhöfe (courtyards) füllen den ganzen Grundriss aus."
                yield Problem(message, "buildings", building.id, "courtyards")


def _outlines(project: Project) -> Iterator[tuple[Outline, str, str, str, str]]:
    for collection, item in project.placed_objects():
        for key, ring in item.rings():
            name = f"{_RING_NAMES.get(key, 'Der Umriss')} ({key.rpartition('.')[2]})"
            yield ring, name, collection, item.id, key
