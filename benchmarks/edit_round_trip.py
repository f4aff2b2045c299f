"""An edit's round trip in the workbench: `python -m benchmarks.edit_round_trip`.

One turbine is moved and saved, and the new levels are fetched: the two requests that the page makes. They
go through all of Django's middleware to a SQLite file in a throwaway folder, without a socket or a browser.
Each figure is the median of 15 edits after a first one. The calculation alone is timed in the same run.
"""

import math
import os
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from calc.engine import calculate
from calc.project import Project
from calc.project_file import dump_project, parse_project

EDITS = 15
SIZES = [(10, 5, 0), (100, 50, 0), (300, 200, 0), (300, 200, 2000)]
"""Turbines, receivers and buildings."""


def wind_farm(turbines: int, receivers: int, buildings: int = 0) -> Project:
    """Turbines on a grid of 400 m, with the receivers in a ring round them, and beyond that the buildings."""
    columns = math.ceil(math.sqrt(turbines))
    radius = 300 * columns + 800

    def on_ring(share: float, beyond: float) -> tuple[float, float]:
        angle = 2 * math.pi * share
        return 500_000 + (radius + beyond) * math.cos(angle), 5_800_000 + (radius + beyond) * math.sin(angle)

    def turbine(n: int) -> dict[str, object]:
        x, y = (400 * (step - columns // 2) for step in divmod(n, columns))
        running = {
            "type": "T",
            "role": "planned",
            "hub_height": 160,
            "day_mode": "M0",
            "night_mode": f"M{n % 5}",
        }
        return {"id": f"W{n + 1}", "x": 500_000 + x, "y": 5_800_000 + y, "ground": 50, **running}

    def receiver(n: int) -> dict[str, object]:
        x, y = on_ring(n / receivers, 0)
        return {"id": f"IO{n + 1}", "x": x, "y": y, "ground": 50, "area": "WA" if n % 3 else "MI"}

    def building(n: int) -> dict[str, object]:
        x, y = on_ring(n // 4 * 4 / buildings, 30 + 30 * (n % 4))
        footprint = [[x, y], [x + 12, y], [x + 12, y + 9], [x, y + 9]]
        return {"id": f"G{n + 1}", "footprint": footprint, "ground": 50, "height": 8}

    return parse_project(
        {
            "format": "noiseapp-project",
            "version": 1,
            "name": f"{turbines} Anlagen",
            "crs": "EPSG:25832",
            "turbine_types": [{"id": "T", "modes": [{"id": f"M{n}", "lwa": 106 - n} for n in range(5)]}],
            "turbines": [turbine(n) for n in range(turbines)],
            "receivers": [receiver(n) for n in range(receivers)],
            "buildings": [building(n) for n in range(buildings)],
        }
    )


def timed(work: Callable[[], object]) -> tuple[float, float]:
    """Milliseconds on the clock and of the processor."""
    clock, processor = time.perf_counter(), time.process_time()
    work()
    return 1000 * (time.perf_counter() - clock), 1000 * (time.process_time() - processor)


@contextmanager
def throwaway_database() -> Iterator[None]:
    import django
    from django.core.management import call_command

    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(DJANGO_SETTINGS_MODULE="noiseapp.settings", NOISEAPP_DATA_DIR=folder)
        os.environ.update(DATABASE_URL="", NOISEAPP_URL="")
        django.setup()
        call_command("migrate", verbosity=0)
        yield


def signed_in_client() -> tuple[Any, Any, Any]:
    """With its user and a new organisation."""
    from django.test import Client

    from noiseapp.accounts.models import Membership, Organisation, Role, User

    organisation = Organisation.objects.create(name="Planungsbüro")
    user = User.objects.create_user(f"{organisation.pk}@example.org")
    Membership.objects.create(user=user, organisation=organisation, role=Role.EDIT)
    client = Client(headers={"Host": "localhost"})
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client, user, organisation


def measure(document: Project) -> str:
    from django.db import connection
    from django.test.utils import CaptureQueriesContext
    from django.urls import reverse

    from noiseapp.projects.services import create_project

    client, user, organisation = signed_in_client()
    project = create_project(organisation=organisation, user=user, document=document)
    turbine, revision = dump_project(document)["turbines"][0], project.revision

    def save() -> None:
        nonlocal turbine, revision
        change = {
            "collection": "turbines",
            "id": "W1",
            "before": turbine,
            "after": turbine | {"x": turbine["x"] + 5},
        }
        body = {"revision": revision, "changes": [change]}
        answer = client.post(reverse("editor:save", args=[project.pk]), body, "application/json").json()
        (turbine,), revision = answer["saved"], answer["revision"]

    def levels() -> None:
        answer = {"pending": True}
        while "pending" in answer:
            answer = client.get(reverse("editor:levels", args=[project.pk]), {"bekannt": revision}).json()
        assert answer["revision"] == revision and answer["result"]

    with CaptureQueriesContext(connection) as queries:
        save()
        levels()
        count = len(queries)
    runs = [
        (*timed(save), *timed(levels), *timed(lambda: calculate(document, paths=False))) for _ in range(EDITS)
    ]
    saving, saving_cpu, fetching, fetching_cpu, _, alone = map(statistics.median, zip(*runs, strict=True))
    processor = saving_cpu + fetching_cpu
    return (
        f"{saving + fetching:5.0f} ms (save {saving:.0f}, levels {fetching:.0f}), {processor:.0f} ms of CPU, "
        f"{processor / alone:.1f} times the calculation alone, {count} queries"
    )


def main() -> None:
    with throwaway_database():
        for turbines, receivers, buildings in SIZES:
            figures = measure(wind_farm(turbines, receivers, buildings))
            print(f"{turbines:3} turbines, {receivers:3} receivers, {buildings:4} buildings: {figures}")


if __name__ == "__main__":
    main()
