import os
from pathlib import Path

import pytest

from noiseapp.cli.caches import settle_caches


@pytest.fixture
def environment(tmp_path, monkeypatch):
    variables = {"HOME": str(tmp_path / "home")}
    monkeypatch.setattr(os, "environ", variables)
    return variables


def test_an_ordinary_home_keeps_its_caches(environment):
    before = dict(environment)
    settle_caches()
    assert environment == before


def test_without_a_home_the_caches_go_to_the_data_folder(environment, tmp_path):
    (tmp_path / "home").touch()
    environment["NOISEAPP_DATA_DIR"] = str(tmp_path / "data")
    settle_caches()
    assert environment["XDG_CACHE_HOME"] == str(tmp_path / "data" / "cache")
    assert environment["MPLCONFIGDIR"] == str(tmp_path / "data" / "cache" / "matplotlib")


def test_a_cache_that_everyone_can_write_is_replaced_by_a_private_one(environment):
    environment["XDG_CACHE_HOME"] = "/tmp"
    settle_caches()
    assert Path(environment["XDG_CACHE_HOME"]).stat().st_mode & 0o7777 == 0o700
