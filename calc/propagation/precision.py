"""Where the fast calculation stands in for the exact one, and by how much it may be off."""

from calc.project import Project, Source
from calc.site import Site

LOAD_ERROR = 0.05
"""dB, of a receiver's loads and peaks."""
SOURCE_ERROR = 0.1
CELL_ERROR = 0.2
USUAL_CELL_ERROR = 0.1
"""In 95 % of the cells."""
MANY_WALLS = 200
"""From here on, a site is a town."""
_LARGE_TERRAIN = 250_000
"""Cells."""


def is_fast(site: Site) -> bool:
    """For commercial sources at receivers. With few walls, the exact calculation is quick enough."""
    return _may_be_fast(site) and is_town(site.project)


def maps_are_fast(site: Site) -> bool:
    if is_fast(site) or not _may_be_fast(site) or site.terrain is None:
        return is_fast(site)
    from calc.terrain.grid import GridTerrain

    return isinstance(site.terrain, GridTerrain) and site.terrain.values.size >= _LARGE_TERRAIN


def error_of(site: Site, source: Source) -> float:
    """dB, with room for the faint sources. Of a point source only the rays' mean heights are sampled."""
    if source.geometry.kind != "point":
        return 1.5 * SOURCE_ERROR
    samples_heights = site.settings.source_method == "alternative" and site.project.terrain is not None
    return LOAD_ERROR if samples_heights else 0.001


def is_town(project: Project) -> bool:
    corners = sum(len(b.footprint) for b in project.buildings) + sum(len(b.line) for b in project.barriers)
    return corners >= MANY_WALLS


def _may_be_fast(site: Site) -> bool:
    terrain = site.project.terrain
    return site.settings.precision == "fast" and (terrain is None or terrain.points is None)
