"""Gauß-Krüger with and without the BeTA2007 grid, whether or not this machine has it."""

import struct
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pyproj import CRS, datadir

from calc.geometry import proj_setup, transform
from calc.geometry.crs import GERMAN_SYSTEMS, GERMANY
from calc.geometry.transform import WGS84, transform_points

DHDN = "EPSG:4314"
ON_LAND, AT_SEA = (9.0, 52.0), (6.0, 55.6)
SHIFT_NORTH = 36  # seconds of arc: far from the true shift, so that the grid's use shows


def ntv2_grid():
    """A grid of BeTA2007's extent that shifts every point alike. Its longitudes count westwards."""
    records = {"NUM_OREC": 11, "NUM_SREC": 11, "NUM_FILE": 1, "GS_TYPE": "SECONDS", "VERSION": "NTv2.0"}
    records |= {"SYSTEM_F": "DHDN90", "SYSTEM_T": "ETRS89", "MAJOR_F": 6377397.155, "MINOR_F": 6356078.963}
    records |= {"MAJOR_T": 6378137.0, "MINOR_T": 6356752.314}
    records |= {"SUB_NAME": "DHDN90", "PARENT": "NONE", "CREATED": "", "UPDATED": ""}
    records |= {"S_LAT": 169200.0, "N_LAT": 199080.0, "E_LONG": -56400.0, "W_LONG": -19800.0}
    records |= {"LAT_INC": 29880.0, "LONG_INC": 36600.0, "GS_COUNT": 4}

    def packed(value):
        if isinstance(value, str):
            return value.ljust(8).encode()
        return struct.pack("<q" if isinstance(value, int) else "<d", value)

    header = b"".join(packed(name) + packed(value) for name, value in records.items())
    return header + 4 * struct.pack("<4f", SHIFT_NORTH, 0, 0, 0)


@pytest.fixture
def no_grid(monkeypatch, tmp_path):
    """PROJ as in a new process, with an empty folder of system grids."""
    before = datadir.get_data_dir()
    datadir.set_data_dir(before.split(":")[0])
    monkeypatch.setattr(proj_setup, "SYSTEM_GRIDS", tmp_path)
    monkeypatch.setattr(proj_setup, "_thread", threading.local())
    transform._candidates.cache_clear()
    yield tmp_path
    datadir.set_data_dir(before)
    transform._candidates.cache_clear()


@pytest.fixture
def grid(no_grid):
    (no_grid / "BETA2007.gsb").write_bytes(ntv2_grid())


def test_without_the_grid_a_parameter_set_is_used_and_named(no_grid):
    moved = transform_points([ON_LAND], DHDN, WGS84)
    assert moved.statement.endswith("Genauigkeit etwa 1 m (ohne das Gitter BeTA2007).")
    assert moved.xy[0] == pytest.approx((8.9989, 51.9986), abs=1e-4)


def test_the_grid_is_used_and_named(grid):
    moved = transform_points([ON_LAND], DHDN, WGS84)
    assert moved.statement.endswith("Genauigkeit etwa 1 m (mit dem Gitter BeTA2007).")
    assert moved.xy[0] == pytest.approx((9, 52 + SHIFT_NORTH / 3600), abs=1e-9)


def test_a_thread_that_used_proj_before_finds_the_grid_too(grid):
    with ThreadPoolExecutor(1) as thread:
        thread.submit(CRS.from_epsg, 25832).result()
        here = transform_points([ON_LAND], DHDN, WGS84)
        there = thread.submit(transform_points, [ON_LAND], DHDN, WGS84).result()
    assert (there.xy.tolist(), there.statement) == (here.xy.tolist(), here.statement)


def test_one_point_beyond_the_grid_takes_all_points_off_it(grid):
    points = np.array([(8.5, 55.0), (8.5, 55.1), AT_SEA])
    moved = transform_points(points, DHDN, WGS84)
    assert moved.statement.endswith("(ohne das Gitter BeTA2007, das nicht alle Punkte abdeckt).")
    assert (moved.xy - points)[:, 1] == pytest.approx(3 * [-0.0017], abs=2e-4)


@pytest.mark.parametrize("crs", GERMAN_SYSTEMS)
def test_the_editors_view_of_germany_converts_with_the_grid(grid, crs):
    corners = np.reshape(GERMANY, (2, 2))
    there = transform_points(corners, WGS84, crs).xy
    assert transform_points(there, crs, WGS84).xy == pytest.approx(corners, abs=1e-6)
