"""What the ground and the woods do to the ray in hand. The formulas are those of `formulas` and `foliage`."""

import math

from calc.basics.levels import Array
from calc.propagation.fast.kernels.relief import Relief, height_at
from calc.propagation.fast.kernels.scene import Areas
from calc.propagation.foliage import PER_METRE, SHORT_PATH
from calc.propagation.ground_zones import REGION_PER_HEIGHT, SHORTEST_REGION
from calc.propagation.kernels.compiler import helper
from calc.propagation.kernels.plan import distance_along, distance_before
from calc.propagation.rays import CURVATURE_RADIUS
from calc.propagation.walls import TOUCH, Record, Records

NEPER = math.log(10) / 10
_STRETCHES = 16


@helper
def _crossings(areas: Areas, tile: int, leg: Record, length: float, found: Array) -> int:
    """List where a leg crosses a tile's outline, and how far inside it is from there on: 0, ½ or 1."""
    x, y, radius = areas.tiles[tile, 0], areas.tiles[tile, 1], areas.tiles[tile, 2] + TOUCH
    if (
        abs(distance_before(leg, x, y)) > radius
        or not -radius <= distance_along(leg, x, y) <= length + radius
    ):
        return 0
    count, edges = 0, areas.edges
    for edge in range(areas.first_edges[tile], areas.first_edges[tile + 1]):
        left0 = -distance_before(leg, edges[edge, 0], edges[edge, 1])
        left1 = -distance_before(leg, edges[edge, 2], edges[edge, 3])
        entering = (int(left0 > TOUCH) - int(left0 < -TOUCH) - int(left1 > TOUCH) + int(left1 < -TOUCH)) / 2
        if entering:
            start = distance_along(leg, edges[edge, 0], edges[edge, 1])
            end = distance_along(leg, edges[edge, 2], edges[edge, 3])
            at = start + min(max(left0 / (left0 - left1), 0.0), 1.0) * (end - start)
            at, place = min(max(at, 0.0), length), count
            while place and found[place - 1, 0] > at:
                found[place, 0], found[place, 1] = found[place - 1, 0], found[place - 1, 1]
                place -= 1
            found[place, 0], found[place, 1] = at, entering
            count += 1
    for crossing in range(1, count):
        found[crossing, 1] += found[crossing - 1, 1]
    return count


@helper
def general_ground(
    zones: Areas, outside: float, ray: Record, legs: Records, dp: float, hs: float, spots: Array
) -> None:
    """Set `ray.ground` by equation 9."""
    hr, whole = ray.height, max(dp, SHORTEST_REGION)
    source_end = min(max(REGION_PER_HEIGHT * hs, SHORTEST_REGION), whole)
    receiver_start = whole - min(max(REGION_PER_HEIGHT * hr, SHORTEST_REGION), whole)
    gs = gm = gr = outside
    for index in range(ray.legs):
        leg = legs[index]
        for tile in range(len(zones.tiles)):
            for span in range(_crossings(zones, tile, leg, leg.length + whole - dp, spots) - 1):
                start, end = leg.start + spots[span, 0], leg.start + spots[span + 1, 0]
                excess = spots[span, 1] * zones.tiles[tile, 3]
                middle = max(min(end, receiver_start) - max(start, source_end), 0.0)
                gs += excess * max(min(end, source_end) - start, 0.0) / source_end
                gm += excess * middle / max(receiver_start - source_end, SHORTEST_REGION)
                gr += excess * max(end - max(start, receiver_start), 0.0) / (whole - receiver_start)

    near, far = 1 - math.exp(-dp / 50), 1 - math.exp(-2.8e-6 * dp * dp)
    a = b = c = d = 0.0
    for h, g in ((hs, gs), (hr, gr)):
        if g > 1e-12:
            low = math.exp(-0.09 * h * h)
            a += g * (3.0 * math.exp(-0.12 * (h - 5) ** 2) * near + 5.7 * low * far)
            b += g * 8.6 * low * near
            if h < 8:
                c += g * 14.0 * math.exp(-0.46 * h * h) * near
                d += g * 5.0 * math.exp(-0.9 * h * h) * near
    q = max(0.0, 1 - 30 * (hs + hr) / max(dp, 1e-9))
    high = math.exp(NEPER * (3 - 1.5 * (gs + gr) + 3 * q * (1 - gm)))
    ray.ground[0] = math.exp(NEPER * (3 + 3 * q))
    ray.ground[1], ray.ground[2] = high * math.exp(-NEPER * a), high * math.exp(-NEPER * b)
    ray.ground[3], ray.ground[4] = high * math.exp(-NEPER * c), high * math.exp(-NEPER * d)
    ray.ground[5] = ray.ground[6] = ray.ground[7] = high


@helper
def alternative_ground(d: float, hm: float) -> float:
    return math.exp(-NEPER * max(0.0, 4.8 - (2 * hm / d) * (17 + 300 / d)))


@helper
def ground_reflection(dp: float, hs: float, hr: float) -> float:
    return 1 + (dp * dp + (hs - hr) ** 2) / max(dp * dp + (hs + hr) ** 2, 1e-18)


@helper
def weather(c0: float, dp: float, hs: float, hr: float) -> float:
    return math.exp(-NEPER * c0 * max(0.0, 1 - 10 * (hs + hr) / max(dp, 1e-9))) if c0 else 1.0


@helper
def _ray_height(way: Record, start: float, end: float, dp: float, u: float) -> float:
    arc = start + (end - start) * u / dp + u * (dp - u) / (2 * CURVATURE_RADIUS)
    if way.first_u <= 0:
        return arc
    if u <= way.first_u:
        return max(arc, start + (way.first_z - start) * u / way.first_u)
    if u >= way.last_u:
        return max(arc, end + (way.last_z - end) * (dp - u) / (dp - way.last_u))
    return max(arc, way.first_z + (way.last_z - way.first_z) * (u - way.first_u) / (way.last_u - way.first_u))


@helper
def foliage(
    woods: Areas, relief: Relief, ray: Record, legs: Records, way: Record, z: float, dp: float, spots: Array
) -> None:
    """Set `ray.woods` for a ray that starts at the height `z`."""
    path, dp = 0.0, max(dp, 1e-9)
    for index in range(ray.legs):
        leg = legs[index]
        for tile in range(len(woods.tiles)):
            for span in range(_crossings(woods, tile, leg, leg.length, spots) - 1):
                step, before = (spots[span + 1, 0] - spots[span, 0]) / _STRETCHES, 0.0
                for station in range(_STRETCHES + 1 if step * spots[span, 1] else 0):
                    at, ground = spots[span, 0] + station * step, woods.tiles[tile, 4]
                    if math.isnan(ground):
                        ground = height_at(relief, leg.x + at * leg.dx, leg.y + at * leg.dy)
                    depth = ground + woods.tiles[tile, 3] - _ray_height(way, z, ray.z, dp, leg.start + at)
                    depth = 0.0 if math.isnan(depth) else depth
                    if station:
                        covered = (max(depth, 0.0) + max(before, 0.0)) / max(abs(depth) + abs(before), 1e-12)
                        path += covered * step * spots[span, 1]
                    before = depth
    path *= ray.distance / dp
    for band in range(8):
        loss = min(path, 200.0) * PER_METRE[band] if path > 20 + TOUCH else SHORT_PATH[band]
        ray.woods[band] = math.exp(-NEPER * loss) if path >= 10 - TOUCH else 1.0
