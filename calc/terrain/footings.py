"""Where each object stands, and how its ground height compares with the terrain."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from calc.project import Project
from calc.terrain.surface import Terrain


@dataclass(frozen=True)
class Footing:
    collection: str
    id: str
    points: Sequence[tuple[float, float]]
    ground: float | None
    """As given, above sea level."""

    @property
    def is_compact(self) -> bool:
        """One height for a whole wood or road says little about the ground at its far end."""
        return self.collection not in ("foliage", "public_roads")


def footings(project: Project) -> Iterator[Footing]:
    """Every object that takes a `ground`."""
    yield from (Footing("turbines", t.id, [(t.x, t.y)], t.ground) for t in project.turbines)
    yield from (Footing("receivers", r.id, r.polygon or [(r.x, r.y)], r.ground) for r in project.receivers)
    yield from (Footing("sources", s.id, s.geometry.points, s.geometry.ground) for s in project.sources)
    yield from (Footing("buildings", b.id, b.footprint, b.ground) for b in project.buildings)
    yield from (Footing("barriers", b.id, b.line, b.ground) for b in project.barriers if b.tops is None)
    yield from (Footing("foliage", f.id, f.polygon, f.ground) for f in project.foliage)
    yield from (Footing("public_roads", r.id, r.line, r.ground) for r in project.public_roads)


def point_of_site(project: Project) -> tuple[float, float] | None:
    return next((footing.points[0] for footing in footings(project)), None)


def terrain_grounds(project: Project, terrain: Terrain) -> list[tuple[Footing, float | None]]:
    """Each object with the height of a `terrain` over the project's coordinates, or None if it is off it.

    That is the lowest corner for a building, and the mean of the vertices for other outlines.
    """
    standing = list(footings(project))
    if not standing:
        return []
    counts = np.array([len(footing.points) for footing in standing])
    heights = terrain.heights(
        np.array([point for footing in standing for point in footing.points], dtype=float)
    )
    firsts = counts.cumsum() - counts
    is_building = [footing.collection == "buildings" for footing in standing]
    grounds = np.where(
        is_building, np.minimum.reduceat(heights, firsts), np.add.reduceat(heights, firsts) / counts
    )
    return [(f, None if np.isnan(z) else z) for f, z in zip(standing, grounds.tolist(), strict=True)]


def set_grounds(data: dict[str, Any], grounds: dict[tuple[str, str], float | None]) -> None:
    """Write `ground`, by collection and id, into a dumped project. None leaves it to the terrain."""
    for collection in {collection for collection, _ in grounds}:
        for item in data.get(collection, ()):
            if (key := (collection, item["id"])) in grounds:
                (item["geometry"] if collection == "sources" else item)["ground"] = grounds[key]
