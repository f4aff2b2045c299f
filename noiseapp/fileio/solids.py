"""A building's surfaces in three dimensions as the flat-roofed block that screening works with."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from calc.basics.levels import Array
from noiseapp.fileio.reading import Roof

Face = Sequence[Array]
"""Rings (n, 3), the outer one first."""
_GRID = 0.001
_LEAST_AREA = 0.01
_LEAST_HEIGHT = 0.05
# Steeper than about 80°, a face is a wall that is not quite plumb.
_STEEPEST_ROOF = 0.17


@dataclass
class Block:
    """A building, or a part of one, in its file's coordinates."""

    place: str
    id: str
    plan: list[shapely.Polygon]
    ground: float | None
    height: float | None
    is_pitched: bool = False
    is_canopy: bool = False
    fields: dict[str, object] = field(default_factory=dict)


def polygons_of(geometry: object) -> list[shapely.Polygon]:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if part.geom_type == "Polygon" and not part.is_empty]


def solid_block(place: str, id: str, faces: Sequence[Face], roof: Roof) -> Block:
    """The block on the faces' lowest point. Faces that all lie at one level give no height."""
    lying = [(face, *shadow) for face in faces if (shadow := _shadow(face[0]))]
    shadows = [shapely.Polygon(face[0][:, :2], [ring[:, :2] for ring in face[1:]]) for face, _, _ in lying]
    areas = (
        [polygon for shadow in shapely.make_valid(shadows) for polygon in polygons_of(shadow)]
        if lying
        else []
    )
    plan = [
        _without_slivers(p)
        for p in polygons_of(shapely.union_all(areas, grid_size=_GRID))
        if p.area > _LEAST_AREA
    ]
    levels = np.concatenate([face[0][:, 2] for face in faces])
    ground, ridge = float(levels.min()), float(levels.max())
    # A floor may follow the slope, so what touches the lowest point is no roof, unless nothing else is.
    roofs = [item for item in lying if item[0][0][:, 2].min() > ground + _LEAST_HEIGHT]
    roofs = roofs or [item for item in lying if item[2] > ground + _LEAST_HEIGHT]
    if not roofs:
        return Block(
            place,
            id,
            plan,
            round(ground, 3),
            round(ridge - ground, 3) if ridge - ground > _LEAST_HEIGHT else None,
        )
    eaves = min(float(face[0][:, 2].min()) for face, _, _ in roofs)
    mean = float(np.average([level for _, _, level in roofs], weights=[area for _, area, _ in roofs]))
    top = {"mean": mean, "ridge": ridge, "eaves": eaves if eaves > ground + _LEAST_HEIGHT else mean}[roof]
    return Block(place, id, plan, round(ground, 3), round(top - ground, 3), ridge - eaves > _LEAST_HEIGHT)


def _shadow(ring: Array) -> tuple[float, float] | None:
    """A face's area in plan and its mean level, or None for a wall."""
    if len(ring) < 3:
        return None
    a, b = ring[1:-1] - ring[0], ring[2:] - ring[0]
    normals = a[:, [1, 2, 0]] * b[:, [2, 0, 1]] - a[:, [2, 0, 1]] * b[:, [1, 2, 0]]
    normal = normals.sum(axis=0)
    if abs(normal[2]) < max(2 * _LEAST_AREA, _STEEPEST_ROOF * float(np.sqrt(normal @ normal))):
        return None
    return abs(normal[2]) / 2, ring[0, 2] + float(normals[:, 2] @ (a + b)[:, 2]) / 3 / normal[2]


def _without_slivers(polygon: shapely.Polygon) -> shapely.Polygon:
    """Roof faces that do not quite meet leave slits and surplus corners."""
    courtyards = [ring for ring in polygon.interiors if shapely.Polygon(ring).area > 1]
    return shapely.Polygon(polygon.exterior, courtyards).simplify(2 * _GRID)


def joined(parts: list[Block]) -> list[Block]:
    """The parts of one building, with those that touch and are equally high made one."""
    blocks: list[Block] = []
    for part in parts:
        for block in blocks[-20:]:
            if _level_with(block, part):
                whole = polygons_of(shapely.union_all([*block.plan, *part.plan], grid_size=_GRID))
                if len(whole) < len(block.plan) + len(part.plan):
                    block.plan = [_without_slivers(polygon) for polygon in whole]
                    break
        else:
            blocks.append(part)
    return blocks


def _level_with(first: Block, second: Block) -> bool:
    pairs = ((first.ground, second.ground), (first.height, second.height))
    return all(a is not None and b is not None and abs(a - b) < _LEAST_HEIGHT for a, b in pairs)
