"""A building's surfaces in three dimensions as the flat-roofed blocks that screening works with."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from calc.basics.levels import Array
from noiseapp.fileio.reading import Roof
from noiseapp.fileio.roofs import GRID, RoofFace, roof_parts

Face = Sequence[Array]
"""Rings (n, 3), the outer one first."""
_LEAST_AREA = 0.01
_LEAST_HEIGHT = 0.05
_HAIRLINE = 0.05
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
    storeys: float | None = None
    left_out: str | None = None
    """Why it is no obstacle."""
    is_part: bool = False
    """It lies within another block, and says only how that one differs here."""
    is_repaired: bool = False


def polygons_of(geometry: object) -> list[shapely.Polygon]:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if part.geom_type == "Polygon" and not part.is_empty]


def areas_of(geometry: object) -> list[shapely.Polygon]:
    """Its polygons that are more than slivers, without slits and surplus corners."""
    areas = (polygon for polygon in polygons_of(geometry) if polygon.area > _LEAST_AREA)
    return [
        shapely.Polygon(area.exterior, [r for r in area.interiors if shapely.Polygon(r).area > 1]).simplify(
            2 * GRID
        )
        for area in areas
    ]


def repaired(polygons: Sequence[shapely.Polygon]) -> list[shapely.Polygon]:
    """What the outlines enclose, also where one crosses itself."""
    valid = (
        p if p.is_valid else shapely.make_valid(p, method="structure", keep_collapsed=False) for p in polygons
    )
    return [polygon for each in valid for polygon in polygons_of(each)]


def plan_of(faces: Sequence[Face]) -> shapely.Geometry:
    outlines = [shapely.Polygon(face[0][:, :2], [ring[:, :2] for ring in face[1:]]) for face in faces]
    return shapely.union_all(repaired(outlines), grid_size=GRID)


def solid_blocks(place: str, id: str, faces: Sequence[Face], roof: Roof) -> list[Block]:
    """A block for each level of the roof, on the faces' lowest point. A single level gives no height."""
    levels = np.concatenate([face[0][:, 2] for face in faces])
    ground, ridge = float(levels.min()), float(levels.max())
    lying = [
        RoofFace(plan_of([face]), level, float(face[0][:, 2].min()), float(face[0][:, 2].max()))
        for face in faces
        if (level := _mean_level(face[0])) is not None
    ]
    parts = roof_parts([face for face in lying if face.level > ground + _LEAST_HEIGHT])
    if not parts:
        plan = areas_of(shapely.union_all([face.plan for face in lying], grid_size=GRID))
        height = round(ridge - ground, 3) if ridge - ground > _LEAST_HEIGHT else None
        return [Block(place, id, plan, round(ground, 3), height)]
    blocks = []
    for part in parts:
        eaves = part.eaves if part.eaves > ground + _LEAST_HEIGHT else part.level
        top = {"mean": part.level, "ridge": part.ridge, "eaves": eaves}[roof]
        is_pitched = part.ridge - part.eaves > _LEAST_HEIGHT
        blocks.append(
            Block(place, id, areas_of(part.plan), round(ground, 3), round(top - ground, 3), is_pitched)
        )
    return blocks


def without(block: Block, cut: shapely.Geometry) -> Block:
    rest = shapely.difference(shapely.union_all(block.plan, grid_size=GRID), cut, grid_size=GRID)
    # Outlines that were meant to coincide leave hairlines, which would screen like walls.
    return replace(block, plan=[area for area in areas_of(rest) if not area.buffer(-_HAIRLINE).is_empty])


def _mean_level(ring: Array) -> float | None:
    """None for a wall."""
    if len(ring) < 3:
        return None
    a, b = ring[1:-1] - ring[0], ring[2:] - ring[0]
    normals = a[:, [1, 2, 0]] * b[:, [2, 0, 1]] - a[:, [2, 0, 1]] * b[:, [1, 2, 0]]
    normal = normals.sum(axis=0)
    if abs(normal[2]) < max(2 * _LEAST_AREA, _STEEPEST_ROOF * float(np.sqrt(normal @ normal))):
        return None
    return float(ring[0, 2] + normals[:, 2] @ (a + b)[:, 2] / 3 / normal[2])


def joined(parts: list[Block]) -> list[Block]:
    """The parts of one building, with those that touch and are equally high made one."""
    blocks: list[Block] = []
    for part in parts:
        for block in blocks[-20:]:
            if _level_with(block, part):
                whole = areas_of(shapely.union_all([*block.plan, *part.plan], grid_size=GRID))
                if len(whole) < len(block.plan) + len(part.plan):
                    block.plan = whole
                    break
        else:
            blocks.append(part)
    return blocks


def _level_with(first: Block, second: Block) -> bool:
    pairs = ((first.ground, second.ground), (first.height, second.height))
    return all(a is not None and b is not None and abs(a - b) < _LEAST_HEIGHT for a, b in pairs)
