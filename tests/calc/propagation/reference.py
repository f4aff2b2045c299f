"""A plain ray-by-ray calculation: the oracle of the tests and the baseline of the benchmark.

It shares no geometry and no formula with the product. It tries every wall and every corner for every ray, and
leaves out what has tests of its own: terrain, ground zones, foliage, directivity, and walls that touch.
"""

import heapq
import math
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import shapely
from shapely import affinity

WAVELENGTHS = 340 / np.array([62.5, 125, 250, 500, 1000, 2000, 4000, 8000])
ALPHA = np.array([0.1, 0.4, 1.0, 1.9, 3.7, 9.7, 32.8, 117]) / 1000
THIN = 1e-6
FAR = 1e5


@dataclass(frozen=True)
class Body:
    shape: shapely.Geometry
    top: float


@dataclass(frozen=True)
class Mirror:
    start: np.ndarray
    end: np.ndarray
    base: float
    top: float
    loss: np.ndarray

    @property
    def normal(self):
        east, north = self.end - self.start
        return np.array([north, -east]) / math.hypot(east, north)

    def before(self, xy):
        return (xy - self.start) @ self.normal

    def image(self, xy):
        return xy - 2 * np.multiply.outer(self.before(xy), self.normal)

    def front(self):
        along, start = (
            (self.end - self.start) * FAR / math.dist(self.start, self.end),
            self.start + 0.03 * self.normal,
        )
        back = self.normal * FAR
        return shapely.Polygon([start - along, start + along, start + along + back, start - along + back])


class Reference:
    """For a project in local metres at 10 °C and 70 %. Positions are x, y, ground and height."""

    def __init__(self, project):
        self.settings = project.settings
        self.bodies, self.mirrors = [], []
        for building in project.buildings:
            shape = shapely.orient_polygons(shapely.Polygon(building.footprint, building.courtyards))
            self._add(building, shape, [ring.coords for ring in shapely.get_rings(shape)])
        for barrier in project.barriers:
            shape = shapely.LineString(barrier.line).buffer(THIN, cap_style="flat", join_style="mitre")
            self._add(barrier, shape, [barrier.line, barrier.line[::-1]])

    def _add(self, item, shape, outlines):
        base = item.ground or 0
        self.bodies.append(Body(shape, base + item.height))
        for outline in outlines:
            for start, end in pairwise(np.array(outline, dtype=float)):
                self.mirrors.append(
                    Mirror(start, end, base, base + item.height, np.array(item.reflection_loss))
                )

    def gain(self, source, receiver):
        """The level less the sound power, by band."""
        chains = (
            chain
            for order in range(self.settings.reflection_order + 1)
            for chain in product(self.mirrors, repeat=order)
        )
        return 10 * np.log10(sum(self._energy(source, receiver, chain) for chain in chains))

    def _energy(self, source, receiver, chain):
        plan = _bent(np.array(source[:2], dtype=float), np.array(receiver[:2], dtype=float), chain)
        if plan is None:
            return 0
        hs, hr, zs, zr = source[3], receiver[3], source[2] + source[3], receiver[2] + receiver[3]
        stations = np.cumsum([math.dist(a, b) for a, b in pairwise(plan)])
        dp = stations[-1]
        d = math.hypot(dp, zr - zs)
        passed = np.ones(8)
        for mirror, station, (a, b) in zip(chain, stations, pairwise(plan), strict=False):
            if zs + (zr - zs) * station / dp > mirror.top or min(station, dp - station) > 500:
                return 0
            width = math.dist(mirror.start, mirror.end) * abs((b - a) @ mirror.normal) / math.dist(a, b)
            size = min(width, (mirror.top - mirror.base) * dp / d)
            dso = d * station / dp
            passed *= (2 / size**2 * dso * (d - dso) / d < 1 / WAVELENGTHS) * 10 ** (-mirror.loss / 10)
        if not passed.any():
            return 0

        dc, a_gr = self._ground(dp, d, hs, hr)
        a_bar = _screening(*self._straightened(plan, chain), dp, zs, zr, a_gr)
        c_met = self.settings.c0 * (1 - 10 * (hs + hr) / dp) if dp > 10 * (hs + hr) else 0
        return passed * 10 ** ((dc - 20 * math.log10(d) - 11 - ALPHA * d - a_gr - a_bar - c_met) / 10)

    def _ground(self, dp, d, hs, hr):
        if self.settings.source_method == "alternative":
            dc = 10 * math.log10(1 + (dp**2 + (hs - hr) ** 2) / (dp**2 + (hs + hr) ** 2))
            return dc, np.full(8, max(0, 4.8 - (hs + hr) / d * (17 + 300 / d)))
        g, q = self.settings.ground_factor, max(0, 1 - 30 * (hs + hr) / dp)
        middle = np.array([-3 * q] + [-3 * q * (1 - g)] * 7)
        return 0, _end_region(dp, hs, g) + _end_region(dp, hr, g) + middle

    def _straightened(self, plan, chain):
        """The bodies by each leg, and the lines that trim them, mirrored and turned to lie along x."""
        east, north = plan[1] - plan[0]

        def straighten(shape, leg):
            for mirror in reversed(chain[:leg]):
                shape = shapely.transform(shape, mirror.image)
            return affinity.rotate(
                affinity.translate(shape, *-plan[0]), -math.atan2(north, east), (0, 0), True
            )

        bodies, trims, start = [], [], 0
        for leg, (a, b) in enumerate(pairwise(plan)):
            fronts = [mirror.front() for mirror in chain[max(leg - 1, 0) : leg + 1]]
            trims += [straighten(front.boundary, leg) for front in fronts]
            for body in self.bodies:
                if not (shape := shapely.intersection_all([body.shape, *fronts])).is_empty:
                    bodies.append((Body(straighten(shape, leg), body.top), start, start + math.dist(a, b)))
            start += math.dist(a, b)
        return bodies, shapely.GeometryCollection(trims)


