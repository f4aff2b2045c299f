"""The radiating elements of buildings. They are derived, never stored, and so follow every edit."""

from collections.abc import Iterator
from itertools import count

from calc.project import Project, Source


class Element(Source):
    """A piece of a building's wall or roof, or an opening in it."""

    building: str
    """Where `geometry` has no ground, its heights count from the ground of this building."""
    opening: str | None = None


def all_sources(project: Project) -> tuple[Source, ...]:
    """The project's sources, and those that its buildings radiate."""
    return (*project.sources, *building_elements(project))


def building_elements(project: Project) -> Iterator[Element]:
    radiating = [(index, b.radiation) for index, b in enumerate(project.buildings) if b.radiation]
    if not radiating:
        return
    from calc.emission.envelope import Envelope
    from calc.emission.radiator import Radiator
    from calc.geometry.footprints import Footprints

    footprints = Footprints(project.buildings)
    taken = {source.id for source in project.sources} | {turbine.id for turbine in project.turbines}
    for index, radiation in radiating:
        for fields in Radiator(Envelope(footprints, index), radiation, project.crs).elements():
            name = fields["id"]
            fields["id"] = next(free for free in _variants(name) if free not in taken)
            taken.add(fields["id"])
            # Made of validated values; an id or height may pass the limits of what can be typed.
            yield Element.model_construct(**fields)


def _variants(name: str) -> Iterator[str]:
    yield name
    yield from (f"{name} ({number})" for number in count(2))
