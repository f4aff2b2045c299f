"""Times a sample of a job for `benchmarks.town`, with whichever `calc` is on the path."""

import json
import resource
import sys
import time
from pathlib import Path

from calc.engine import calculate
from calc.maps.cells import CellLevels
from calc.maps.grid import Grid
from calc.maps.quantity import Quantity
from calc.project_file import load_project
from calc.site import Site

file, job = Path(sys.argv[1]), json.loads(sys.argv[2])
project = load_project(file)
small = {
    "receivers": project.receivers[:1],
    "sources": project.sources[22:23],
    "buildings": project.buildings[1:40],
}
calculate(project.model_copy(update=small), file.parent)
if "bounds" in job:
    cells = CellLevels(Site(project, file.parent), Quantity())
    west, south, east, north = job["bounds"]
    cells.of_rows(Grid((west + east) / 2, (south + north) / 2, 1, 1, 1), range(1))
    grid, start = Grid.covering(job["bounds"], job["sampled"]), time.process_time()
    cells.of_rows(grid, range(grid.rows))
    factor = (job["sampled"] / job["spacing"]) ** 2
else:
    sample = {"receivers": project.receivers[job["step"] // 2 :: job["step"]]}
    if not job.get("peaks", True):
        sample["sources"] = tuple(source.model_copy(update={"lwa_max": None}) for source in project.sources)
    start = time.process_time()
    calculate(project.model_copy(update=sample), file.parent, paths=False)
    factor = len(project.receivers) / len(sample["receivers"])
print((time.process_time() - start) * factor, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
