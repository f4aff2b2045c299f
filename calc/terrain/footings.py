"""Where each object stands, and how its ground height compares with the terrain."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from calc.project import Project
from calc.terrain.surface import Terrain

SPRAWLING = ("foliage", "public_roads")
"""One height for a whole wood or road says little about the ground at its far end."""


@dataclass(frozen=True)
class Footing:
    collection: str
    id: str
    points: Sequence[tuple[float, float]]
    ground: float | None
    """As given, above sea level."""

    @property
    def is_compact(self) -> bool:
        return self.collection not in SPRAWLING


def footings(project: Project) -> Iterator[Footing]:
    """Every object that takes a `ground`."""
    for collection, item in project.placed_objects():
        if item.takes_ground:
            yield Footing(collection, item.id, item.outline(), item.given_ground)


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
