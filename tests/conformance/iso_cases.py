"""The test cases of ISO/TR 17534-3, which may not be redistributed and are read from ../shared."""

import json

from calc.project_file import load_project
from tests.support import shared_file

CASES = ("T01", "T02", "T04", "T05", "T06", "T07", "T08", "T09", "T11", "T12", "T14", "T16", "T19")


def iso_case(name):
    """Its project and its printed results."""
    printed = shared_file(f"cases/iso17534/{name}.expected.json").read_text(encoding="utf-8")
    return load_project(shared_file(f"cases/iso17534/{name}.project.json")), json.loads(printed)
