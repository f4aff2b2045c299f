"""One ray from a place on a source to the point that listens, as `RayCaster.cast` does it for a batch."""

import math

from calc.basics.levels import Array
from calc.propagation.diffraction import WAVELENGTHS
from calc.propagation.emitters import LOWEST_OVER_TERRAIN
from calc.propagation.fast.kernels import ground
from calc.propagation.fast.kernels.ground import NEPER
from calc.propagation.fast.kernels.relief import height_at, mean_height
from calc.propagation.fast.kernels.scene import Scene, Work
from calc.propagation.fast.kernels.screening import guess_sides, over_the_top, pull_string
from calc.propagation.kernels.compiler import helper
from calc.propagation.kernels.facades import reflector_size, stepped_out
from calc.propagation.kernels.plan import distance_along, distance_before, end_of, mirrored, norm, top_at
from calc.propagation.rays import NEAREST
from calc.propagation.reflection import MAX_REFLECTOR_DISTANCE, OWN_WALL
from calc.propagation.walls import TOUCH, Record, Records
from calc.validation.commercial_placement import ON_THE_WALL

AT_ONE_METRE = 10**-1.1
_DIRECT_SAMPLES, _REFLECTED_SAMPLES = 256, 32
"""The most places under a leg from which the terrain's mean height is taken."""

Place = tuple[float, float, float]
"""x, y and the height above ground."""


@helper
def listen_at(ray: Record, points: Array, row: int) -> None:
    """`points` has x, y, the height above sea level and that above ground."""
    ray.x, ray.y, ray.z, ray.height = points[row, 0], points[row, 1], points[row, 2], points[row, 3]


@helper
def lay_legs(
    ray: Record, legs: Records, walls: Records, x: float, y: float, first: int, second: int
) -> float:
    """From x, y by way of up to two walls. Returns the length in plan."""
    ray.legs = 1 + (first >= 0) + (second >= 0)
    start, behind = 0.0, -1
    for index in range(ray.legs):
        ahead = first if index == 0 else second if index == 1 else -1
        to_x, to_y = ray.x, ray.y
        if ahead >= 0:
            if index == 0 and second >= 0:
                to_x, to_y = mirrored(walls[second], to_x, to_y)
            to_x, to_y = mirrored(walls[ahead], to_x, to_y)
            near, far = distance_before(walls[ahead], x, y), distance_before(walls[ahead], to_x, to_y)
            to_x, to_y = x + (to_x - x) * (near / (near - far)), y + (to_y - y) * (near / (near - far))
        leg, length = legs[index], norm(to_x - x, to_y - y)
        leg.x, leg.y, leg.length, leg.start = x, y, length, start
        leg.dx, leg.dy = ((to_x - x) / length, (to_y - y) / length) if length > 0 else (0.0, 1.0)
        leg.hand, leg.behind, leg.ahead = 1 - 2 * (index % 2), behind, ahead
        x, y, start, behind = to_x, to_y, start + length, ahead
    return start


@helper
def reflect(scene: Scene, work: Work, z: float, hs: float, dp: float, low: int, high: int) -> int:
    """Set `ray.walls`. Returns the lowest band from `low` on that is reflected, or else `high`."""
    ray, d = work.ray[0], norm(dp, work.ray[0].z - z)
    for band in range(low, high):
        ray.walls[band] = 1.0
    for index in range(ray.legs - 1):
        leg = work.legs[index]
        wall = work.search.walls[leg.ahead]
        x, y = end_of(leg)
        at, cosine = distance_along(wall, x, y), leg.dy * wall.dx - leg.dx * wall.dy
        share = (leg.start + leg.length) / dp
        there = z + share * (ray.z - z)
        if not (
            -TOUCH <= at <= wall.length + TOUCH
            and there <= top_at(wall, at) + TOUCH
            and (leg.length * cosine > OWN_WALL or index > 0)
            and min(share, 1 - share) * dp <= MAX_REFLECTOR_DISTANCE
        ):
            return high
        foot = height_at(scene.relief, x, y)
        if math.isnan(foot) or wall.base > foot:
            foot = there - hs - share * (ray.height - hs) if math.isnan(wall.base) else wall.base
        length, height = reflector_size(
            work.search, scene.neighbours, leg.ahead, at, there, foot, cosine, scene.is_alone[leg.ahead]
        )
        size = min(length * cosine, height * dp / d)
        while low < high and not size * size > 2 * WAVELENGTHS[low] * share * (1 - share) * d:
            low += 1
        for band in range(low, high):
            ray.walls[band] *= scene.reflectances[wall.owner, band]
    return low


