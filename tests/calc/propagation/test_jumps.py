from pathlib import Path

import pytest

from calc.engine import calculate
from calc.project_file import load_project
from tests.calc.propagation.jumps import DOCUMENTED, Sweep

BUMPS = sorted((Path(__file__).parents[2] / "data" / "commercial").glob("1[ab]*"))


def test_a_bump_far_below_the_string_leaves_the_side_ways():
    lower, higher = (calculate(load_project(file)).receivers[0].periods["night"].total for file in BUMPS)
    assert lower == pytest.approx(31.0, abs=0.05)
    assert higher == pytest.approx(lower, abs=0.01)


def test_every_jump_is_a_documented_step():
    # In the last scene, a reflection with a short side way goes from six walls to eight.
    causes = {cause for seed in (0, 1, 2, 3, 14, 66) for _, cause in Sweep(seed).jumps()}
    assert len(causes) > 3
    assert causes <= DOCUMENTED
