"""`noiseapp map` on 4 million cells, start-up included, beside a plain NumPy broadcast of the formula.

The command runs as a new process on Stralendorf (19 turbines, 2000 × 2000 cells) and writes its file; the
best wall time of three runs counts. The broadcast is float64 over (cell, turbine, band), in blocks of 100,000
cells because all at once would take over 10 GB. Only its arithmetic is timed: no start-up, no ground heights
and no file. Both must give the same levels.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import rasterio

from calc.maps import Grid
from calc.maps.cells import cell_points
from calc.project_file import load_project
from calc.propagation.loads import turbine_powers
from calc.propagation.turbines import turbine_absorption
from calc.site import Site
from reports.assets import EXAMPLES_DIR

PROJECT = EXAMPLES_DIR / "stralendorf.project.json"
BOUNDS = (251_500, 5_936_000, 259_500, 5_944_000)
SPACING = 4
BLOCK = 100_000
ROUNDS = 3


def command_seconds(output: Path) -> float:
    words = ["map", PROJECT, "-o", output, "--period", "weekday", "--spacing", SPACING, "--bounds", *BOUNDS]
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "noiseapp", *map(str, words)], check=True)
    return time.perf_counter() - start


def broadcast(cells: np.ndarray, hubs: np.ndarray, bands: np.ndarray, alpha: np.ndarray) -> np.ndarray:
    d = np.sqrt(((cells[:, None] - hubs) ** 2).sum(axis=-1))[..., None]
    levels = bands - (20 * np.log10(d) + 11) - alpha * d / 1000 + 3
    return 10 * np.log10((10 ** (levels / 10)).sum(axis=(1, 2)))


def main() -> None:
    site = Site(load_project(PROJECT))
    points = cell_points(site, Grid.covering(BOUNDS, SPACING))
    cells, hubs = (np.column_stack([where.xy, where.z]) for where in (points, site.hubs))
    bands = np.array([power.bands for power in turbine_powers(site, "weekday") if power])
    alpha = turbine_absorption(site)
    start = time.perf_counter()
    blocks = [broadcast(cells[n : n + BLOCK], hubs, bands, alpha) for n in range(0, len(cells), BLOCK)]
    plain = time.perf_counter() - start

    print(f"{len(hubs)} turbines × {len(cells):,} cells")
    print(f"NumPy broadcast    {plain:6.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        for suffix in (".tif", ".asc"):
            output = Path(folder) / f"map{suffix}"
            seconds = min(command_seconds(output) for _ in range(ROUNDS))
            with rasterio.open(output) as written:
                error = np.abs(written.read(1)[::-1].ravel() - np.concatenate(blocks)).max()
            print(f"noiseapp map {suffix}  {seconds:6.2f} s  ratio {plain / seconds:5.1f}  ±{error:.3f} dB")


if __name__ == "__main__":
    main()
