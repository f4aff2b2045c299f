"""What `Site.memory` keeps of a source at a point, and under which keys."""

from collections.abc import Hashable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array
from calc.emission.elements import Element
from calc.project import Source
from calc.propagation.spectra import is_broad, spectrum_of
from calc.propagation.walls import Indices
from calc.site import Points, Site


def source_key(site: Site, source: Source) -> Hashable:
    """Its place and shape in its surroundings, without its power."""
    profiles = tuple(p.model_dump_json() for p in site.project.path_profiles if p.source == source.id)
    return (
        site.surroundings,
        source.model_dump_json(include={"geometry", "d_omega", "directivity"}),
        source.building if isinstance(source, Element) else None,
        profiles,
    )


def point_keys(site: Site, points: Points) -> list[Hashable]:
    """A point without an id has no printed profiles, and may lie behind a gap in the terrain."""
    places = np.column_stack([site.frame.to_grid(points.xy), points.ground, points.height]).round(5)
    return [(place.tobytes(), points.ids and points.ids[row]) for row, place in enumerate(places)]


class Sums(NamedTuple):
    stages: Array
    """The level after each term (point, source, term, band)."""
    mean_height: Array


class KeptPaths:
    """The paths in the site's memory."""

    def __init__(
        self,
        site: Site,
        sources: Sequence[Source],
        points: Points,
        is_exact: NDArray[np.bool_],
        rough: bool = False,
    ) -> None:
        assert site.memory is not None
        self._memory, self._points, self._is_exact = site.memory, point_keys(site, points), is_exact.tolist()
        # The exact calculation splits a source by its spectrum, and the fast one for all bands alike.
        self._sources = []
        for source in sources:
            key, spectrum = source_key(site, source), spectrum_of(site, source)
            self._sources.append(((key, bool(is_broad(spectrum)), rough), (key, spectrum.round(9).tobytes())))

    def recall(self, sums: Sums) -> NDArray[np.bool_]:
        is_known = np.zeros(sums.mean_height.shape, dtype=bool)
        for pair in np.ndindex(is_known.shape):
            if known := self._memory.recall(self._key(*pair)):
                is_known[pair], (sums.stages[pair], sums.mean_height[pair]) = True, known
        return is_known

    def has(self, row: int, column: int) -> bool:
        return self._memory.recall(self._key(row, column)) is not None

    def keep(self, sums: Sums, rows: Indices, columns: Indices) -> None:
        for pair in product(rows.tolist(), columns.tolist()):
            self._memory.keep(self._key(*pair), (sums.stages[pair].copy(), sums.mean_height[pair]))

    def _key(self, row: int, column: int) -> Hashable:
        return self._sources[column][self._is_exact[row][column]], self._points[row]


def is_remembered(site: Site, source: Source, point: Points) -> bool:
    """Whether the exact path is in the site's memory."""
    return site.memory is not None and KeptPaths(site, [source], point, np.ones((1, 1), dtype=bool)).has(0, 0)
