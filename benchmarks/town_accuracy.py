"""The fast calculation against the exact one: `python -m benchmarks.town_accuracy SEED [PROJECT]`.

It compares evenly chosen receivers with their sources and peaks, and a grid over the middle 400 m of the
town. For the wind farm, half of the cells lie in a village. A source matters from 15 dB below the total.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np

from benchmarks import town_projects
from benchmarks.town_projects import EAST, NORTH
from calc.basics.levels import Array
from calc.basics.parallel import in_parallel
from calc.engine import calculate
from calc.maps.cells import CellLevels
from calc.maps.grid import Grid
from calc.maps.quantity import Quantity
from calc.project import Project
from calc.project_file import load_project
from calc.result import ReceiverResult
from calc.site import Site

MATTERS = 15


def exactly(project: Project) -> Project:
    return project.model_copy(update={"settings": project.settings.model_copy(update={"precision": "exact"})})


def receiver_errors(project: Project, folder: Path) -> dict[str, list[float]]:
    errors: dict[str, list[float]] = {"loads": [], "peaks": [], "sources": []}

    def both(row: int) -> list[ReceiverResult]:
        alone = project.model_copy(update={"receivers": project.receivers[row : row + 1]})
        return [calculate(p, folder, survey=False).receivers[0] for p in (alone, exactly(alone))]

    for fast, exact in in_parallel(both, range(len(project.receivers))):
        for period, truth in exact.periods.items():
            errors["loads"].append(fast.periods[period].total - truth.total)
            errors["peaks"].append(fast.periods[period].peak.level - truth.peak.level)
        for path, truth in zip(fast.paths, exact.paths, strict=True):
            if truth.level >= exact.periods[truth.period].total - MATTERS:
                errors["sources"].append(path.level - truth.level)
    return errors


def cell_errors(project: Project, folder: Path, grids: list[Grid], quantity: Quantity) -> Array:
    fast, exact = (CellLevels(Site(p, folder), quantity) for p in (project, exactly(project)))
    found = [[cells.of_rows(grid, range(grid.rows)).ravel() for grid in grids] for cells in (fast, exact)]
    approximate, truth = map(np.concatenate, found)
    assert (np.isnan(approximate) == np.isnan(truth)).all()
    return (approximate - truth)[~np.isnan(truth)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    parser.add_argument("project", nargs="?", default="town", help="such as town-flat or wind-alternative")
    parser.add_argument("--receivers", type=int, default=10)
    parser.add_argument("--side", type=int, default=6, help="cells along a side of the town's grid")
    parser.add_argument("--period", default="night")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, is_wind = Path(name), arguments.project.startswith("wind")
        (town_projects.wind if is_wind else town_projects.town)(folder, 1, arguments.seed)
        project, errors = load_project(folder / f"{arguments.project}.project.json"), {}
        if is_wind:
            grids = [Grid(EAST - 3900, NORTH - 3900, 156, 50, 50), Grid(EAST + 2900, NORTH - 300, 12, 50, 50)]
        else:
            grids = [Grid(EAST - 200, NORTH - 200, 400 / arguments.side, arguments.side, arguments.side)]
            chosen = project.receivers[:: len(project.receivers) // arguments.receivers]
            errors = receiver_errors(project.model_copy(update={"receivers": chosen}), folder)
        errors["cells"] = cell_errors(project, folder, grids, Quantity(arguments.period))
    for what, values in errors.items():
        sizes = np.abs(values)
        print(
            f"{len(sizes)} {what}: mean {np.mean(values):+.3f} dB, 95 % within "
            f"{np.quantile(sizes, 0.95):.3f}, "
            f"worst {sizes.max():.3f}"
        )


if __name__ == "__main__":
    main()