@helper
def elevation(scene: Scene, source: Record, place: Place) -> float:
    terrain = height_at(scene.relief, place[0], place[1])
    z = (terrain if math.isnan(source.ground) else source.ground) + place[2]
    lowest = terrain + min(place[2], LOWEST_OVER_TERRAIN)
    return lowest if lowest > z else z


@helper
def _directivity(source: Record, angles: Array, leg: Record) -> float:
    bearing = math.degrees(math.atan2(leg.dx, leg.dy))
    off_axis = abs((bearing - source.azimuth + 180) % 360 - 180)
    row, last = source.first_angle, source.first_angle + source.angles - 1
    while row < last and angles[row + 1, 0] <= off_axis:
        row += 1
    if row == last or off_axis <= angles[row, 0]:
        return angles[row, 1]
    share = (off_axis - angles[row, 0]) / (angles[row + 1, 0] - angles[row, 0])
    return angles[row, 1] + share * (angles[row + 1, 1] - angles[row, 1])


@helper
def cast(
    scene: Scene, work: Work, source: Record, angles: Array, place: Place, first: int, second: int
) -> int:
    """Set the ray's terms, with its sides guessed. Returns the lowest band that arrives, or `source.high`."""
    ray, legs, relief, hs, high = work.ray[0], work.legs, scene.relief, place[2], source.high
    z = elevation(scene, source, place)
    if math.isnan(z):
        ray.has_gap = True
        return high
    ray.has_gap = False
    x, y = stepped_out(work.search, scene.neighbours, place[0], place[1], z, ON_THE_WALL)
    dp = lay_legs(ray, legs, work.search.walls, x, y, first, second)
    low = reflect(scene, work, z, hs, dp, source.low, high)
    if low == high:
        return high

    d = ray.distance = max(norm(dp, ray.z - z), NEAREST)
    has_terrain = len(relief.levels) > 0
    pull_string(work, relief, has_terrain, z)
    ray.has_gap |= has_terrain and math.isnan(height_at(relief, x, y))
    dc = source.d_omega + (_directivity(source, angles, legs[0]) if source.angles else 0.0)
    ray.dc, ray.c_met = math.exp(NEPER * dc) if dc else 1.0, ground.weather(scene.c0, dp, hs, ray.height)
    if scene.is_general:
        ground.general_ground(scene.zones, scene.ground_factor, ray, legs, dp, hs, work.spots)
    else:
        area = dp * (z + ray.z) / 2 if has_terrain and not ray.has_gap else math.nan
        for index in range(0 if math.isnan(area) else ray.legs):
            leg, most = legs[index], _DIRECT_SAMPLES if first < 0 else _REFLECTED_SAMPLES
            area -= leg.length * mean_height(relief, leg.x, leg.y, *end_of(leg), most)
        ray.mean_height = (hs + ray.height) / 2 if math.isnan(area) else max(area / d, 0.0)
        ray.dc *= ground.ground_reflection(dp, hs, ray.height)
        factor = ground.alternative_ground(d, ray.mean_height)
        for band in range(low, high):
            ray.ground[band] = factor
    ground.foliage(scene.woods, relief, ray, legs, work.way[0], z, dp, work.spots)
    over_the_top(ray, work.way[0], low, high)
    if ray.has_sides:
        guess_sides(work, low, high)
    spread = AT_ONE_METRE / (d * d) * ray.dc
    for band in range(low, high):
        ray.air[band] = math.exp(-scene.absorption[band] * d)
        ray.unscreened[band] = spread * ray.air[band] * ray.ground[band] * ray.walls[band] * ray.woods[band]
    return low
