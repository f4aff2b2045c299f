"""A town and a wind farm among villages, against release 1: `python -m benchmarks.town [--seed S] [ROW ...]`.

Today's program runs each whole job as a command, on all cores and timed by the clock. Release 1 is taken from
git, uses one core, and would need hours. So its processor time is measured on a sample and scaled up: every
tenth receiver, or a coarse grid over the same map. At second order the sample is one receiver without its
peaks, and takes 4 GB. Neither side's time includes compiling. The editor's figures are medians of five edits,
each saved and then asked for through all of Django's middleware.
"""

import argparse
import io
import json
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks import town_projects
from benchmarks.edit_round_trip import signed_in_client, throwaway_database
from benchmarks.town_projects import EAST, NORTH

RELEASE_1 = "3a167f8"
ROOT = Path(__file__).parent.parent
TOWN_BOUNDS = EAST - 200, NORTH - 200, EAST + 200, NORTH + 200
WIND_BOUNDS = EAST - 4000, NORTH - 4000, EAST + 4000, NORTH + 4000
JOBS: dict[str, tuple[str, dict[str, Any]]] = {
    "calc": ("town", {"step": 10}),
    "map": ("town", {"bounds": TOWN_BOUNDS, "spacing": 5, "sampled": 100}),
    "order2": ("town-order2", {"step": 30, "peaks": False}),
    "interim": ("wind-interim", {"bounds": WIND_BOUNDS, "spacing": 10, "sampled": 100}),
    "alternative": ("wind-alternative", {"bounds": WIND_BOUNDS, "spacing": 10, "sampled": 100}),
}


def command(*words: object) -> tuple[float, float, float]:
    """Seconds on the clock and of the processor, and megabytes."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "noiseapp", *map(str, words)], stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def today(file: Path, job: dict[str, Any]) -> tuple[float, float, float]:
    if "bounds" not in job:
        small = json.loads(file.read_text())
        small |= {"receivers": small["receivers"][:1], "buildings": small["buildings"][:60]}
        (first := file.with_name("small.json")).write_text(json.dumps(small))
        command("calc", first)
        return command("calc", file)
    place = "map", file, "-o", file.with_suffix(".tif"), "--bounds", *job["bounds"], "--spacing"
    command(*place, 2 * job["sampled"])
    return command(*place, job["spacing"])


def release_1(code: Path, file: Path, job: dict[str, Any]) -> tuple[float, float]:
    """Seconds for the whole job, and the sample's megabytes."""
    words = [sys.executable, Path(__file__).with_name("town_sample.py"), file, json.dumps(job)]
    environment = os.environ | {"PYTHONPATH": str(code)}
    seconds, megabytes = subprocess.check_output(words, cwd=code, env=environment).split()
    return float(seconds), float(megabytes)


def editor(file: Path) -> None:
    from django.urls import reverse

    from calc.project_file import dump_project, parse_project
    from noiseapp.projects.files import store_file
    from noiseapp.projects.services import create_project

    client, user, organisation = signed_in_client()
    data = json.loads(file.read_text())
    data["terrain"]["sha256"] = store_file(organisation, file.with_name("town.asc").read_bytes())
    project = create_project(organisation=organisation, user=user, document=(document := parse_project(data)))
    sources = dump_project(document)["sources"]

    def levels() -> tuple[float, float]:
        """Seconds until the levels are there, and until all checks are."""
        start, first, known, is_pending = time.perf_counter(), 0.0, "", True
        while is_pending:
            answer = client.get(reverse("editor:levels", args=[project.pk]), {"bekannt": known}).json()
            if answer["result"] and not first:
                first, known = time.perf_counter() - start, answer["revision"]
            is_pending = "pending" in answer
        return first, time.perf_counter() - start

    def edit(index: int, changed: Callable[[dict[str, Any]], dict[str, Any]]) -> tuple[float, ...]:
        project.refresh_from_db()
        before, start = sources[index], time.perf_counter()
        change = {
            "collection": "sources",
            "id": before["id"],
            "before": before,
            "after": before | changed(before),
        }
        body = {"revision": project.revision, "changes": [change]}
        answer = client.post(reverse("editor:save", args=[project.pk]), body, "application/json").json()
        (sources[index],) = answer["saved"]
        return time.perf_counter() - start, *levels()

    edits = {
        "power": lambda s: {"night": s["night"] | {"octaves": [band + 2 for band in s["night"]["octaves"]]}},
        "hours": lambda s: {"day": s["day"] | {"hours": 8}},
        "move": lambda s: {
            "geometry": s["geometry"] | {"points": [[x + 1, y] for x, y in s["geometry"]["points"]]}
        },
    }
    print("editor, opening: levels after {:.1f} s, all checks after {:.1f} s".format(*levels()))
    for name, changed in edits.items():
        medians = map(statistics.median, zip(*(edit(n, changed) for n in (0, 13, 19, 21, 24)), strict=True))
        print("editor, {}: saving {:.2f} s, then levels {:.2f} s, all checks {:.2f} s".format(name, *medians))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", default=[*JOBS, "editor"], metavar="ROW")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--release-1", type=Path, help="a checkout of it, which keeps its compiled kernels")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, code = Path(name), arguments.release_1 or Path(name, "release-1")
        if not arguments.release_1:
            archive = subprocess.check_output(["git", "archive", RELEASE_1, "calc"], cwd=ROOT)
            with tarfile.open(fileobj=io.BytesIO(archive)) as files:
                files.extractall(code, filter="data")
        town_projects.town(folder, 1, arguments.seed)
        town_projects.wind(folder, 1, arguments.seed)
        for row in (row for row in arguments.rows if row in JOBS):
            file, job = folder / f"{JOBS[row][0]}.project.json", JOBS[row][1]
            (old, old_memory), (clock, processor, memory) = release_1(code, file, job), today(file, job)
            print(
                f"{row}: release 1 {old:.0f} s, {old_memory:.0f} MB; today {clock:.1f} s, {processor:.1f} s "
                "of "
                f"CPU, {memory:.0f} MB; {old / clock:.0f} times as fast, {old / processor:.0f} by CPU",
                flush=True,
            )
        if "editor" in arguments.rows:
            with throwaway_database():
                editor(folder / "town.project.json")


if __name__ == "__main__":
    main()
