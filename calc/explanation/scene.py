"""The site in three dimensions, with the heights that the calculation uses."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal

import numpy as np
import shapely

from calc.basics.levels import Array
from calc.emission.elements import Element
from calc.geometry.footprints import Footprints, filled
from calc.project import Barrier, Building, Source
from calc.project.placed import XY
from calc.result import ResultModel
from calc.site import Site

XYZ = tuple[float, float, float]
MAX_BUILDINGS = 1500
BERM_SLOPE = 1.5
"""Metres across for each metre of height. It is only drawn."""
_CELLS = 32
_MARGIN = 30.0
_PIECE = 10.0


class Solid(ResultModel):
    kind: Literal["terrain", "building", "barrier", "berm", "canopy", "source"]
    id: str
    faces: list[list[XYZ]]
    """Convex polygons."""


class Mark(ResultModel):
    collection: Literal["sources", "receivers", "turbines"]
    id: str
    points: list[XYZ]
    """One point, or a line."""
    foot: float
    """The ground under the first point."""


class Scene(ResultModel):
    """In the project's coordinates and above sea level."""

    solids: list[Solid]
    marks: list[Mark]
    left_out: int
    """Buildings beyond the sources and receivers, or more than can be drawn."""


def scene_of(site: Site) -> Scene:
    project, heights = site.project, _Heights(site)
    core = [p for item in (*site.turbines, *site.sources, *project.receivers) for p in item.plan_points()]
    points = core or list(project.plan_points())
    if not points:
        return Scene(solids=[], marks=[], left_out=0)
    points += [point for barrier in site.barriers for point in barrier.line]
    box = shapely.MultiPoint(points).envelope.buffer(_MARGIN).envelope
    footprints = Footprints(project.buildings)
    shown = sorted(
        footprints.near(box, 0), key=lambda n: shapely.distance(footprints.shapes[n], box.centroid)
    )[:MAX_BUILDINGS]
    solids = [_building(heights, project.buildings[n], footprints.shapes[n]) for n in shown]
    solids += (_barrier(heights, barrier) for barrier in site.barriers)
    for canopy in project.canopies:
        top = float(heights.under("canopies", canopy.id, canopy.ground, canopy.polygon).min()) + canopy.height
        solids.append(Solid(kind="canopy", id=canopy.id, faces=_flat(filled([canopy.polygon])[0], top)))
    marks = [*_point_marks(site, "turbines"), *_point_marks(site, "receivers")]
    for source in site.sources:
        mark, faces = _source(heights, source)
        if not isinstance(source, Element) or source.on or source.opening:
            solids.append(Solid(kind="source", id=source.id, faces=faces))
            marks.append(mark)
    known = [(*mark.points[0][:2], mark.foot) for mark in marks if mark.collection != "sources"]
    known += [corner for solid in solids if solid.kind == "building" for corner in solid.faces[0][:1]]
    known = known or [(*mark.points[0][:2], mark.foot) for mark in marks]
    bounds = shapely.total_bounds([box, *footprints.shapes[shown]])
    solids.append(_terrain(site, bounds, np.reshape(known, (-1, 3))))
    return Scene(solids=solids, marks=marks, left_out=len(project.buildings) - len(shown))


class _Heights:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.buildings = {building.id: building for building in site.project.buildings}

    def under(self, collection: str, name: str, given: float | None, points: Sequence[XY]) -> Array:
        return self.site.ground_of(collection, name, given, self.site.frame.to_local(points))

    def of_building(self, building: Building) -> float:
        return float(self.under("buildings", building.id, building.ground, building.footprint).min())


def _flat(shape: shapely.Geometry, z: float) -> list[list[XYZ]]:
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(shape))
    return [[(x, y, z) for x, y in triangle.exterior.coords[:3]] for triangle in triangles]


def _band(lower: Sequence[XYZ], upper: Sequence[XYZ]) -> list[list[XYZ]]:
    return [[a, b, d, c] for (a, b), (c, d) in zip(pairwise(lower), pairwise(upper), strict=True)]


def _lifted(points: Sequence[XY], z: Array | float) -> list[XYZ]:
    return [(x, y, float(h)) for (x, y), h in zip(points, np.broadcast_to(z, len(points)), strict=True)]


