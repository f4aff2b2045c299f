"""The energy of each turbine in a map's cells, by the formulas of `turbines` and its reflections."""

import math
from typing import NamedTuple

import numpy as np

from calc.basics.levels import Array
from calc.propagation.diffraction import WAVELENGTHS
from calc.propagation.fast.kernels import ground
from calc.propagation.fast.kernels.ground import NEPER
from calc.propagation.fast.kernels.ray import AT_ONE_METRE, lay_legs, listen_at, reflect
from calc.propagation.fast.kernels.relief import mean_height, terrain_above
from calc.propagation.fast.kernels.scene import Scene, Work
from calc.propagation.fast.kernels.screening import (
    RAYS,
    guess_sides,
    has_turn,
    over_the_top,
    pull_string,
    settle_sides,
)
from calc.propagation.formulas import HIDDEN_HUB_GROUND, INTERIM_GROUND
from calc.propagation.kernels import beams
from calc.propagation.kernels.compiler import helper, kernel
from calc.propagation.kernels.plan import distance_to, find_walls, norm
from calc.propagation.kernels.screens import GRAZING
from calc.propagation.reflection import MAX_REFLECTOR_DISTANCE, OWN_WALL

INTERIM, ALTERNATIVE, GENERAL = range(3)
STEPS_PER_ROOT = 8
"""The air's table has this many rows for each root of a metre."""
_FAINT_BANDS = 2e-3
"""The highest bands are not reflected if they hold less than this share of a cell's energy."""
_PER_RAY, _PER_SEARCH = 3e-3, 5e-3
_NEIGHBOURHOOD = 100.0
"""The walls are looked up once for the cells within this many metres."""


class Hubs(NamedTuple):
    places: Array
    """x, y, the height above sea level and that above ground."""
    powers: Array
    air: Array
    """What it lets through (row, band)."""
    method: int
    reach: Array
    """Of each wall, as in the exact calculation."""


@kernel
def sum_turbines(
    scene: Scene, work: Work, hubs: Hubs, space: beams.Workspace, points: Array, energies: Array
) -> int:
    """Fill `energies` (point, hub). Returns how many points were done before the room ran out."""
    ray, walls = work.ray[0], work.search.walls
    bands, grounds = np.empty((len(hubs.places), 8)), np.empty((len(hubs.places), 8))
    spectrum, weights, turns = np.empty(8), np.empty(8), np.zeros(4)
    near, anchor_x, anchor_y, anchor_band = np.empty(0, np.int64), math.inf, math.inf, 0
    for row in range(len(points)):
        listen_at(ray, points, row)
        nearest = _direct(scene, work, hubs, bands, grounds, energies[row], spectrum)
        total = 0.0
        for band in range(8):
            total += spectrum[band]
        if not (scene.order and len(walls) and 0 < total < math.inf):
            continue
        top, faint = 7, spectrum[7]
        while faint < _FAINT_BANDS * total:
            top -= 1
            faint += spectrum[top]
        if top > anchor_band or norm(ray.x - anchor_x, ray.y - anchor_y) > _NEIGHBOURHOOD:
            anchor_x, anchor_y, anchor_band = ray.x, ray.y, top
            near = np.sort(work.search.found[: _walls_around(scene, work, hubs.reach, top)])
        count = 0
        for wall in near:
            away = distance_to(walls[wall], ray.x, ray.y)
            beyond = max(nearest - away - walls[wall].length, 0.0)
            needed = max(2 * away * beyond / (away + beyond + 1e-9), away)
            if away < hubs.reach[wall] and scene.sizes[wall] ** 2 > WAVELENGTHS[top] * needed:
                space.mirrors[count] = wall
                count += 1
        direct = space.views[0]
        direct.x, direct.y, direct.z = ray.x, ray.y, ray.z
        views = beams.add_views(
            walls, space.mirrors, count, scene.order, OWN_WALL, (0.0, 0.0, math.inf), space.views
        )
        if views > len(space.views):
            return row
        weights[:], turns[:] = 1 / total, 0.5
        for hub in range(len(hubs.places)):
            for view in space.views[1:views]:
                if beams.sees(view, hubs.places[hub, 0], hubs.places[hub, 1], 0.0):
                    mirrors = view.first, view.second
                    energies[row, hub] += _reflected(
                        scene, work, hubs, hub, mirrors, top + 1, bands, grounds, weights, turns
                    )
    return len(points)


@helper
def _walls_around(scene: Scene, work: Work, reach: Array, band: int) -> int:
    """Leave in `search.found` the walls that may reflect up to `band` in the neighbourhood."""
    ray, found, count = work.ray[0], work.search.found, 0
    for candidate in range(
        find_walls(work.search, ray.x, ray.y, ray.x, ray.y, MAX_REFLECTOR_DISTANCE + _NEIGHBOURHOOD)
    ):
        wall = found[candidate]
        furthest = min(reach[wall], scene.sizes[wall] ** 2 / WAVELENGTHS[band])
        if distance_to(work.search.walls[wall], ray.x, ray.y) <= furthest + _NEIGHBOURHOOD + 1:
            found[count] = wall
            count += 1
    return count


