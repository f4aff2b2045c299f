"""A building's roof faces, sorted into the roofs that stand at different levels."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

GRID = 0.001
SAME_LEVEL = 1.0
"""Roofs whose mean levels lie within so many metres become one."""
_TOUCHING = 0.05
_LEAST_OWN_AREA = 4.0
_DORMER_SHARE = 0.25
_MOST_FACES = 2_000


@dataclass
class RoofFace:
    plan: BaseGeometry
    level: float
    """The mean one."""
    low: float
    high: float


@dataclass
class RoofPart:
    faces: list[RoofFace]

    @property
    def area(self) -> float:
        return float(sum(face.plan.area for face in self.faces))

    @property
    def level(self) -> float:
        return sum(face.level * face.plan.area for face in self.faces) / self.area

    @property
    def eaves(self) -> float:
        return min(face.low for face in self.faces)

    @property
    def ridge(self) -> float:
        return max(face.high for face in self.faces)

    @property
    def plan(self) -> BaseGeometry:
        return shapely.union_all([face.plan for face in self.faces], grid_size=GRID)


def roof_parts(faces: list[RoofFace]) -> list[RoofPart]:
    """The largest first. A wing of 3 m beside one of 13 m must not screen like a block of 8 m."""
    faces = _seen_from_above(faces)
    if len(faces) < 2 or len(faces) > _MOST_FACES:
        return [RoofPart(faces)] if faces else []
    plans = [face.plan for face in faces]
    touching = shapely.STRtree(plans).query(plans, predicate="dwithin", distance=_TOUCHING)
    pairs = [(a, b) for a, b in touching.T.tolist() if a < b and _share_an_edge(plans[a], plans[b])]
    parts = [RoofPart([face]) for face in faces]

    def join(a: int, b: int) -> None:
        kept, gone = parts[a], parts[b]
        if kept is not gone:
            kept.faces += gone.faces
            parts[:] = [kept if part is gone else part for part in parts]

    for a, b in pairs:
        if _are_slopes_of_one_roof(faces[a], faces[b]):
            join(a, b)
    # By the levels from before the merging, so that a flight of low steps does not become one roof.
    levels = {id(face): part.level for part in parts for face in part.faces}
    pairs.sort(key=lambda pair: abs(parts[pair[0]].level - parts[pair[1]].level))
    for a, b in pairs:
        if np.ptp([levels[id(face)] for face in (*parts[a].faces, *parts[b].faces)]) <= SAME_LEVEL:
            join(a, b)
    for a, b in pairs:
        small, large = sorted((parts[a], parts[b]), key=lambda part: part.area)
        is_dormer = small.area < _DORMER_SHARE * large.area and large.eaves < small.level < large.ridge
        if small.area < _LEAST_OWN_AREA or is_dormer:
            join(a, b)
    return sorted({id(part): part for part in parts}.values(), key=lambda part: -part.area)


def _seen_from_above(faces: list[RoofFace]) -> list[RoofFace]:
    """Without what lies under another face, such as a ceiling or a floor further up the slope."""
    plans = [face.plan for face in faces]
    tree, visible = shapely.STRtree(plans), []
    for index, face in enumerate(faces):
        over = [plans[i] for i in tree.query(face.plan) if (faces[i].level, i) > (face.level, index)]
        hidden = [plan for plan in over if shapely.intersection(plan, face.plan, grid_size=GRID).area > 0.01]
        plan = (
            shapely.difference(face.plan, shapely.union_all(hidden), grid_size=GRID) if hidden else face.plan
        )
        if plan.area > 0.01:
            visible.append(RoofFace(plan, face.level, face.low, face.high))
    return visible


def _share_an_edge(first: BaseGeometry, second: BaseGeometry) -> bool:
    return bool(first.buffer(_TOUCHING, join_style="mitre").intersection(second).area > 0.25 * _TOUCHING)


def _are_slopes_of_one_roof(first: RoofFace, second: RoofFace) -> bool:
    """They meet at a ridge or a hip. A lean-to that goes on from the eaves is a roof of its own."""
    rises = first.high - first.low, second.high - second.low
    overlap = min(first.high, second.high) - max(first.low, second.low)
    return (
        min(rises) > _TOUCHING and overlap > 0.3 * max(rises) and abs(first.high - second.high) < SAME_LEVEL
    )
