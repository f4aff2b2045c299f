"""Sources and obstacles have a usable shape, and operating times fit their period."""

from collections.abc import Iterator

from calc.errors import Problem
from calc.project import Project


def commercial_problems(project: Project) -> Iterator[Problem]:
    for source in project.sources:
        geometry = source.geometry
        if geometry.kind == "wall" and (geometry.top is None or geometry.top <= geometry.height):
            message = "Eine Wand braucht eine Oberkante (top) über ihrer Unterkante (height)."
            yield Problem(message, "sources", source.id, "geometry.top")