def _bent(start, end, chain):
    """The ray's vertices in plan, or None if it misses a wall."""
    if not chain:
        return [start, end]
    if chain[0].before(start) <= 0.508 or chain[-1].before(end) <= 0.508:
        return None
    plan = [start]
    for index, mirror in enumerate(chain):
        target = end
        for later in reversed(chain[index:]):
            target = later.image(target)
        near, far = mirror.before(plan[-1]), mirror.before(target)
        if near <= 1e-9 or far >= 0:
            return None
        plan.append(plan[-1] + (target - plan[-1]) * near / (near - far))
        if (plan[-1] - mirror.start) @ (plan[-1] - mirror.end) > 0:
            return None
    return [*plan, end]


def _end_region(dp, h, g):
    k = 1 - math.exp(-dp / 50)
    a = (
        1.5
        + 3 * math.exp(-0.12 * (h - 5) ** 2) * k
        + 5.7 * math.exp(-0.09 * h**2) * (1 - math.exp(-2.8e-6 * dp**2))
    )
    b, c, d = (1.5 + size * math.exp(-rate * h**2) * k for size, rate in ((8.6, 0.09), (14, 0.46), (5, 0.9)))
    return -1.5 + g * np.array([0, a, b, c, d, 1.5, 1.5, 1.5])


def _dz(z, e, k_met=1):
    c3 = (1 + (5 * WAVELENGTHS / e) ** 2) / (1 / 3 + (5 * WAVELENGTHS / e) ** 2) if e > 0 else 1
    return 10 * np.log10(np.maximum(1, 3 + 20 / WAVELENGTHS * c3 * z * k_met))


