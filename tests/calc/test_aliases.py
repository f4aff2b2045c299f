import importlib
import pickle
import subprocess
import sys

import pytest

from calc.aliases import MOVED_MODULES
from calc.basics.errors import Problem


@pytest.mark.parametrize(("old", "new"), MOVED_MODULES.items())
def test_an_old_name_is_the_same_module(old, new):
    module = importlib.import_module(old)
    package, name = old.rsplit(".", 1)
    assert module is importlib.import_module(new)
    assert module is getattr(sys.modules[package], name)
    assert module.__name__ == module.__spec__.name == new


def test_a_pickle_finds_its_class_under_the_old_name():
    assert pickle.loads(b"ccalc.errors\nProblem\n.") is Problem


def test_old_names_load_nothing_until_they_are_used():
    program = """
import sys
import calc.engine
assert calc.errors.InputError
from calc import levels
import calc.crs
assert calc.crs.scale_factor and levels.energy_sum and not hasattr(calc, "nothing")
assert not {"numba", "scipy", "shapely", "calc.assessment.peaks"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
