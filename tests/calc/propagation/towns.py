"""A town that is large enough for the fast calculation, and small enough for the exact one."""

import json
import math

from benchmarks import town_projects
from calc.project_file import parse_project

SOURCES = ("Q1", "Q14", "Q20", "Q24", "Lkw1", "P2")


def small_town(folder, seed=3, **settings):
    """60 houses on hills, six sources of the premises and three receivers, as a project's data."""
    town_projects.town(folder, 0.04, seed)
    data = json.loads((folder / "town.project.json").read_text())
    data["buildings"][0].pop("radiation")
    data["sources"] = [source for source in data["sources"] if source["id"] in SOURCES]
    data["receivers"] = data["receivers"][1:12:4]
    data["settings"] |= settings
    return data


def among_turbines(data, method):
    """The town with three turbines round it in place of its sources."""
    spots = [(230 * math.cos(angle), 230 * math.sin(angle)) for angle in (0.3, 2.5, 4.4)]
    running = {"type": "T", "role": "planned", "hub_height": 45, "day_mode": "0", "night_mode": "0"}
    return data | {
        "sources": [],
        "settings": data["settings"] | {"turbine_method": method, "c0": 2},
        "turbine_types": [{"id": "T", "modes": [{"id": "0", "lwa": 100}]}],
        "turbines": [
            {"id": f"W{n}", "x": x, "y": y, **running} for n, (x, y) in enumerate(town_projects.place(spots))
        ],
    }


def both(data):
    """The project with the fast calculation, and with the exact one."""
    return [
        parse_project(data | {"settings": data["settings"] | {"precision": p}}) for p in ("fast", "exact")
    ]


def stored_town(folder, organisation):
    """As a document whose terrain the organisation has."""
    from noiseapp.projects.files import store_file

    data = small_town(folder)
    data["terrain"]["sha256"] = store_file(organisation, (folder / "town.asc").read_bytes())
    return parse_project(data)
