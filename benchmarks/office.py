"""An office's installation under load: `python -m benchmarks.office [editing] [workers] [size] [list]`.

Each part starts its own PostgreSQL, Redis, web process and workers on loopback, and talks HTTP to them.
Clients and servers share the machine's cores. Everything is warmed up once before it is timed.

- editing: 20 planners, each in a Stralendorf of their own, move a turbine and fetch the levels, with 1 to 3 s
  between edits, for 60 s. Meanwhile two workers run maps and reports without a pause.
- workers: one map of 1,000,000 cells by the general method, on one worker process and on two.
- size: a usual project (30 turbines, 20 receivers, 200 buildings) beside one with ten times as many of each,
  and so a hundred times the paths. Memory is the peak resident size of the process that does the work.
- list: the first page of the project list, in the browser and in the API, with 100 and with 1,000 projects.
"""

import math
import random
import re
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from tests.services.installation import Installation, Visitor
from tests.services.servers import Postgres, Redis
from tests.support import example_data, project_data, receiver, turbine

PLANNERS, EDITING_SECONDS = 20, 60
BOUNDS = [253000, 5938000, 257000, 5942000]


@contextmanager
def running_office(*workers: str) -> Iterator[tuple[Installation, Visitor]]:
    with (
        closing(Postgres()) as postgres,
        closing(Redis()) as redis,
        tempfile.TemporaryDirectory() as folder,
        Installation.office(folder, postgres, redis) as office,
    ):
        planner = office.first_visit()
        for number, service in enumerate(workers):
            office.start_worker(service, f"worker{number}")
        yield office, planner


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def peak_megabytes(pid: int) -> int:
    return int(re.findall(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) // 1024


def editor_of(planner: Visitor, project: str) -> Callable[[], None]:
    """Each call moves a turbine by a metre and fetches the levels, as the editor does."""
    base = f"/projekte/{project.split('/')[1]}/editor/"
    state = planner.get(f"{base}stand/").json()
    moved, revision = state["document"]["turbines"][0], state["revision"]

    def edit() -> None:
        nonlocal moved, revision
        change = {
            "collection": "turbines",
            "id": moved["id"],
            "before": moved,
            "after": moved | {"x": moved["x"] + 1},
        }
        saved = planner.post(f"{base}speichern/", json={"revision": revision, "changes": [change]}).json()
        moved, revision = saved["saved"][0], saved["revision"]
        while "pending" in (answer := planner.get(f"{base}pegel/").json()) and not answer["result"]:
            pass
        assert answer["result"]

    return edit


def general_stralendorf() -> dict[str, Any]:
    return example_data("stralendorf") | {"settings": {"turbine_method": "general"}}


def editing() -> None:
    with running_office("worker-long", "worker-long") as (office, lead):
        farm = lead.new_project(general_stralendorf())
        planners = [Visitor(office).sign_in() for _ in range(PLANNERS)]
        edits = [editor_of(planner, planner.new_project("stralendorf")) for planner in planners]
        edits[0]()
        alone = statistics.median(seconds(edits[0]) for _ in range(20))
        end = time.monotonic() + EDITING_SECONDS

        def keep_editing(number: int) -> list[float]:
            draw, times = random.Random(number), []
            while time.monotonic() < end:
                time.sleep(draw.uniform(1, 3))
                times.append(seconds(edits[number]))
            return times

        def keep_ordering(route: str, order: dict[str, Any]) -> int:
            visitor, done = Visitor(office).sign_in(), 0
            while time.monotonic() < end:
                visitor.finish(visitor.api("POST", farm + route, json=order))
                done += 1
            return done

        with ThreadPoolExecutor(PLANNERS + 2) as pool:
            maps = pool.submit(keep_ordering, "maps/", {"bounds": BOUNDS, "spacing": 8})
            reports = pool.submit(keep_ordering, "reports/", {})
            times = [taken for own in pool.map(keep_editing, range(PLANNERS)) for taken in own]
        errors = sum(entry.get("status", 0) >= 400 for entry in office.log("web"))
        median, p95 = statistics.median(times), statistics.quantiles(times, n=20)[-1]
        print(
            f"editing: {len(times)} edits, {maps.result()} maps, {reports.result()} reports, {errors} errors"
        )
        print(f"  alone {alone:.3f} s; loaded: median {median:.3f} s, p95 {p95:.3f} s ({p95 / alone:.1f}x)")


def workers() -> None:
    with running_office("worker-long") as (office, planner):
        farm = planner.new_project(general_stralendorf())

        def draw_map() -> None:
            planner.finish(planner.api("POST", f"{farm}maps/", json={"bounds": BOUNDS, "spacing": 4}))

        draw_map()
        one = seconds(draw_map)
        office.start_worker("worker-long", "second")
        draw_map()
        two = seconds(draw_map)
        print(f"workers: one {one:.1f} s, two {two:.1f} s ({one / two:.2f}x)")


def farm_with_villages(scale: int) -> dict[str, Any]:
    """Turbines on a lattice, and round them receivers, each with ten houses behind it."""
    side = math.ceil(math.sqrt(30 * scale))
    turbines = [
        turbine(f"W{n}", 450 * (n % side - side / 2), 450 * (n // side - side / 2)) for n in range(30 * scale)
    ]
    receivers, buildings, radius = [], [], 330 * side + 800
    for n in range(20 * scale):
        east, north = math.cos(angle := math.tau * n / (20 * scale)), math.sin(angle)
        receivers.append(receiver(f"IO{n}", radius * east, radius * north))
        for house in range(10):
            behind, aside = radius + 20 + 30 * (house // 5), 25 * (house % 5 - 2)
            x, y = behind * east - aside * north, behind * north + aside * east
            corners = [[x - 5, y - 5], [x + 5, y - 5], [x + 5, y + 5], [x - 5, y + 5]]
            buildings.append({"id": f"G{n}-{house}", "footprint": corners, "height": 8})
    return project_data(turbines=turbines, receivers=receivers, buildings=buildings)


def measure_size(scale: int) -> dict[str, float]:
    with running_office("worker-short", "worker-long") as (office, planner):

        def run_job(project: str, route: str) -> None:
            planner.finish(planner.api("POST", project + route, json={}))

        warm_up = planner.new_project(farm_with_villages(1))
        editor_of(planner, warm_up)()
        run_job(warm_up, "calculations/")
        run_job(warm_up, "reports/")
        data, made = farm_with_villages(scale), []
        figures = {"import, s": seconds(lambda: made.append(planner.new_project(data)))}
        edit = editor_of(planner, made[0])
        return figures | {
            "edit with levels, s": statistics.median(seconds(edit) for _ in range(5)),
            "calculation job, s": seconds(lambda: run_job(made[0], "calculations/")),
            "report job, s": seconds(lambda: run_job(made[0], "reports/")),
            "web process, MB": peak_megabytes(office.pids("web")[0]),
            "largest worker, MB": max(peak_megabytes(office.pids(f"worker{n}")[-1]) for n in (0, 1)),
        }


def size() -> None:
    usual, large = measure_size(1), measure_size(10)
    for name in usual:
        print(f"size: {name}: {usual[name]:.2f} -> {large[name]:.2f} ({large[name] / usual[name]:.1f}x)")


def project_list() -> None:
    with running_office() as (office, planner):
        for more in (100, 900):
            for _ in range(more):
                planner.new_project("gebhardshain")
            count = planner.api("GET", "projects/")["count"]
            page, api = (
                statistics.median(
                    seconds(lambda path=path: planner.get(path).raise_for_status()) for _ in range(21)
                )
                for path in ("/", "/api/v1/projects/")
            )
            memory = peak_megabytes(office.pids("web")[0])
            print(
                f"list: {count} projects: page {1000 * page:.0f} ms, API {1000 * api:.0f} ms, web {memory} MB"
            )


PARTS = {"editing": editing, "workers": workers, "size": size, "list": project_list}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
