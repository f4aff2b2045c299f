"""Sweeps through random scenes in small steps, and names the cause of each jump over 1 dB.

`python -m tests.calc.propagation.jumps SCENES` counts the causes.
"""

import sys
from collections import Counter

import numpy as np
import shapely

from calc.basics.levels import to_energy, to_level
from calc.project_file import parse_project
from calc.propagation.emitters import emitters_of
from calc.propagation.kernels.screens import TOP
from calc.propagation.obstacles import Obstacles
from calc.propagation.rays import RayCaster
from calc.propagation.splitting import Splitter
from calc.propagation.walls import along, lines_of, sums_by
from calc.site import Points, Site
from calc.terrain.grid import GridTerrain
from tests.calc.propagation.scenes import OCTAVES, random_obstacles, random_places, scene, source

DOCUMENTED = {
    "a reflection begins or ends",
    "the ray meets another wall",
    "the string gains an edge",
    "the terrain touches the string",
    "a side way strays too far",
    "a side way takes another course",
}
_AXIS = np.arange(-100, 101, 4.0)


class Sweep:
    """One point source among obstacles on bumpy ground. A state is the receiver's x, y, height, and the
    height of the bumps."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        content, self.taken = random_obstacles(rng, buildings=5 + seed % 3 * 2, barriers=2)
        for item in (*content["buildings"], *content["barriers"]):
            item["ground"] = 0
        start, *self.places = random_places(rng, self.taken, 4)
        settings = {"source_method": ("general", "alternative")[seed % 2]}
        data = scene([source([start[:2]], start[2] / 3)], self.places, settings, **content)
        data["terrain"] = {"file": "replaced.asc"}
        self.site, self.rng = Site(parse_project(data)), rng
        self.bumps = rng.random((len(_AXIS), len(_AXIS))) ** 12

    def lines(self):
        """From one state to another: sideways, upwards, and with growing bumps."""
        for x, y, height in self.places:
            east, north = self.rng.normal(0, 6, 2)
            if not shapely.dwithin(self.taken, shapely.LineString([(x, y), (x + east, y + north)]), 0.2):
                yield np.array([x, y, height, 2]), np.array([x + east, y + north, height, 2])
            yield np.array([x, y, 1, 2]), np.array([x, y, 12, 2])
        yield np.array([*self.places[0], 0]), np.array([*self.places[0], 5])

    def rays(self, states):
        site = self.site
        values = (self.bumps * states[0, 3]).astype(np.float32)
        site.terrain = GridTerrain(values, site.frame.to_local([_AXIS[0]] * 2), np.full(2, 4.0))
        xy = site.frame.to_local(states[:, :2])
        points = Points(xy, site.terrain.heights(xy), states[:, 2])
        caster = RayCaster(site, emitters_of(site, site.sources), points, slice(0, 8))
        pieces = Splitter(caster).pieces(range(len(points)))
        rays = caster.cast(
            pieces.point, pieces.column, pieces.corners[:, 0], pieces.mirrors, len(states) == 1
        )
        return rays, pieces.take(rays.index), to_energy(rays.gain + OCTAVES).sum(axis=1)

    def levels(self, states):
        if np.ptp(states[:, 3]):
            return np.concatenate([self.levels(state[None]) for state in states])
        _, pieces, energy = self.rays(states)
        return to_level(sums_by(pieces.point, energy, len(states)))

    def jumps(self):
        """The size and cause of each."""
        for start, end in self.lines():
            states = np.linspace(start, end, 60 if start[3] != end[3] else 300)
            for step in np.flatnonzero(np.abs(np.diff(self.levels(states))) > 1):
                ends = states[step : step + 2]
                for _ in range(5):
                    finer = np.linspace(*ends, 5)
                    changes = np.abs(np.diff(self.levels(finer)))
                    ends = finer[changes.argmax() :][:2]
                if changes.max() > 1:
                    yield changes.max(), self._cause(*(self._described(state) for state in ends))

    def _described(self, state):
        """Each ray by its mirror."""
        rays, pieces, energy = self.rays(state[None])
        walls, found = self.site.derived(Obstacles).walls, {}
        for ray, mirror in enumerate(pieces.mirrors[:, 0].tolist()):
            legs, way = rays.legs.of_rays(np.array([ray])).rows, rays.screening.ways[ray]
            u, z = rays.screening.edges[ray, TOP][~np.isnan(rays.screening.edges[ray, TOP, :, 0])].T
            on = legs[np.searchsorted(legs["start"], u) - 1]
            crossed, hit = _walls_met(walls, legs, rays.heights[ray], mirror)
            found[mirror] = {
                "energy": energy[ray],
                "bands": np.isfinite(rays.gain[ray]).sum(),
                "walls": (crossed, hit),
                "top": way["between"][TOP],
                "has_edges": way["between"][TOP] > 1e-3,
                "on_terrain": (
                    np.abs(self.site.terrain.heights(along(on, u - on["start"])) - z) < 1e-4
                ).any(),
                "sides": np.isfinite(way["detour"][1:]).sum(),
                "detours": np.append(way["detour"][1:], way["between"][1:] * np.isfinite(way["detour"][1:])),
            }
        return found

    def _cause(self, before, after):
        nothing = {"energy": 0, "bands": 0}
        pairs = [
            (key, before.get(key, nothing), after.get(key, nothing)) for key in before.keys() | after.keys()
        ]
        mirror, a, b = max(pairs, key=lambda pair: abs(pair[1]["energy"] - pair[2]["energy"]))
        if a["bands"] != b["bands"]:
            return "a reflection begins or ends"
        if a["on_terrain"] != b["on_terrain"]:
            return "the terrain touches the string"
        if (
            mirror >= 0
            and min(a["sides"], b["sides"]) == 0 < a["sides"] + b["sides"]
            and max(len(a["walls"][1]), len(b["walls"][1])) > 6
        ):
            return "a reflection hits too many walls"
        if a["walls"] != b["walls"]:
            return "the ray meets another wall"
        if abs(a["top"] - b["top"]) > 0.01 or a["has_edges"] != b["has_edges"]:
            return "the string gains an edge"
        if a["sides"] != b["sides"]:
            return "a side way strays too far"
        if not np.allclose(a["detours"], b["detours"], atol=0.01):
            return "a side way takes another course"
        return "unknown"


def _walls_met(walls, legs, heights, mirror):
    """Those that a ray crosses in plan, and those of them that it hits."""
    crossed, hit = set(), set()
    for leg, line in zip(legs, lines_of(legs), strict=True):
        for wall in set(np.flatnonzero(shapely.crosses(lines_of(walls), line)).tolist()) - {mirror}:
            at = line.project(line & lines_of(walls[[wall]])[0])
            if 1e-6 < at < leg["length"] - 1e-6:
                crossed.add((wall, leg["start"] > 0))
                if (
                    np.interp(leg["start"] + at, [0, legs["length"].sum()], heights)
                    < walls["top"][wall] - 1e-6
                ):
                    hit.add((wall, leg["start"] > 0))
    return crossed, hit


if __name__ == "__main__":
    found = [(cause, size, seed) for seed in range(int(sys.argv[1])) for size, cause in Sweep(seed).jumps()]
    for cause, count in Counter(cause for cause, *_ in found).most_common():
        size, seed = max(entry[1:] for entry in found if entry[0] == cause)
        print(f"{count:4} {cause}: up to {size:.1f} dB, in scene {seed}")
