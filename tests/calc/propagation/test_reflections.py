import math
import subprocess
import sys

import numpy as np
import pytest

from calc.basics.levels import energy_sum
from calc.engine import calculate
from calc.project_file import parse_project
from calc.propagation.turbines import turbine_transfer
from calc.site import Site
from tests.calc.propagation.scenes import ABSORBING, barrier, building, rectangle, scene, source, transfer
from tests.support import ROOT, project, receiver, turbine

WALL = [[-50, 0], [50, 0]]


def added(start, end, settings=None, height=2, **content):
    """What reflections add at 1 kHz."""
    return transfer(scene([source([start], height)], [end], settings, **content)).reflection[0, 0, 4]


def test_a_reflection_is_an_image_source_with_the_loss_of_each_band():
    losses = [0, 1, 2, 3, 4, 5, 6, 7]
    settings = {"source_method": "general", "c0": 2}
    mirrored = transfer(
        scene([source([(0, 6)]), source([(0, -6)], id="image")], [(20, 70, 4)], settings)
    ).gain[0]
    wall = barrier(WALL, 20, reflection_loss=losses)
    found = transfer(scene([source([(0, 6)])], [(20, 70, 4)], settings, barriers=[wall])).gain[0, 0]
    assert found == pytest.approx(energy_sum([mirrored[0], mirrored[1] - losses], axis=0))


def test_a_small_wall_reflects_only_short_waves():
    found = transfer(scene([source([(0, 10)], 1)], [(0, 40, 1)], barriers=[barrier([[-1.5, 0], [1.5, 0]])]))
    # 1 / λ > 2 / 3² · 10 · 40 / 50 holds above 604 Hz.
    assert (found.reflection[0, 0] > 0).tolist() == [False] * 4 + [True] * 4


def test_a_ray_that_passes_over_or_beside_a_wall_is_not_reflected():
    assert added((0, 10), (0, 40, 4), barriers=[barrier(WALL, 3)]) > 0.5
    assert added((0, 10), (0, 40, 8), barriers=[barrier(WALL, 3)]) == pytest.approx(0)
    assert added((45, 10), (80, 40, 4), barriers=[barrier(WALL, 3)]) == pytest.approx(0)


@pytest.mark.parametrize(("distance", "reflects"), [(0.1, False), (0.5, False), (0.507, False), (0.52, True)])
def test_no_reflection_within_half_a_metre_of_the_wall(distance, reflects):
    house = [building(rectangle(-10, -10, 10, 0))]
    assert (added((0, distance), (5, 40, 4), buildings=house) > 2) == reflects
    assert (added((5, 40), (0, distance, 4), buildings=house) > 2) == reflects


def test_each_order_adds_the_images_between_two_walls():
    walls = [
        barrier(WALL, 20, "A", reflection_loss=0),
        barrier([[-50, 20], [50, 20]], 20, "B", reflection_loss=0),
    ]
    images = {0: [5], 1: [5, -5, 35], 2: [5, -5, 35, -35, 45]}
    for order, ys in images.items():
        found = transfer(
            scene([source([(0, 5)])], [(15, 12, 4)], {"reflection_order": order}, barriers=walls)
        )
        free = transfer(scene([source([(0, y)], id=f"Q{y}") for y in ys], [(15, 12, 4)]))
        assert found.gain[0, 0] == pytest.approx(energy_sum(free.gain[0], axis=0))


def test_a_reflection_has_its_own_screening():
    screen = barrier([[-12, 2], [-12, 14]], 6, "S", reflection_loss=ABSORBING)
    found = transfer(scene([source([(-30, 20)])], [(30, 20, 4)], barriers=[barrier(WALL, 20), screen]))
    assert not found.a_bar.any()
    assert 0 < found.reflection[0, 0, 4] < added((-30, 20), (30, 20, 4), barriers=[barrier(WALL, 20)]) / 3


def test_the_part_of_a_wall_that_an_annex_covers_does_not_reflect():
    hall = building(rectangle(-30, -20, 30, 0), 20, "Halle")
    annex = building(rectangle(-10, 0, 10, 4), 5, "Anbau", reflection_loss=ABSORBING)
    assert added((0, 20), (0, 40, 4), buildings=[hall, annex]) == pytest.approx(0)
    assert added((0, 20), (0, 40, 12), height=12, buildings=[hall, annex]) > 0.3


def test_directivity_follows_the_direction_in_which_each_ray_leaves():
    gains = [[0, 0], [90, -10], [180, -20]]
    points = [(0, 50, 1), (30, 40, 1), (50, 10, 1), (-50, 10, 1)]
    plain = transfer(scene([source([(0, 10)])], points))
    north = source([(0, 10)], d_omega=3, directivity={"azimuth": 0, "gains": gains})
    assert (transfer(scene([north], points)).dc - plain.dc)[:, 0, 0] == pytest.approx([3, -2, -7, -7])

    south = source([(0, 10)], directivity={"azimuth": 180, "gains": gains})
    towards_wall = transfer(scene([south], points[:1], barriers=[barrier(WALL, 20)]))
    assert towards_wall.reflection[0, 0, 3] > 14


def turbine_gain(settings=None, **content):
    site = Site(
        project(turbines=[turbine()], receivers=[receiver(x=800)], settings=settings or {}, **content)
    )
    return np.broadcast_to(turbine_transfer(site, site.hubs, site.receivers).reflection, (1, 1, 8))[0, 0]


BARN = building(rectangle(810, -15, 825, 15), 12, "Scheune")


@pytest.mark.parametrize("method", ["interim", "alternative", "general"])
def test_a_wall_behind_the_receiver_reflects_a_turbine(method):
    direct, bent = math.hypot(800, 135), math.hypot(820, 135)
    image = -1 - 20 * math.log10(bent / direct) - 1.9 * (bent - direct) / 1000
    assert turbine_gain({"turbine_method": method}, buildings=[BARN])[3] == pytest.approx(
        energy_sum([0, image])
    )


def test_a_turbine_is_not_screened_but_its_reflection_is():
    assert not turbine_gain(buildings=[building(rectangle(780, -15, 795, 15), 12)]).any()
    own_house = building(rectangle(800.5, -6, 806, 6), 11, "Haus")
    assert not turbine_gain(buildings=[own_house]).any()
    assert 0 < turbine_gain(buildings=[own_house, BARN])[3] < 0.1
    assert not turbine_gain({"reflection_order": 0}, buildings=[BARN]).any()


def test_a_source_without_a_spectrum_takes_the_terms_of_500_hz():
    data = scene(
        [source([(0, 0), (30, 0)])],
        [(10, 80, 4)],
        {"source_method": "general"},
        barriers=[barrier([[-9, 9], [20, 9]])],
    )
    by_band = calculate(parse_project(data)).receivers[0].paths[-1]
    data["sources"][0]["night"] = data["sources"][0]["day"] = {"kind": "power", "lwa": 88}
    assert calculate(parse_project(data)).receivers[0].paths[-1].level == pytest.approx(
        by_band.bands[3], abs=0.02
    )


def test_a_wind_farm_with_ground_zones_does_not_load_numba():
    code = """
import sys
from calc.engine import calculate
from tests.support import project, receiver, turbine
zones = [{"id": "Z", "polygon": [[0, -9], [400, -9], [400, 9]], "ground_factor": 1}]
settings = {"turbine_method": "general"}
calculate(project(turbines=[turbine()], receivers=[receiver()], settings=settings, ground_zones=zones))
sys.exit("numba" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0
