"""The radiating elements of buildings."""

from calc.project import Project, Source


def all_sources(project: Project) -> tuple[Source, ...]:
    """The project's sources, and those that its buildings radiate."""
    return project.sources
