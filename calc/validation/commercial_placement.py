"""Sources and receivers stand in the open and apart, and barriers rise above the ground."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from calc.basics.errors import Problem
from calc.basics.german import number, plain
from calc.geometry.footprints import Footprints, plan_shape
from calc.geometry.mounting import carriers
from calc.geometry.shape import Outline
from calc.project import Geometry, Project

ON_THE_WALL = 0.15
"""Rounded coordinates put things that sit on a wall up to this far inside it."""
NEAREST_TO_A_POINT = 1.0
NEAREST_TO_A_SURFACE = 0.25
MOST_INDOORS = 0.5
"""The share of a line, area or wall that may lie in buildings, as where a lot's area source spans them."""
_NOTABLE_INDOORS = 0.02
_ROUNDING = 0.005

Ground = Callable[[float | None, Outline], float]
"""The lowest ground under an outline, from the one that is given. NaN where it is not known."""


class _Placed(NamedTuple):
    collection: str
    id: str
    geometry: Geometry
    shape: shapely.Geometry
    bottom: float
    top: float


@dataclass
class Placement:
    project: Project
    ground: Ground

    def __post_init__(self) -> None:
        project = self.project
        self._roofs = carriers(project)
        self._sources = [
            self._place("sources", s.id, s.geometry, s.on) for s in project.sources if s.role != "ignored"
        ]
        self._receivers = [
            self._place(
                "receivers",
                r.id,
                Geometry.model_construct(
                    kind="point", points=((r.x, r.y),), ground=r.ground, height=r.height
                ),
            )
            for r in project.receivers
            if r.polygon is None
        ]

    def problems(self) -> Iterator[Problem]:
        for item, building, share in self._indoors():
            if share > MOST_INDOORS:
                yield Problem(_indoors_message(item, building, share), item.collection, item.id, _key(item))
        yield from self._receivers_at_sources()
        yield from self._buried_barriers()

    def notes(self) -> Iterator[str]:
        return map(str, self.partly_indoors())

    def partly_indoors(self) -> Iterator[Problem]:
        for item, building, share in self._indoors():
            if share > _NOTABLE_INDOORS:
                message = (
                    f"Sie liegt zu {number(100 * share, 0)} % im Gebäude „{building}“. "
                    "Dieser Teil wird vom Gebäude abgeschirmt."
                )
                yield Problem(message, item.collection, item.id)

    def _place(self, collection: str, name: str, geometry: Geometry, on: str | None = None) -> _Placed:
        shape = plan_shape(geometry)
        if on is None:
            ground = self.ground(geometry.ground, geometry.points)
        else:
            building = self._roofs[on]
            ground = self.ground(building.ground, building.footprint) + building.height
        top = geometry.height if geometry.top is None else geometry.top
        return _Placed(collection, name, geometry, shape, ground + geometry.height, ground + top)

    def _indoors(self) -> Iterator[tuple[_Placed, str, float]]:
        """What lies below a roof, with the building that holds most of it, and its share that does."""
        buildings = self.project.buildings
        if not buildings:
            return
        footprints = Footprints(buildings)
        for item in (*self._sources, *self._receivers):
            roofs = {
                index: self.ground(buildings[index].ground, buildings[index].footprint)
                + buildings[index].height
                for index in footprints.near(item.shape, ON_THE_WALL)
            }
            above = [index for index, roof in roofs.items() if roof > item.bottom + _ROUNDING]
            if not above:
                continue
            # Together, since the joint between two touching buildings is indoors too.
            inside = item.shape & shapely.union_all(footprints.shapes[above]).buffer(-ON_THE_WALL)
            if not inside.is_empty:
                most = max(above, key=lambda index: _size(inside & footprints.shapes[index], item))
                below_roof = min((roofs[most] - item.bottom) / max(item.top - item.bottom, _ROUNDING), 1)
                yield item, buildings[most].id, below_roof * _size(inside, item) / _size(item.shape, item)

    def _receivers_at_sources(self) -> Iterator[Problem]:
        tree = shapely.STRtree([source.shape for source in self._sources])
        for receiver in self._receivers:
            for index in sorted(tree.query(receiver.shape, predicate="dwithin", distance=NEAREST_TO_A_POINT)):
                source = self._sources[index]
                rise = np.max([source.bottom - receiver.top, receiver.top - source.top, 0])
                least = NEAREST_TO_A_POINT if source.geometry.kind == "point" else NEAREST_TO_A_SURFACE
                if math.hypot(receiver.shape.distance(source.shape), rise) < least - _ROUNDING:
                    message = (
                        f"Er liegt an der Schallquelle „{source.id}“. "
                        f"Der Abstand muss mindestens {plain(least)} m betragen."
                    )
                    yield Problem(message, "receivers", receiver.id, "x")

    def _buried_barriers(self) -> Iterator[Problem]:
        project = self.project
        others = [*(r.ground for r in project.receivers), *(s.given_ground for s in project.sources)]
        lowest = min((g for g in others if g is not None), default=None) if project.terrain is None else None
        for barrier in project.barriers:
            if barrier.tops is None:
                continue
            ground = self.ground(lowest if barrier.ground is None else barrier.ground, barrier.line)
            if max(barrier.tops) <= ground:
                message = (
                    f"Die Oberkanten (tops) liegen nicht über dem Gelände ({number(ground)} m über NHN). "
                    "Sie sind Höhen über NHN; die Höhe über Grund heißt height."
                )
                yield Problem(message, "barriers", barrier.id, "tops")


def _size(shape: shapely.Geometry, item: _Placed) -> float:
    if item.geometry.kind == "point":
        return float(not shape.is_empty)
    return shape.area if item.geometry.kind == "area" else shape.length


def _key(item: _Placed) -> str:
    return "x" if item.collection == "receivers" else "geometry.points"


def _indoors_message(item: _Placed, building: str, share: float) -> str:
    if item.collection == "receivers":
        return f"Er liegt im Gebäude „{building}“, unter dessen Dach. Setzen Sie ihn 0,5 m vor die Fassade."
    part = f"zu {number(100 * share, 0)} % " if share < 0.95 else ""
    return (
        f"Sie liegt {part}im Gebäude „{building}“, unter dessen Dach. Setzen Sie sie vor die Wand "
        "oder auf das Dach (on), oder geben Sie dem Gebäude einen Innenpegel (radiation)."
    )
