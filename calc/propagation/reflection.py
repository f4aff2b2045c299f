"""Which walls reflect a ray, and in which bands (DIN ISO 9613-2, 7.5)."""

import numpy as np

from calc.basics.levels import Array
from calc.basics.time_limit import require_time_left
from calc.propagation import diffraction
from calc.propagation.kernels import beams
from calc.propagation.kernels.cutting import Pieces
from calc.propagation.kernels.facades import reflector_sizes
from calc.propagation.legs import Legs
from calc.propagation.obstacles import Obstacles
from calc.propagation.walls import TOUCH, Indices, Records, along, ends_of
from calc.site import Site

OWN_WALL = 0.508
"""A wall gives no reflection for a source or receiver up to 0.5 m before it, with rounded coordinates."""
MAX_REFLECTOR_DISTANCE = 500.0
"""A wall further than this along the ray from both of its ends does not reflect."""


def reach_of_walls(walls: Records, wavelength: float) -> Array:
    height = walls["top"] + np.maximum(walls["rise"], 0) - walls["base"]
    return np.fmin(diffraction.reflector_reach(wavelength, height), MAX_REFLECTOR_DISTANCE)


class Beams:
    """Finds the pieces of `patches` that points hear, directly and in the walls that reflect `wavelength`."""

    def __init__(self, site: Site, patches: beams.Patches, wavelength: float, *, by_sources: bool) -> None:
        self._obstacles = obstacles = site.derived(Obstacles)
        self._patches = beams.Patches(*map(np.ascontiguousarray, patches))
        self._order = site.settings.reflection_order
        self._reach = reach_of_walls(obstacles.walls, wavelength)
        self._by_sources = np.empty(0, dtype=np.int64)
        if by_sources and self._order:
            self._by_sources = np.flatnonzero(
                beams.walls_near(obstacles.walls, self._reach, self._patches.circles)
            )
        self._views, self._pieces_per_pair = 1024, 4.0

    def pieces(self, xyz: Array) -> tuple[Array, Indices]:
        """Corners (piece, 4, 3) and labels (piece, 4): see `Pieces`."""
        obstacles, pairs = self._obstacles, len(xyz) * len(self._patches.corners)
        xyz = np.ascontiguousarray(xyz)
        while True:
            require_time_left()
            room = int(pairs * self._pieces_per_pair) + 256
            pieces = Pieces(np.empty((room, 4, 3)), np.empty((room, 4), np.int64), np.zeros(1, np.int64))
            space = beams.workspace(len(obstacles.walls), self._views)
            settings = self._reach, self._by_sources, self._order, OWN_WALL
            if not beams.find_pieces(obstacles.grid.search(), xyz, self._patches, *settings, space, pieces):
                self._views *= 4
            elif (count := pieces.total[0]) > room:
                self._pieces_per_pair *= 4
            else:
                return pieces.corners[:count], pieces.labels[:count]


def reflection_losses(site: Site, legs: Legs, heights: Array, grounds: Array, bands: slice) -> Array:
    """What the walls take (ray, band): nothing from a direct ray, and all where one does not reflect.

    `heights` and `grounds` (ray, 2) are those of source and receiver above sea level.
    """
    obstacles, wavelengths = site.derived(Obstacles), diffraction.WAVELENGTHS[bands]
    bent = np.flatnonzero(legs.rows["ahead"] >= 0)
    incoming = legs.rows.take(bent)
    ray, walls = incoming["ray"], obstacles.walls.take(incoming["ahead"])
    xy, dp = ends_of(incoming), legs.lengths[ray]
    at = (xy[:, 0] - walls["x"]) * walls["dx"] + (xy[:, 1] - walls["y"]) * walls["dy"]
    cosine = incoming["dy"] * walls["dx"] - incoming["dx"] * walls["dy"]
    share = (incoming["start"] + incoming["length"]) / dp
    climb = heights[ray, 1] - heights[ray, 0]
    z, d = heights[ray, 0] + share * climb, np.sqrt(dp**2 + climb**2)

    hits = np.flatnonzero(
        (np.abs(at - walls["length"] / 2) <= walls["length"] / 2 + TOUCH)
        & (z <= walls["top"] + walls["rise"] * at / walls["length"] + TOUCH)
        & ((incoming["length"] * cosine > OWN_WALL) | (incoming["behind"] >= 0))
        & (np.minimum(share, 1 - share) * dp <= MAX_REFLECTOR_DISTANCE)
    )
    between = grounds[ray, 0] + share * (grounds[ray, 1] - grounds[ray, 0])
    foot = _feet(site, walls.take(hits), at[hits], between[hits])
    length, height = reflector_sizes(
        obstacles.grid.search(),
        obstacles.neighbours,
        incoming["ahead"][hits],
        at[hits],
        z[hits],
        foot,
        cosine[hits],
    )
    size = np.zeros(len(bent))
    size[hits] = np.minimum(length * cosine[hits], height * dp[hits] / d[hits])

    counts = diffraction.reflects(
        wavelengths, size[:, None], (share * d)[:, None], ((1 - share) * d)[:, None]
    )
    loss = np.where(counts, obstacles.losses[walls["owner"], bands], np.inf)
    losses = np.zeros((len(legs), len(wavelengths)))
    for bounce in (incoming["behind"] < 0, incoming["behind"] >= 0):
        losses[ray[bounce]] += loss[bounce]
    return losses


def _feet(site: Site, walls: Records, at: Array, between: Array) -> Array:
    """Where walls come out of the ground. `between` stands in where neither they nor the terrain tell."""
    foot = walls["base"]
    if site.terrain is not None:
        foot = np.fmax(foot, site.terrain.heights(along(walls, at)))
    return np.where(np.isnan(foot), between, foot)
