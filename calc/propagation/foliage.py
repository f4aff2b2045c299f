"""Attenuation by dense foliage (DIN ISO 9613-2, annex A.1)."""

from collections.abc import Callable

import numpy as np

from calc.basics.levels import Array
from calc.propagation.legs import Legs
from calc.propagation.outlines import Outlines
from calc.propagation.walls import Indices, along
from calc.site import Site

SHORT_PATH = np.array([0, 0, 1, 1, 1, 1, 2, 3.0])
PER_METRE = np.array([0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.09, 0.12])
_STATIONS = np.linspace(0, 1, 17)


def foliage_attenuation(path: Array) -> Array:
    """Afol by band, table A.1, for the length of the path through foliage."""
    path = np.round(path, 6)[..., None]
    return np.where(path > 20, np.minimum(path, 200) * PER_METRE, SHORT_PATH * (path >= 10))


def path_through_foliage(site: Site, legs: Legs, ray_height: Callable[[Indices, Array], Array]) -> Array:
    """The length in plan of each ray below the treetops.

    `ray_height(rays, distances)` is the height above sea level of rays (n, 1) that far along them (n, k).
    """
    woods = site.derived(Woods)
    paths = np.zeros(len(legs))
    for spans in woods.outlines.spans(legs.rows):
        rows = legs.rows[spans.leg]
        at = spans.start[:, None] + (spans.end - spans.start)[:, None] * _STATIONS
        ground = np.repeat(woods.grounds[spans.area, None], len(_STATIONS), axis=1)
        span, station = np.nonzero(np.isnan(ground))
        if site.terrain is not None and len(span):
            ground[span, station] = site.terrain.heights(along(rows[span], at[span, station]))
        depth = (
            ground
            + woods.heights[spans.area, None]
            - ray_height(rows["ray"][:, None], rows["start"][:, None] + at)
        )
        below, above = np.fmax(depth, 0), np.fmax(-depth, 0)
        covered = below[:, 1:] + below[:, :-1]
        share = (covered / np.maximum(covered + above[:, 1:] + above[:, :-1], 1e-12)).mean(axis=1)
        np.add.at(paths, rows["ray"], share * spans.share * (spans.end - spans.start))
    return paths


class Woods:
    def __init__(self, site: Site) -> None:
        woods = sorted(site.project.foliage, key=lambda wood: wood.height)
        self.outlines = Outlines(site, [wood.polygon for wood in woods])
        self.heights = np.array([wood.height for wood in woods])
        follows = np.nan if site.terrain is not None else 0.0
        self.grounds = np.array([follows if wood.ground is None else wood.ground for wood in woods])
