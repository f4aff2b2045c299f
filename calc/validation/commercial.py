"""The rules for sources and obstacles. Those that need shapely load it only where a project needs them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from calc.basics.errors import Problem, raise_if_any
from calc.basics.german import number
from calc.emission.derivation import GEOMETRY_NAMES
from calc.emission.doubts import doubts
from calc.geometry.shape import Outline, path_length
from calc.project import Barrier, Geometry, Project
from calc.validation.commercial_emission import Fault, emission_faults

if TYPE_CHECKING:
    from calc.site import Site
    from calc.validation.commercial_placement import Placement

LEAST_LENGTH = 0.01
_LEAST_POINTS = {"line": 2, "wall": 2, "area": 3}
_NO_LENGTH = "hat die Länge null: Alle Punkte liegen aufeinander."


def commercial_problems(project: Project) -> Iterator[Problem]:
    problems = list(_plain_problems(project))
    if any(ring for _, item in project.placed_objects() for ring in item.rings()):
        from calc.validation.commercial_outlines import outline_problems

        problems += outline_problems(project)
    yield from problems
    if problems:
        return
    if any(item.on for items in (project.sources, project.barriers) for item in items):
        from calc.validation.commercial_mounting import mounting_problems

        if problems := list(mounting_problems(project)):
            yield from problems
            return
    if any(building.radiation for building in project.buildings):
        from calc.validation.commercial_radiation import radiation_problems

        yield from radiation_problems(project)
    if placement := _placement(project, None):
        yield from placement.problems()


def require_placement_on_terrain(site: Site) -> None:
    """Repeat the checks of heights once the terrain has given the grounds that the project leaves out."""
    if site.project.terrain is not None and (placement := _placement(site.project, site)):
        raise_if_any(placement.problems())


def commercial_notes(site: Site) -> Iterator[str]:
    """German remarks on sources that are calculated as given but look wrong."""
    for source in site.sources:
        yield from (str(Problem(doubt.message, "sources", source.id)) for doubt in doubts(source))
    yield from map(str, site.derived(sources_partly_indoors))
    if site.project.canopies:
        from calc.emission.canopies import canopy_over, reflection_gain

        for source in site.sources:
            if canopy := canopy_over(site.project.canopies, source):
                message = (
                    f"Sie liegt unter dem Vordach „{canopy.id}“. Für dessen Reflexion ist ihr Raumwinkelmaß "
                    f"um {number(reflection_gain(canopy))} dB erhöht."
                )
                yield str(Problem(message, "sources", source.id))


def sources_partly_indoors(site: Site) -> list[Problem]:
    placement = _placement(site.project, site) if site.project.sources else None
    return list(placement.partly_indoors()) if placement else []


def _placement(project: Project, site: Site | None) -> Placement | None:
    if not (project.sources or project.buildings or project.barriers):
        return None
    from calc.validation.commercial_placement import Placement

    grounds = [
        *(receiver.ground for receiver in project.receivers),
        *(building.ground for building in project.buildings),
        *(source.given_ground for source in project.sources),
    ]
    is_flat = project.terrain is None and all(ground is None for ground in grounds)

    def ground(given: float | None, outline: Outline) -> float:
        if given is not None or is_flat:
            return given or 0.0
        if site is None or site.terrain is None:
            return math.nan
        return float(np.min(site.terrain.heights(site.frame.to_local(outline))))

    return Placement(project, ground)


def _plain_problems(project: Project) -> Iterator[Problem]:
    for source in project.sources:
        for key, message in _geometry_faults(source.geometry):
            yield Problem(message, "sources", source.id, f"geometry.{key}")
        yield from (Problem(message, "sources", source.id, key) for key, message in emission_faults(source))
    for barrier in project.barriers:
        yield from (
            Problem(message, "barriers", barrier.id, key) for key, message in _barrier_faults(barrier)
        )
    groups = [entry.group or None for entry in project.operating_times]
    for group in dict.fromkeys(group for group in groups if groups.count(group) > 1):
        whose = f"die Gruppe „{group}“" if group else "den ganzen Betrieb"
        yield Problem(f"Für {whose} sind sie doppelt angegeben.", "operating_times", None, "group")
    for road in project.public_roads:
        if path_length(road.line) < LEAST_LENGTH:
            yield Problem(f"Der Verlauf (line) {_NO_LENGTH}", "public_roads", road.id, "line")


def _geometry_faults(geometry: Geometry) -> Iterator[Fault]:
    name, count = GEOMETRY_NAMES[geometry.kind], len(geometry.points)
    if geometry.kind == "point":
        if len(set(geometry.points)) > 1:
            yield "points", f"Eine {name} hat genau einen Punkt (points), angegeben sind {count}."
    elif count < (least := _LEAST_POINTS[geometry.kind]):
        yield "points", f"Eine {name} braucht mindestens {least} Punkte (points), hat aber nur {count}."
    elif geometry.kind != "area" and path_length(geometry.points) < LEAST_LENGTH:
        yield "points", f"Die {name} (points) {_NO_LENGTH}"
    if geometry.kind != "wall" and geometry.top is not None:
        yield "top", f"Eine Oberkante (top) hat nur eine Wandquelle, keine {name}."
    elif geometry.kind == "wall" and (geometry.top or 0) - geometry.height < LEAST_LENGTH:
        yield "top", "Eine Wandquelle braucht eine Oberkante (top) über ihrer Unterkante (height)."


def _barrier_faults(barrier: Barrier) -> Iterator[Fault]:
    if path_length(barrier.line) < LEAST_LENGTH:
        yield "line", f"Der Verlauf (line) {_NO_LENGTH}"
    if barrier.kind == "berm" and barrier.on:
        yield "on", "Ein Wall kann nicht auf einem Gebäude (on) stehen."
    if barrier.heights is not None:
        if barrier.height is not None or barrier.tops is not None:
            yield (
                "heights",
                "Höhen je Abschnitt (heights) ersetzen die Höhe (height) und die Oberkanten (tops).",
            )
        elif len(barrier.heights) != len(barrier.line) - 1:
            counts = f"{len(barrier.line) - 1} Abschnitte, aber {len(barrier.heights)} Werte"
            yield "heights", f"Jeder Abschnitt (line) braucht eine Höhe (heights); es sind {counts}."
    elif barrier.tops is None:
        if barrier.height is None:
            yield "height", "Die Höhe fehlt: Geben Sie sie über Grund (height) oder über NHN (tops) an."
    elif barrier.height is not None:
        yield (
            "height",
            "Geben Sie die Höhe entweder über Grund (height) oder über NHN (tops) an, nicht beides.",
        )
    elif len(barrier.tops) != len(barrier.line):
        counts = f"{len(barrier.line)} Punkte, aber {len(barrier.tops)} Werte"
        yield "tops", f"Jeder Punkt (line) braucht eine Oberkante (tops); es sind {counts}."
