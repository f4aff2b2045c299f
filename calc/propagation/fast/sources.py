"""The fast sums of commercial sources."""

import threading

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array
from calc.basics.time_limit import require_time_left
from calc.propagation.emitters import Emitters
from calc.propagation.fast.kernels.sums import MOST_RAYS, SCOUTED, STAGES, Effort, Room, sum_sources
from calc.propagation.fast.scene import listeners, scene_of, sources_of, work_of_thread
from calc.propagation.kernels import beams
from calc.propagation.kernels.cutting import Pieces
from calc.propagation.obstacles import Obstacles
from calc.site import Points, Site

_EACH_SOURCE = Effort(
    per_ray=2.5e-4,
    per_search=2e-3,
    scouted_from=0.0,
    cut_from=0.0,
    hidden=0.03,
    unknown=0.05,
    growth=0.85,
    split_ratio=0.5,
)
_THEIR_SUM = _EACH_SOURCE._replace(per_ray=4e-4, per_search=2.5e-3, scouted_from=5e-4, cut_from=0.1)
_FIRST_ROOM = 8192


class FastSums:
    """For any points and in any thread. With `powers` (layer, source, band), only their sums are accurate."""

    def __init__(
        self,
        site: Site,
        emitters: Emitters,
        is_broad: NDArray[np.bool_],
        powers: Array | None = None,
        coarser: float = 1,
    ) -> None:
        self._site, self._scene = site, site.derived(scene_of)
        self._sources = sources_of(site, emitters, is_broad)
        self._powers = np.empty((0, 0, 8)) if powers is None else np.ascontiguousarray(powers)
        effort, ratio = _EACH_SOURCE if powers is None else _THEIR_SUM, float(site.settings.split_ratio)
        factor = coarser * ratio / effort.split_ratio
        self._effort = effort._replace(
            per_ray=effort.per_ray * factor, per_search=effort.per_search * factor, split_ratio=ratio
        )
        self._own = threading.local()

    def at(self, points: Points) -> tuple[Array, Array]:
        """The energy after each term (point, source, term, band), and the mean of hm (point, source)."""
        own, count = self._own, len(self._sources.rows)
        if not hasattr(own, "room"):
            own.room = self._room(_FIRST_ROOM)
        sums, mean_heights = np.zeros((len(points), count, STAGES, 8)), np.zeros((len(points), count))
        places, done = listeners(self._site, points), 0
        while True:
            require_time_left()
            left = places[done:], self._powers, sums[done:], mean_heights[done:]
            done += sum_sources(
                self._scene, work_of_thread(self._site), self._sources, self._effort, own.room, *left
            )
            if done == len(points):
                return sums, mean_heights
            sums[done] = mean_heights[done] = 0
            own.room = self._room(4 * len(own.room.distances))

    def energies(self, points: Points) -> Array:
        """What the `powers` bring (layer, point, source)."""
        return (self.at(points)[0][:, :, -1] * self._powers[:, None]).sum(axis=3)

    def _room(self, size: int) -> Room:
        return Room(
            beams.workspace(len(self._site.derived(Obstacles).walls), 2 * size),
            Pieces(np.empty((size, 4, 3)), np.empty((size, 4), np.int64), np.zeros(1, np.int64)),
            np.empty(size),
            np.empty(size, SCOUTED),
            np.zeros((len(self._sources.rows), 8)),
            np.zeros(len(self._powers)),
            np.empty((MOST_RAYS, 3)),
            np.zeros(4),
        )