@helper
def _air(table: Array, d: float) -> tuple[int, float]:
    place = min(math.sqrt(d) * STEPS_PER_ROOT, len(table) - 2.0)
    return int(place), place - int(place)


@helper
def _direct(
    scene: Scene, work: Work, hubs: Hubs, bands: Array, grounds: Array, energies: Array, spectrum: Array
) -> float:
    """Fill the arrays, of which `spectrum` is the sum of all hubs. Returns the distance to the nearest."""
    ray, places, air, relief = work.ray[0], hubs.places, hubs.air, scene.relief
    nearest, total = math.inf, 0.0
    for hub in range(len(places)):
        dp = norm(places[hub, 0] - ray.x, places[hub, 1] - ray.y)
        d, energy = norm(dp, places[hub, 2] - ray.z), 0.0
        (row, share), spread = _air(air, d), AT_ONE_METRE / (d * d)
        for band in range(8):
            passed = air[row, band] + share * (air[row + 1, band] - air[row, band])
            bands[hub, band] = hubs.powers[hub, band] * passed * spread
            energy += bands[hub, band]
        energies[hub], total, nearest = energy, total + energy, min(nearest, dp)
    for band in range(8):
        spectrum[band] = 0.0
    for hub in range(len(places)):
        x, y, z, hs = places[hub, 0], places[hub, 1], places[hub, 2], places[hub, 3]
        dp, factor, passed = norm(x - ray.x, y - ray.y), 1.0, 10 ** (-INTERIM_GROUND / 10)
        if hubs.method != INTERIM:
            factor = ground.weather(scene.c0, dp, hs, ray.height)
        if hubs.method == GENERAL:
            lay_legs(ray, work.legs, work.search.walls, x, y, -1, -1)
            ground.general_ground(scene.zones, scene.ground_factor, ray, work.legs, dp, hs, work.spots)
        elif hubs.method == ALTERNATIVE:
            d, hm, hits = norm(dp, z - ray.z), (hs + ray.height) / 2, 0
            if len(relief.levels):
                # A metre of hm counts for more, the louder and the nearer the turbine is.
                samples = 6 + int(math.sqrt(energies[hub] / total) * (40 + 20_000 / d)) if d > 1 else 6
                hm = ((z + ray.z) / 2 - mean_height(relief, x, y, ray.x, ray.y, samples)) * dp / d
                ends = (ray.x, ray.y, ray.z + GRAZING), (x, y, z + GRAZING)
                hits, has_gap = terrain_above(relief, ends[0], ends[1], work.spots[:1])
                factor = math.nan if has_gap or math.isnan(hm) else factor
            passed = math.exp(-NEPER * HIDDEN_HUB_GROUND) if hits else ground.alternative_ground(d, hm)
            factor *= ground.ground_reflection(dp, hs, ray.height)
        energy = 0.0
        for band in range(8):
            grounds[hub, band] = ray.ground[band] if hubs.method == GENERAL else passed
            bands[hub, band] *= factor * grounds[hub, band]
            spectrum[band] += bands[hub, band]
            energy += bands[hub, band]
        energies[hub] = energy
    return nearest


@helper
def _reflected(
    scene: Scene,
    work: Work,
    hubs: Hubs,
    hub: int,
    mirrors: tuple[int, int],
    high: int,
    bands: Array,
    grounds: Array,
    weights: Array,
    turns: Array,
) -> float:
    ray, x, y, z = work.ray[0], hubs.places[hub, 0], hubs.places[hub, 1], hubs.places[hub, 2]
    dp = lay_legs(ray, work.legs, work.search.walls, x, y, mirrors[0], mirrors[1])
    low = reflect(scene, work, z, hubs.places[hub, 3], dp, 0, high)
    if low == high:
        return 0.0
    ray.distance, ray.c_met, shortest = norm(dp, z - ray.z), 1.0, norm(norm(x - ray.x, y - ray.y), z - ray.z)
    (row, share), spread, worth = (
        _air(hubs.air, max(ray.distance - shortest, 0.0)),
        (shortest / ray.distance) ** 2,
        0.0,
    )
    for band in range(low, high):
        passed = hubs.air[row, band] + share * (hubs.air[row + 1, band] - hubs.air[row, band])
        ray.unscreened[band], ray.ground[band] = (
            bands[hub, band] * ray.walls[band] * spread * passed,
            grounds[hub, band],
        )
        worth += weights[band] * ray.unscreened[band]
    chance, energy = min(worth / _PER_RAY, 1.0), 0.0
    if not has_turn(turns, RAYS, chance):
        return 0.0
    pull_string(work, scene.relief, False, z)
    over_the_top(ray, work.way[0], low, high)
    if ray.has_sides:
        guess_sides(work, low, high)
    settle_sides(work, weights, turns, 1 / chance, _PER_SEARCH, low, high)
    for band in range(low, high):
        energy += ray.unscreened[band] * ray.top[band]
    return energy / chance
