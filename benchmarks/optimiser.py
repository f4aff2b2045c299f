"""The exact optimiser beside a greedy search: `python -m benchmarks.optimiser`.

Seeded farms of 50 turbines, 10 modes and 40 receivers round them, with shutdowns allowed. Both searches get
the same arrays. The greedy one turns down whatever removes the most excess for the least power, then turns up
what still fits. The exact one has a time limit, and reports the gap that it has proven.
"""

import math
import random
import time

from calc.planning.choices import Programme, allowed_choices, build_programme
from calc.planning.greedy import greedy_plan
from calc.planning.options import Options
from calc.planning.solver import solve
from calc.project_file import parse_project
from calc.site import Site

TIME_LIMIT = 60


def random_programme(seed: int, uncertainty: str) -> Programme:
    draw = random.Random(seed)
    modes = [{"id": f"M{n}", "lwa": 106.5 - 0.9 * n, "power": 6000 - 150 * n - 30 * n * n} for n in range(10)]
    same = {"type": "T", "role": "planned", "hub_height": 160, "day_mode": "M0", "night_mode": "M0"}
    turbines = [
        {
            "id": f"W{n}",
            "x": (n % 10 - 4.5) * 450 + draw.uniform(-120, 120),
            "y": (n // 10 - 2) * 500 + draw.uniform(-120, 120),
            **same,
        }
        for n in range(50)
    ]
    receivers = []
    for n in range(40):
        angle, beyond = 2 * math.pi * n / 40, draw.uniform(900, 1500)
        place = {"x": (2300 + beyond) * math.cos(angle), "y": (1200 + beyond) * math.sin(angle)}
        receivers.append({"id": f"IO{n}", "area": draw.choice(["WA", "MI"]), **place})
    content = {"turbine_types": [{"id": "T", "modes": modes}], "turbines": turbines, "receivers": receivers}
    envelope = {"format": "noiseapp-project", "version": 1, "name": "Benchmark", "crs": None}
    project = parse_project({**envelope, "settings": {"uncertainty": uncertainty}, **content})
    options, site = Options(allow_shutdown=True), Site(project)
    choices = allowed_choices(project, options)
    values = [(choice.mode and choice.mode.power) or 0.0 for choice in choices]
    return build_programme(site, choices, values, project.receivers, site.receivers, options)


def main() -> None:
    print("uncertainty seed | greedy kW, s | exact kW, s, gap | power ratio, time ratio")
    for uncertainty, seed in [("emission", 1), ("emission", 2), ("emission", 3), ("propagated", 1)]:
        programme = random_programme(seed, uncertainty)
        started = time.perf_counter()
        greedy = programme.value[greedy_plan(programme)].sum()
        greedy_seconds = time.perf_counter() - started
        exact = solve(programme, TIME_LIMIT)
        exact_seconds = time.perf_counter() - started - greedy_seconds
        print(
            f"{uncertainty} {seed} | {greedy:.0f}, {greedy_seconds:.2f} | "
            f"{exact.value:.0f}, {exact_seconds:.1f}, {1 - exact.value / exact.bound:.2%} | "
            f"{exact.value / greedy:.3f}, {exact_seconds / greedy_seconds:.0f}"
        )


if __name__ == "__main__":
    main()
