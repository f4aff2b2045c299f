"""Findings on what stands at a wall or in a building. A ground that is not given is taken as shared."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import shapely

from calc.assessment.doubts.finding import Finding, warning
from calc.basics.german import number, plain
from calc.geometry.footprints import Footprints, plan_shape
from calc.geometry.mounting import above_ground, carriers, stretches
from calc.geometry.walls import Wall, walls_of
from calc.project import ROLES_OF_LOAD, Barrier, Building, Project, Receiver, Source
from calc.project.emissions import InteriorEmission
from calc.propagation.reflection import OWN_WALL

NEAR_A_SOURCE = 5.0
"""A solid-angle index is taken to be meant for a wall up to this far away, m."""
NEAR_A_RECEIVER = 2.0
_PER_WALL = 3.0
_ABSORBING = 4.0
"""A wall with this reflection loss adds under 1.5 dB."""
_BURIED_SHARE = 0.25
_STATIONS = 9


class _Face(NamedTuple):
    owner: Building | Barrier
    wall: Wall
    distance: float


def wall_findings(project: Project) -> Iterator[Finding]:
    surroundings = _Surroundings(project)
    for source in project.sources:
        if source.role in ROLES_OF_LOAD["total"]:
            yield from _reflection(surroundings, above_ground(source, surroundings.roofs))
    if project.settings.reflection_order:
        for receiver in project.receivers:
            yield from _own_facade(surroundings, receiver)
    for barrier in project.barriers:
        yield from _buried(surroundings, barrier)


def _step(ground: float | None, other: float | None) -> float:
    return 0.0 if ground is None or other is None else ground - other


class _Surroundings:
    def __init__(self, project: Project) -> None:
        self.reflects = bool(project.settings.reflection_order)
        self.footprints, self.roofs = Footprints(project.buildings), carriers(project)
        self._screens = [part for barrier in project.barriers for part in stretches(barrier)]
        self._screen_tree = shapely.STRtree([shapely.LineString(screen.line) for screen in self._screens])

    def top_of(self, item: Building | Barrier, ground: float | None) -> float:
        """Above `ground`. NaN where only the terrain could tell."""
        if isinstance(item, Barrier) and item.tops is not None:
            base = item.ground if ground is None else ground
            return math.nan if base is None else max(item.tops) - base
        if isinstance(item, Barrier) and item.on:
            return self.top_of(self.roofs[item.on], ground) + (item.height or 0)
        return (item.height or 0) + _step(item.ground, ground)

    def faces(
        self, xy: tuple[float, float], ground: float | None, height: float, reach: float
    ) -> list[_Face]:
        """The walls that a point stands in front of, the nearest first."""
        point = shapely.Point(xy)
        owners: list[Building | Barrier] = [
            *(self.footprints.buildings[index] for index in self.footprints.near(point, reach)),
            *(self._screens[index] for index in self._screen_tree.query(point, "dwithin", reach)),
        ]
        faces = []
        for owner in owners:
            is_under_it = isinstance(owner, Barrier) and owner.on and height < self.roofs[owner.on].height
            if is_under_it or not self.top_of(owner, ground) > height:
                continue
            for wall in walls_of(owner) if isinstance(owner, Building) else _sides(owner):
                along = wall.along(xy)
                (x, y), (nx, ny) = wall.point(along), wall.normal
                in_front = (xy[0] - x) * nx + (xy[1] - y) * ny
                is_beside_it = math.dist(xy, (x, y)) > abs(in_front) + 0.01
                if not is_beside_it and -0.15 <= in_front <= reach:
                    faces.append(_Face(owner, wall, in_front))
        return sorted(faces, key=lambda face: face.distance)


def _sides(barrier: Barrier) -> Iterator[Wall]:
    for start, end in pairwise(barrier.line):
        if start != end:
            yield from (Wall(0, start, end, side) for side in (True, False))


def _name(owner: Building | Barrier) -> str:
    return f"einer Wand des Gebäudes {owner.id}" if isinstance(owner, Building) else f"dem Schirm {owner.id}"


def _loss(owner: Building | Barrier) -> float:
    loss = owner.reflection_loss
    return loss[3] if isinstance(loss, tuple) else loss


def _stations(source: Source) -> list[tuple[float, float]]:
    geometry, shape = source.geometry, plan_shape(source.geometry)
    if geometry.kind in ("point", "area"):
        return [shape.point_on_surface().coords[0]]
    return [shape.interpolate((n + 0.5) / _STATIONS, normalized=True).coords[0] for n in range(_STATIONS)]


def _walls_touched(faces: list[_Face]) -> int:
    """None, one, or the two of a corner."""
    own = [face.wall.normal for face in faces if face.distance <= OWN_WALL]
    is_corner = any(abs(nx * own[0][0] + ny * own[0][1]) < 0.7 for nx, ny in own)
    return 2 if is_corner else min(len(own), 1)


def _reflection(surroundings: _Surroundings, source: Source) -> Iterator[Finding]:
    geometry = source.geometry
    seen = [
        surroundings.faces(xy, geometry.ground, geometry.height, NEAR_A_SOURCE) for xy in _stations(source)
    ]
    hard = sorted(([f for f in faces if _loss(f.owner) < _ABSORBING] for faces in seen), key=_walls_touched)
    usual = hard[len(hard) // 2]
    due = _PER_WALL * _walls_touched(usual)
    forwards = max(source.directivity.gains[0][1], 0) if source.directivity else 0
    name = f"Schallquelle {source.id}"
    if source.d_omega + forwards < due - 1:
        corner = ", in einer Ecke" if due > _PER_WALL else ""
        message = (
            f"{name}: Sie liegt höchstens 0,5 m vor {_name(usual[0].owner)}{corner}. So nah wird keine "
            f"Reflexion berechnet; dafür steht das Raumwinkelmaß. Angesetzt sind {plain(source.d_omega)} dB "
            f"statt {plain(due)} dB, die Quelle ist also zu leise."
        )
        finding = warning("wall-reflection", source.id, message)
        # Published reports differ on whether a building's own wall or gate gets the index.
        is_envelope = isinstance(source.day or source.night, InteriorEmission)
        yield (
            finding
            if is_envelope
            else finding.reserving(("sources", source.id, "d_omega"), source.d_omega, due)
        )
        return
    mirrors = [face for face in usual if face.distance > OWN_WALL]
    if surroundings.reflects and mirrors and source.d_omega > due + 1:
        message = (
            f"{name}: Sie liegt {number(mirrors[0].distance, 2)} m vor {_name(mirrors[0].owner)}. Die "
            f"Reflexion dort wird berechnet und zählt mit dem Raumwinkelmaß von {plain(source.d_omega)} dB "
            "doppelt. Das Raumwinkelmaß gilt nur bis 0,5 m Abstand."
        )
        yield warning("wall-reflection", source.id, message)


def _own_facade(surroundings: _Surroundings, receiver: Receiver) -> Iterator[Finding]:
    if receiver.polygon:
        return
    faces = surroundings.faces((receiver.x, receiver.y), receiver.ground, receiver.height, NEAR_A_RECEIVER)
    nearest = next((face for face in faces if isinstance(face.owner, Building)), None)
    if nearest and nearest.distance > OWN_WALL:
        message = (
            f"Immissionsort {receiver.id}: Er liegt {number(nearest.distance, 2)} m vor "
            f"{_name(nearest.owner)} und erhält deren Reflexion, bis zu 2,5 dB. Vor dem geöffneten Fenster "
            "(Nr. A.1.3 TA Lärm) liegt er bei 0,5 m Abstand; dort reflektiert die eigene Fassade nicht."
        )
        yield warning("own-facade", receiver.id, message)


def _buried(surroundings: _Surroundings, barrier: Barrier) -> Iterator[Finding]:
    footprints, length = surroundings.footprints, shapely.LineString(barrier.line).length
    inside: dict[str, float] = {}
    for part in stretches(barrier):
        line = shapely.LineString(part.line)
        for index in footprints.near(line, 0.01):
            building = footprints.buildings[index]
            if surroundings.top_of(part, building.ground) <= building.height:
                covered = line.intersection(footprints.shapes[index].buffer(0.01)).length
                inside[building.id] = inside.get(building.id, 0) + covered
    if (share := min(sum(inside.values()) / length, 1)) >= _BURIED_SHARE:
        most = max(inside, key=lambda name: inside[name])
        message = (
            f"Schirm {barrier.id}: Er liegt zu {number(100 * share, 0)} % im Gebäude {most}, unter dessen "
            "Dach, und schirmt dort nichts ab. Soll er auf dem Dach stehen, geben Sie das Gebäude unter "
            "„Steht auf“ an; dann zählt seine Höhe ab dem Dach."
        )
        yield warning("barrier-buried", barrier.id, message)
