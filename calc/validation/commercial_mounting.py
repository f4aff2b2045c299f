"""What is said to stand on a building does so."""

from collections.abc import Iterator

import shapely

from calc.basics.errors import Problem
from calc.geometry.footprints import Footprints, plan_shape
from calc.geometry.mounting import carriers
from calc.project import Project

OVERHANG = 1.0
"""By this many metres a source or screen may reach past the edge of its roof."""


def mounting_problems(project: Project) -> Iterator[Problem]:
    roofs = carriers(project)
    mounted = [
        *(("sources", s.id, s.on, plan_shape(s.geometry)) for s in project.sources if s.on),
        *(("barriers", b.id, b.on, shapely.LineString(b.line)) for b in project.barriers if b.on),
    ]
    for collection, subject, on, shape in mounted:
        if on not in roofs:
            yield Problem(f"Das Gebäude (on) „{on}“ gibt es im Projekt nicht.", collection, subject, "on")
        elif not Footprints([roofs[on]]).shapes[0].buffer(OVERHANG).covers(shape):
            message = (
                f"Die Lage ist nicht auf dem Dach des Gebäudes „{on}“. Ändern Sie die Lage, oder entfernen "
                "Sie die Angabe „Steht auf“ (on)."
            )
            yield Problem(message, collection, subject, "on")
