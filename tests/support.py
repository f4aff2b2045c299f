"""Test data that many tests share."""

import json
import os
from pathlib import Path

import pytest

from calc.project_file import parse_project
from reports.assets import EXAMPLES_DIR

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
# 2000 × 200 pixels, red then blue, with EXIF that names a phone and a quarter turn. We have no HEIC encoder.
LYING_HEIC = ROOT / "tests" / "data" / "lying.heic"
PASSWORD = "ein langes Kennwort"


def example_data(name):
    return json.loads((EXAMPLES_DIR / f"{name}.project.json").read_text(encoding="utf-8"))


def example(name):
    return parse_project(example_data(name))


def expected(name):
    return json.loads((ROOT / "tests" / "data" / f"{name}.expected.json").read_text(encoding="utf-8"))


def missing(reason):
    """Skips a test for lack of something that CI must have. There a skip would pass unseen, so it fails."""
    if os.environ.get("CI", "").lower() in ("true", "1"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


def shared_file(relative):
    """A file that may not be redistributed; where it is absent the test is skipped, but fails in CI."""
    path = SHARED / relative
    if not path.exists():
        missing(f"../shared/{relative} is third-party material and is not in this checkout")
    return path


def project_data(**content):
    """A project in local metres with one turbine type, "T": modes "loud" (106 dB) and "quiet" (100 dB)."""
    modes = [{"id": "loud", "lwa": 106, "power": 4000}, {"id": "quiet", "lwa": 100, "power": 2000}]
    types = [{"id": "T", "rotor_diameter": 120, "rated_power": 4000, "modes": modes}]
    envelope = {"format": "noiseapp-project", "version": 1, "name": "Test", "crs": None}
    return {**envelope, "turbine_types": types, **content}


def project(**content):
    return parse_project(project_data(**content))


def turbine(id="W1", x=0, y=0, **fields):
    modes = {"day_mode": "loud", "night_mode": "loud"}
    return {"id": id, "type": "T", "role": "planned", "x": x, "y": y, "hub_height": 140, **modes, **fields}


def receiver(id="IO1", x=800, y=0, **fields):
    return {"id": id, "x": x, "y": y, "area": "MI", **fields}


def point_source(id="Q1", x=0, y=0, height=2, lwa=90, **fields):
    geometry = {"kind": "point", "points": [[x, y]], "height": height}
    emission = {"kind": "power", "lwa": lwa}
    return {"id": id, "role": "planned", "geometry": geometry, "day": emission, "night": emission, **fields}