def _in_pieces(line: Sequence[XY]) -> list[XY]:
    shape = shapely.LineString(line)
    return list(shape.segmentize(max(_PIECE, shape.length / 100)).coords)


def _building(heights: _Heights, building: Building, shape: shapely.Geometry) -> Solid:
    ground, faces = heights.of_building(building), []
    for ring in (building.footprint, *building.courtyards):
        closed = (*ring, ring[0])
        faces += _band(_lifted(closed, ground), _lifted(closed, ground + building.height))
    return Solid(kind="building", id=building.id, faces=faces + _flat(shape, ground + building.height))


def _barrier(heights: _Heights, barrier: Barrier) -> Solid:
    line = list(barrier.line) if barrier.tops else _in_pieces(barrier.line)
    if barrier.tops and barrier.ground is None and heights.site.terrain is None:
        ground = np.full(len(line), min(heights.site.receivers.ground, default=0.0))
    else:
        ground = heights.under("barriers", barrier.id, barrier.ground, line)
    tops = np.array(barrier.tops) if barrier.tops else ground + (barrier.height or 0)
    crest = _lifted(line, tops)
    if barrier.kind == "wall":
        return Solid(kind="barrier", id=barrier.id, faces=_band(_lifted(line, ground), crest))
    along = np.gradient(np.array(line), axis=0)
    across = along[:, ::-1] * (1, -1) / np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    reach = across * (BERM_SLOPE * (tops - ground))[:, None]
    left, right = (_lifted((line + side * reach).tolist(), ground) for side in (1, -1))
    ends = [[left[n], crest[n], right[n]] for n in (0, -1)]
    return Solid(kind="berm", id=barrier.id, faces=[*_band(left, crest), *_band(right, crest), *ends])


def _source(heights: _Heights, source: Source) -> tuple[Mark, list[list[XYZ]]]:
    geometry = source.geometry
    points = list(geometry.points[:1])
    if geometry.kind != "point":
        points = _in_pieces((*geometry.points, *(points if geometry.kind == "area" else ())))
    given = geometry.ground
    if isinstance(source, Element):
        given = heights.of_building(heights.buildings[source.building])
    ground = heights.under("sources", source.id, given, points)
    line, faces = _lifted(points, ground + geometry.height), []
    if geometry.top is not None:
        faces = _band(line, _lifted(points, ground + geometry.top))
    elif geometry.kind == "area":
        for triangle in _flat(filled([geometry.points])[0], 0):
            corners = [corner[:2] for corner in triangle]
            faces.append(
                _lifted(corners, heights.under("sources", source.id, given, corners) + geometry.height)
            )
    return Mark(collection="sources", id=source.id, points=line, foot=float(ground[0])), faces


def _point_marks(site: Site, collection: Literal["turbines", "receivers"]) -> Iterator[Mark]:
    points = site.hubs if collection == "turbines" else site.receivers
    for name, (x, y), z, ground in zip(
        points.ids or (), site.frame.to_grid(points.xy).tolist(), points.z, points.ground, strict=True
    ):
        yield Mark(collection=collection, id=name, points=[(x, y, z)], foot=ground)


def _terrain(site: Site, bounds: Array, known: Array) -> Solid:
    """Without a model, a surface through the typed ground heights `known` (n, 3)."""
    x, y = np.meshgrid(*(np.linspace(bounds[axis], bounds[axis + 2], _CELLS + 1) for axis in (0, 1)))
    xy = np.column_stack([x.ravel(), y.ravel()])
    if site.terrain is not None:
        z = site.terrain.heights(np.ascontiguousarray(site.frame.to_local(xy)))
    elif len(known):
        weights = 1 / (1 + ((xy[:, None] - known[:, :2]) ** 2).sum(axis=2)) ** 2
        z = weights @ known[:, 2] / weights.sum(axis=1)
    else:
        z = np.zeros(len(xy))
    grid = np.column_stack([xy, z]).round(2).reshape(_CELLS + 1, _CELLS + 1, 3)
    cells = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2).reshape(-1, 4, 3)
    return Solid(kind="terrain", id="", faces=cells[~np.isnan(cells).any(axis=(1, 2))].tolist())
