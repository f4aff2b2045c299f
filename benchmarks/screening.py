"""Screening and reflections, in CPU time on one core, with the kernels already compiled.

- Rieden's receivers: `calculate`, and `noiseapp calc` as a new process with its start-up.
- Rieden's weekday map, 400 m × 400 m at 5 m: `noiseapp map` as a new process, with its peak memory.
- Ten times the buildings over ten times the area: the same 20 sources and 900 points in the middle of a town
  of 100, 1,000 and 10,000 houses, each on a plot of 40 m × 40 m. The time includes building the index.
- The plain ray-by-ray reference of the tests, on the same point sources and receivers among 12 obstacles,
  with first-order reflections. It is timed on a sample of the pairs.
- The first compilation, into an empty cache.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from calc.engine import calculate
from calc.project_file import load_project, parse_project
from calc.propagation.sources import source_transfer
from calc.site import Points, Site
from reports.assets import EXAMPLES_DIR
from tests.calc.propagation import scenes
from tests.calc.propagation.reference import Reference
from tests.support import point_source

RIEDEN = EXAMPLES_DIR / "rieden.project.json"
MAP_BOUNDS = (628_770, 5_274_450, 629_170, 5_274_850)
PLOT = 40
SAMPLED_RECEIVERS = 10


def cpu_seconds(work: Callable[[], object], rounds: int = 3) -> float:
    times = []
    for _ in range(rounds):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def command(*words: object, **environment: str) -> tuple[float, float]:
    """CPU seconds and peak megabytes."""
    arguments = [sys.executable, "-m", "noiseapp", *map(str, words)]
    process = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, env=os.environ | environment)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"noiseapp {words[0]} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def town(houses: int) -> dict[str, Any]:
    """The houses nearest to a yard with point, line and area sources. A larger town contains a smaller."""
    rng = np.random.default_rng(1)
    plots = (np.indices((120, 120)).reshape(2, -1).T - 59.5) * PLOT
    plots = plots[np.argsort(np.hypot(*plots.T), kind="stable")][4 : 4 + houses]
    buildings = []
    for number, plot in enumerate(plots):
        house = scenes.building(scenes.rectangle(-7, -5, 7, 5), rng.uniform(6, 11), f"G{number}")
        buildings.append(scenes.moved(house, rng.uniform(0, 7), shift=plot + rng.uniform(-6, 6, 2)))
    places = rng.uniform(-30, 30, (18, 2))
    sources = [point_source(f"Q{number}", x, y) for number, (x, y) in enumerate(places.tolist())]
    for kind, outline in (("line", [[-35, -30], [30, -25]]), ("area", scenes.rectangle(0, 0, 30, 15))):
        geometry = {"kind": kind, "points": outline, "height": 0.5}
        sources.append(point_source(kind, geometry=geometry))
    return scenes.scene(sources, [], buildings=buildings)


def town_seconds(houses: int) -> float:
    project = parse_project(town(houses))
    xy = (np.indices((30, 30)).reshape(2, -1).T - 14.5) * 9
    points = Points(xy, np.zeros(len(xy)), np.full(len(xy), 5.0))

    def work() -> None:
        site = Site(project)
        source_transfer(site, site.sources, points)

    return cpu_seconds(work, rounds=1)


def against_reference() -> None:
    rng = np.random.default_rng(1)
    content, taken = scenes.random_obstacles(rng, buildings=9, barriers=3, extent=70)
    places = scenes.random_places(rng, taken, 520, extent=100)
    starts, ends = places[:20], places[20:]
    sources = [scenes.source([(x, y)], height, id=f"Q{n}") for n, (x, y, height) in enumerate(starts)]
    site = Site(parse_project(scenes.scene(sources, ends, **content)))
    batched = cpu_seconds(lambda: source_transfer(site, site.sources, site.receivers)) / (
        len(starts) * len(ends)
    )

    reference, start = Reference(site.project), time.process_time()
    gains = [
        [reference.gain((*source[:2], 0, source[2]), (*end[:2], 0, end[2])) for source in starts]
        for end in ends[:SAMPLED_RECEIVERS]
    ]
    plain = (time.process_time() - start) / (len(starts) * SAMPLED_RECEIVERS)
    errors = np.abs(source_transfer(site, site.sources, site.receivers).gain[:SAMPLED_RECEIVERS] - gains).max(
        axis=2
    )
    print(f"Reference          {plain * 1e6:8.0f} µs a pair")
    print(f"Batched            {batched * 1e6:8.1f} µs a pair  ratio {plain / batched:.0f}")
    print(f"                   {(errors < 0.01).sum()} of {errors.size} pairs within 0.01 dB in every band")


def main() -> None:
    project = load_project(RIEDEN)
    print(f"Rieden, calculate  {cpu_seconds(lambda: calculate(project)):8.2f} s")
    print(f"noiseapp calc      {min(command('calc', RIEDEN)[0] for _ in range(3)):8.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        grid = ["--period", "weekday", "--spacing", 5, "--bounds", *MAP_BOUNDS]
        seconds, megabytes = command("map", RIEDEN, "-o", Path(folder) / "map.tif", *grid)
        print(f"noiseapp map       {seconds:8.1f} s  {megabytes:.0f} MB")
        print(f"First compilation  {command('calc', RIEDEN, NUMBA_CACHE_DIR=folder)[0]:8.1f} s")
    before = None
    for houses in (100, 1_000, 10_000):
        seconds = town_seconds(houses)
        print(
            f"{houses:6,} houses      {seconds:8.2f} s"
            + (f"  ratio {seconds / before:.2f}" if before else "")
        )
        before = seconds
    against_reference()


if __name__ == "__main__":
    main()
