"""The test cases of ISO/TR 17534-3, which may not be redistributed and are read from ../shared."""

import json

import numpy as np

from calc.project_file import load_project
from tests.support import shared_file

CASES = tuple(f"T{number:02d}" for number in range(1, 20))
TOLERANCE = {"level": 0.05, "band": 0.05}
"""The standard's. Some of the files allow a band more, which no test here does."""
SIDE_WAYS = ("Dz_left", "Dz_right")


def iso_case(name):
    """Its project and its printed results."""
    printed = json.loads(shared_file(f"cases/iso17534/{name}.expected.json").read_text(encoding="utf-8"))
    return load_project(shared_file(f"cases/iso17534/{name}.project.json")), printed | {
        "tolerance": TOLERANCE
    }


def with_side_ways(printed, side_ways):
    """What the case would print with these Dz beside its own way over the top."""
    terms, (path,) = printed["terms"], printed["paths"]
    ways = np.array([terms["Abar_top"], *side_ways.values()])
    a_bar = np.maximum(0, -10 * np.log10((10 ** (-ways / 10)).sum(axis=0)))
    bands = np.add(path["bands"], terms["Abar"]) - a_bar
    others = {key: values for key, values in terms.items() if key not in SIDE_WAYS}
    return printed | {
        "terms": others | side_ways | {"Abar": a_bar},
        "paths": [path | {"bands": bands, "level": 10 * np.log10((10 ** (bands / 10)).sum())}],
    }
