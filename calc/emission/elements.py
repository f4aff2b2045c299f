"""The radiating elements of buildings. They are derived, never stored, and so follow every edit."""

from collections.abc import Iterator
from itertools import count

from calc.emission.clock import by_the_clock, times_for
from calc.emission.events import counted
from calc.geometry.mounting import above_ground, carriers
from calc.project import Building, Project, Source
from calc.project.radiation import Radiation


class Element(Source):
    """A piece of a building's wall or roof, or an opening in it."""

    building: str
    """Where `geometry` has no ground, its heights count from the ground of this building."""
    opening: str | None = None
    is_open: bool = False
    """It is the opening while that stands open."""


def all_sources(project: Project) -> tuple[Source, ...]:
    """The sources as they are calculated: the project's own, and those that its buildings radiate."""
    sources = plain_sources(project)
    if not project.canopies:
        return sources
    from calc.emission.canopies import under_canopies

    return tuple(under_canopies(project.canopies, source) for source in sources)


def plain_sources(project: Project) -> tuple[Source, ...]:
    """`all_sources` but for what canopies add. Heights count from the ground, and times are hours."""
    roofs = carriers(project)
    own = (above_ground(timed(project, source), roofs) for source in project.sources)
    return (*own, *building_elements(project))


def timed(project: Project, source: Source) -> Source:
    """With its times by the clock as hours or events."""
    return counted(by_the_clock(source, times_for(project, source.times, source.group, source.role)))


def timed_radiation(project: Project, building: Building) -> Radiation | None:
    if (radiation := building.radiation) is None:
        return None
    group = radiation.group or building.name or building.id
    return by_the_clock(radiation, times_for(project, radiation.times, group, radiation.role))


def building_elements(project: Project) -> Iterator[Element]:
    radiating = [(n, r) for n, b in enumerate(project.buildings) if (r := timed_radiation(project, b))]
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
