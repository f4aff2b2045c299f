"""The interim map beside PyWake's ISONoiseModel. Needs the extra: pip install '.[benchmark]'

Both compute Stralendorf's 19 turbines in eight octaves on 500 × 500 cells, in this process, in turns; the
best CPU time of each counts. Ours is the whole of `compute_map`, with the ground interpolated from the
objects' heights. PyWake gets flat ground and ready arrays, and computes the ground term of DIN ISO 9613-2 for
hard ground where the interim method has a constant. Memory is the peak that tracemalloc sees in one more run.
"""

import time
import tracemalloc
from collections.abc import Callable

import numpy as np
from py_wake.noise_models.iso import ISONoiseModel

from calc.basics.levels import OCTAVES_HZ
from calc.maps import Grid, compute_map
from calc.maps.cells import MAP_HEIGHT, cell_points
from calc.project_file import load_project
from calc.propagation.loads import turbine_powers
from calc.site import Site
from reports.assets import EXAMPLES_DIR

BOUNDS = (251_500, 5_936_000, 259_500, 5_944_000)
SPACING = 16
ROUNDS = 3


def cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    project = load_project(EXAMPLES_DIR / "stralendorf.project.json")
    site = Site(project)
    cells = cell_points(site, Grid.covering(BOUNDS, SPACING))
    bands = np.array([power.bands for power in turbine_powers(site, "weekday") if power])
    model = ISONoiseModel(*site.hubs.xy.T, site.hubs.height, np.array(OCTAVES_HZ, dtype=float), bands)

    def ours() -> np.ndarray:
        return compute_map(project, period="weekday", spacing=SPACING, bounds=BOUNDS).levels.ravel()

    def theirs() -> np.ndarray:
        return model(*cells.xy.T, MAP_HEIGHT, patm=101_325, Temp=10, RHum=70, ground_type=0.0)[0].ravel()

    times = np.array([(cpu_seconds(ours), cpu_seconds(theirs)) for _ in range(ROUNDS)]).min(axis=0)
    print(f"{len(bands)} turbines × {len(cells):,} cells")
    for name, seconds, work in zip(("noiseapp", "PyWake"), times, (ours, theirs), strict=True):
        print(f"{name:9} {seconds:7.3f} s {peak_megabytes(work):8.1f} MB")
    print(f"ratio     {times[1] / times[0]:7.1f}")
    print(f"median difference of the levels: {np.median(ours() - theirs()):+.2f} dB")


if __name__ == "__main__":
    main()