def _screening(bodies, trims, dp, zs, zr, a_gr):
    start, end, slope = (0, zs), (dp, zr), (zr - zs) / dp
    d = math.dist(start, end)
    edges = sorted(
        (u, body.top)
        for body, first, last in bodies
        for u, _ in shapely.get_coordinates(body.shape.boundary & shapely.LineString([(first, 0), (last, 0)]))
    )
    hits = [edge for edge in edges if edge[1] > zs + slope * edge[0]]
    if not edges:
        return 0
    if not hits:
        z = d - min(math.dist(start, edge) + math.dist(edge, end) for edge in edges)
        return np.maximum(0, _dz(z, 0) - np.maximum(a_gr, 0))

    string = [start]
    while string[-1] != end:
        u, z = string[-1]
        string.append(
            max((p for p in [*hits, end] if p[0] > u), key=lambda p: ((p[1] - z) / (p[0] - u), p[0]))
        )
    dss, *between, dsr = (math.dist(a, b) for a, b in pairwise(string))
    e = sum(between)
    z = dss + e + dsr - d
    uncapped = _dz(z, e, math.exp(-math.sqrt(dss * dsr * d / (2 * z)) / 2000))
    top = np.minimum(uncapped, 25 if e > 1e-3 else 20)
    energy = 10 ** (-np.maximum(0, top - np.maximum(a_gr, 0)) / 10)

    stray = 8 * max(z - zs - slope * u for u, z in string) * dp / d
    sections = [
        affinity.scale(_below_top(body, zs, slope), d / dp, 1, origin=(0, 0)) for body, _, _ in bodies
    ]
    spine = shapely.box(hits[0][0] * d / dp - THIN, -THIN, hits[-1][0] * d / dp + THIN, THIN)
    trims = affinity.scale(trims, d / dp, 1, origin=(0, 0))
    sides = np.zeros(8)
    for side in (0, 1):
        if way := _side_way(np.array(sections), trims, spine, d, stray, side):
            steps = [math.dist(a, b) for a, b in pairwise(way)]
            sides += 10 ** (-_dz(sum(steps) - d, sum(steps[1:-1])) / 10)
    if trims.is_empty or len(hits) <= 6 or sides[3] >= 0.2 * 10 ** (-uncapped[3] / 10):
        energy += sides
    return np.maximum(0, -10 * np.log10(energy))


def _below_top(body, zs, slope):
    """The part of a body that reaches up to the plane of the side ways."""
    if slope == 0:
        return body.shape if body.top > zs else shapely.Polygon()
    limit = (body.top - zs) / slope
    return body.shape & shapely.box(limit, -FAR, -math.copysign(FAR, slope), FAR)


def _side_way(sections, trims, spine, d, stray, side):
    """Round the sections that the ray hits, and past any other that the way would run into."""
    counts = shapely.intersects(sections, spine)
    while True:
        solid = shapely.union_all([*sections[counts], spine])
        xy = shapely.get_coordinates(solid)
        xy = xy[(abs(xy[:, 1]) <= stray) & ~shapely.dwithin(shapely.points(xy), trims, 1e-3)]
        way = _shortest(solid, {*map(tuple, xy.tolist()), (d, 0)}, spine.bounds[0] + THIN, ((d, 0), side))
        if not way or not (others := ~counts & shapely.intersects(sections, shapely.LineString(way))).any():
            return way
        counts |= others


def _shortest(solid, corners, cut, goal):
    """Dijkstra's search. A left way crosses u = `cut` on the left an odd number of times."""
    core = solid.buffer(-THIN / 4, join_style="mitre")
    shapely.prepare(core)
    queue, seen = [(0, 0, [(0, 0)])], set()
    while queue:
        length, parity, way = heapq.heappop(queue)
        here = way[-1]
        if (here, parity) in seen or (len(way) > 1 and core.intersects(shapely.LineString(way[-2:]))):
            continue
        if (here, parity) == goal:
            return way
        seen.add((here, parity))
        for u, v in corners - {here} if here != goal[0] else ():
            crosses = (here[0] < cut) != (u < cut)
            passes = crosses and here[1] + (v - here[1]) * (cut - here[0]) / (u - here[0]) > 0
            heapq.heappush(queue, (length + math.dist(here, (u, v)), parity ^ passes, [*way, (u, v)]))
    return None
