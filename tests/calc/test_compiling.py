import os
import runpy
import tempfile
from pathlib import Path

import numba
import pytest

from calc.basics.compiling import compiled
from calc.basics.private_folders import is_private


def twice(value):
    return 2 * value


@pytest.fixture
def open_folder():
    """One that others can reach, which pytest's own folders are not."""
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        Path(folder).chmod(0o755)
        yield Path(folder)


@pytest.mark.parametrize(
    ("outer", "inner", "private"),
    [
        (0o755, 0o755, True),
        (0o700, 0o777, True),
        (0o1777, 0o700, True),
        (0o755, 0o775, False),
        (0o755, 0o1777, False),
        (0o777, 0o700, False),
    ],
)
def test_a_folder_is_private_if_nobody_else_can_write_or_replace_it(open_folder, outer, inner, private):
    (open_folder / "cache").mkdir()
    (open_folder / "cache").chmod(inner)
    open_folder.chmod(outer)
    assert is_private(open_folder / "cache") is private


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a folder away")
def test_another_users_folder_is_not_private(open_folder):
    os.chown(open_folder, 10001, 10001)
    assert not is_private(open_folder)


@pytest.mark.parametrize(("mode", "kept"), [(0o700, 1), (0o777, 0)])
def test_compiled_code_is_kept_only_in_a_private_folder(open_folder, monkeypatch, mode, kept):
    open_folder.chmod(mode)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(open_folder))
    assert compiled(twice)(21) == 42
    assert len(list(open_folder.rglob("*.nbi"))) == kept


def test_without_any_folder_the_code_is_compiled_all_the_same(tmp_path, monkeypatch):
    # A file in each folder's place stops root as well.
    (blocked := tmp_path / "__pycache__").touch()
    (source := tmp_path / "kernel.py").write_text("def twice(value):\n    return 2 * value\n")
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setenv("XDG_CACHE_HOME", str(blocked))
    monkeypatch.setenv("HOME", str(blocked))
    function = runpy.run_path(str(source))["twice"]
    with pytest.raises(RuntimeError, match="cannot cache"):
        numba.njit(cache=True)(function)
    assert compiled(function)(21) == 42
