"""What stands on a roof, a berm, and a wall in steps, as plain heights."""

from collections.abc import Iterator
from itertools import groupby

from calc.project import Barrier, Building, Project, Source

NO_REFLECTION = 200.0
"""A berm's slopes send the sound upwards, dB."""


def carriers(project: Project) -> dict[str, Building]:
    """The buildings that something stands on, by id."""
    named = {item.on for items in (project.sources, project.barriers) for item in items if item.on}
    return {building.id: building for building in project.buildings if building.id in named} if named else {}


def above_ground(source: Source, roofs: dict[str, Building]) -> Source:
    """With heights that count from the ground of the building that it stands on."""
    if source.on is None:
        return source
    building, geometry = roofs[source.on], source.geometry
    heights = {
        "ground": building.ground,
        "height": building.height + geometry.height,
        "top": geometry.top and building.height + geometry.top,
    }
    return source.model_copy(update={"geometry": geometry.model_copy(update=heights)})


def stretches(barrier: Barrier) -> Iterator[Barrier]:
    """Plain barriers of one height each; none if it is switched off."""
    if not barrier.enabled:
        return
    if barrier.kind == "berm":
        barrier = barrier.model_copy(update={"reflection_loss": NO_REFLECTION})
    if barrier.heights is None:
        yield barrier
        return
    first = 0
    for height, run in groupby(barrier.heights):
        last = first + len(list(run))
        line = barrier.line[first : last + 1]
        if height and len(set(line)) > 1:
            yield barrier.model_copy(update={"line": line, "height": height, "heights": None})
        first = last
