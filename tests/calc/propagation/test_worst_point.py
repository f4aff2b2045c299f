import numpy as np
import pytest

from calc.basics.levels import at_500_hz
from calc.project_file import parse_project
from calc.propagation.worst_point import worst_points
from calc.site import Site
from tests.calc.propagation.scenes import OCTAVES, building, levels, rectangle, scene, source, transfer


def worst(data, spectrum):
    site = Site(parse_project(data))
    found = worst_points(
        site, site.sources, np.array([spectrum] * len(site.sources), dtype=float), site.receivers
    )
    return found, site.frame.to_grid(found.xy)


def test_in_the_open_it_is_the_nearest_place_and_has_no_cmet():
    data = scene([source(rectangle(0, 0, 50, 20), 0.5, "area")], [(17, 220, 4)], {"c0": 3})
    found, xy = worst(data, at_500_hz(100))
    alone = transfer(scene([source([(17, 20)], 0.5)], [(17, 220, 4)]))
    assert found.level[0, 0] == pytest.approx(100 + alone.gain[0, 0, 3], abs=0.005)
    assert xy[0, 0] == pytest.approx([17, 20], abs=0.5)
    assert found.distance[0, 0] == pytest.approx(200, abs=0.05)


def test_behind_buildings_no_place_is_louder():
    houses = [building(rectangle(-20, 15, 25, 25), id="A"), building(rectangle(40, -25, 48, -8), id="B")]
    points = [(0, 45, 4), (-30, 40, 4)]
    found, xy = worst(scene([source([(-15, 0), (80, 0)])], points, buildings=houses), OCTAVES)
    along = [source([(x, 0)], id=f"Q{n}") for n, x in enumerate(np.linspace(-15, 80, 951))]
    tried = levels(scene(along, points, buildings=houses)).max(axis=1)
    assert found.level[:, 0] == pytest.approx(tried + 0.015, abs=0.02)
    assert xy[0, 0, 0] > 50
