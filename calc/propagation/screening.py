"""What terrain, buildings and barriers do to a batch of rays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array
from calc.basics.time_limit import require_time_left
from calc.propagation import diffraction
from calc.propagation.kernels import side_paths
from calc.propagation.kernels.screens import LEFT, RIGHT, TOP, WAYS, Ground, find_ways
from calc.propagation.legs import Legs
from calc.propagation.obstacles import Obstacles
from calc.propagation.walls import Indices, Records, ends_of, starts_of, sums_by
from calc.site import Site
from calc.terrain.kernels import clearances

_RAYS_OVER_TERRAIN_AT_ONCE = 1024
_MAX_DRAWN_EDGES = 256


@dataclass(frozen=True, eq=False)
class Screening:
    ways: Records
    """`WAYS` of each ray."""
    area: Array
    """Between each ray and the terrain, m². NaN over a gap, and where the terrain was left out."""
    edges: Array
    """If asked for, where each way bends (ray, way, edge, 2), padded with NaN: see `find_ways`."""

    def k_met(self, d: Array, rays: Indices) -> Array:
        ways = self.ways.take(rays)
        return diffraction.meteorological_factor(
            ways["to_edge"], ways["from_edge"], d[rays], ways["detour"][:, TOP]
        )

    def dz(self, wavelengths: Array, d: Array, rays: Indices) -> tuple[Array, Array, Array]:
        """Dz (ray, band) over the top, to the left and to the right. Without a side way it is infinite."""
        z, e = self.ways["detour"][rays, :, None], self.ways["between"][rays, :, None]
        return (
            diffraction.top_attenuation(wavelengths, z[:, TOP], e[:, TOP], self.k_met(d, rays)[:, None]),
            diffraction.barrier_attenuation(wavelengths, z[:, LEFT], e[:, LEFT]),
            diffraction.barrier_attenuation(wavelengths, z[:, RIGHT], e[:, RIGHT]),
        )

    def nearness(self, wavelength: float) -> Array:
        """1 for a blocked ray, falling to 0 for one that clears all edges by a wavelength's detour."""
        return np.clip(1 + self.ways["detour"][:, TOP] / wavelength, 0, 1)

    def attenuation(self, wavelengths: Array, d: Array, a_gr: Array) -> Array:
        """Abar (ray, band)."""
        rays = np.flatnonzero(self.ways["detour"][:, TOP] > -wavelengths.max())
        top, left, right = self.dz(wavelengths, d, rays)
        a_bar = np.zeros((len(d), len(wavelengths)))
        a_bar[rays] = diffraction.combined_attenuation(
            diffraction.top_insertion_loss(top, a_gr[rays]), left, right
        )
        return a_bar


def screen(
    site: Site, legs: Legs, heights: Array, over_terrain: NDArray[np.bool_], draw: bool = False
) -> Screening:
    """The ways of rays whose ends are at `heights` (ray, 2). The terrain counts for those `over_terrain`."""
    obstacles = site.derived(Obstacles)
    search = obstacles.grid.search()
    space = side_paths.workspace(len(obstacles.walls), len(obstacles.items), obstacles.is_town)
    ways, area = np.zeros(len(legs), WAYS), np.full(len(legs), np.nan)
    drawn = np.full((len(legs), 3, _MAX_DRAWN_EDGES if draw else 0, 2), np.nan)

    def solve(rays: Indices, part: Legs, ground: Ground) -> None:
        require_time_left()
        found, bends, ends = ways.take(rays), drawn.take(rays, axis=0), heights.take(rays, axis=0)
        samples = np.diff(ground.offsets[part.offsets]).max()
        edges = np.empty((samples + 3 * len(obstacles.walls) + 1, 3))
        find_ways(
            search,
            obstacles.first_walls,
            part.rows,
            part.offsets,
            ends,
            ground,
            found,
            edges,
            space,
            bends,
        )
        ways[rays], drawn[rays] = found, bends

    over_terrain = over_terrain & (site.terrain is not None)
    if len(rays := np.flatnonzero(~over_terrain)):
        part = legs if len(rays) == len(legs) else legs.of_rays(rays)
        solve(rays, part, Ground(np.zeros(len(part.rows) + 1, dtype=np.int64), np.empty(0), np.empty(0)))
    remaining = np.flatnonzero(over_terrain)
    for first in range(0, len(remaining), _RAYS_OVER_TERRAIN_AT_ONCE):
        assert site.terrain is not None
        rays = remaining[first : first + _RAYS_OVER_TERRAIN_AT_ONCE]
        part = legs.of_rays(rays)
        ground = Ground(*site.terrain.profiles(starts_of(part.rows), ends_of(part.rows)))
        solve(rays, part, ground)
        area[rays] = _area_over(ground, part, heights[rays])
    return Screening(ways, area, drawn)


def _area_over(ground: Ground, legs: Legs, heights: Array) -> Array:
    rows, ray = legs.rows, legs.rows["ray"]
    slope = ((heights[:, 1] - heights[:, 0]) / np.maximum(legs.lengths, 1e-9))[ray]
    start = heights[ray, 0] + slope * rows["start"]
    mean, _ = clearances(*ground, start, start + slope * rows["length"])
    return sums_by(ray, mean * rows["length"], len(legs))
