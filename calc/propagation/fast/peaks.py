"""The fast gains of the places that the search for a source's worst point tries."""

import numpy as np

from calc.basics.levels import BAND_500_HZ, Array
from calc.basics.time_limit import require_time_left
from calc.propagation.emitters import Emitters
from calc.propagation.fast.kernels.peaks import Candidates, rank_places
from calc.propagation.fast.scene import listeners, scene_of, sources_of, work_of_thread
from calc.propagation.kernels import beams
from calc.propagation.obstacles import Obstacles
from calc.propagation.walls import Indices
from calc.site import Points, Site

_MIXERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9], dtype=np.uint64)


class FastPeaks:
    """For one source, with the `shares` of its energy in the eight bands."""

    def __init__(self, site: Site, emitters: Emitters, shares: Array) -> None:
        self._site, self._shares, self._views = site, np.ascontiguousarray(shares), 8192
        self._sources = sources_of(site, emitters, np.array([np.delete(shares, BAND_500_HZ).any()]))

    def gains(
        self, point: Points, places: Array, mirrors: Indices | None, followed: int, hopeless: float
    ) -> Array:
        """Of `places` (piece, 9, 3), as from `rank_places`. `mirrors` are given if the pieces are all."""
        site, flat = self._site, places.reshape(-1, 3).round(6)
        names = np.rint(flat * 1e6).astype(np.int64).view(np.uint64) @ _MIXERS
        _, first, inverse = np.unique(names, return_index=True, return_inverse=True)
        of_pieces = inverse.reshape(-1, 9)
        if mirrors is None or len(first) == 1:
            candidates = Candidates(flat[first], of_pieces, np.empty((0, 2), np.int64))
        else:
            order = np.lexsort(mirrors.T)
            candidates = Candidates(flat[first], of_pieces[order], np.ascontiguousarray(mirrors[order]))
        scene, work, listener = site.derived(scene_of), work_of_thread(site), listeners(site, point)
        while True:
            require_time_left()
            space = beams.workspace(len(site.derived(Obstacles).walls), views := self._views)
            gains = rank_places(
                scene, work, self._sources, space, listener, self._shares, candidates, followed, hopeless
            )
            if len(gains):
                return gains[of_pieces]
            self._views = 4 * views
