"""Ground zones, terrain and foliage."""

import math

import numpy as np
import pytest
import shapely

from calc.basics.errors import InputError
from calc.project_file import parse_project
from calc.propagation.foliage import foliage_attenuation
from calc.propagation.ground_zones import region_factors
from calc.propagation.sources import source_transfer
from calc.site import Points, Site
from tests.calc.propagation.scenes import barrier, building, levels, rectangle, scene, source, transfer
from tests.support import project


def zone(polygon, factor, id="Z"):
    return {"id": id, "polygon": polygon, "ground_factor": factor}


def factors(zones, start=(0, 0), end=(300, 0), hs=1.0, hr=2.0):
    site = Site(project(ground_zones=zones, settings={"ground_factor": 0.5}))
    ends = [
        Points(np.array([xy], dtype=float), np.zeros(1), np.array([h])) for xy, h in ((start, hs), (end, hr))
    ]
    return np.ravel(region_factors(site, *ends))


def terrain(*stations, width=100):
    """A profile along x, the same for every y."""
    return {"points": [[x, y, z] for x, z in stations for y in (-width, width)]}


RIDGE = terrain((-20, 0), (40, 0), (50, 8), (60, 0), (140, 0))


def test_where_zones_overlap_the_later_one_counts():
    meadow, yard = zone(rectangle(-10, -10, 135, 10), 1, "Wiese"), zone(rectangle(-5, -5, 15, 5), 0, "Hof")
    assert factors([meadow, yard]) == pytest.approx([0.5, 0.75, 0.5])
    assert factors([yard, meadow]) == pytest.approx([1, 0.75, 0.5])


def test_a_path_along_the_edge_between_two_zones_takes_their_mean():
    zones = [zone(rectangle(-10, 0, 400, 10), 1, "A"), zone(rectangle(-10, -10, 400, 0), 0.2, "B")]
    assert factors(zones) == pytest.approx([0.6, 0.6, 0.6])


def test_a_source_on_the_ground_and_one_straight_below_take_the_ground_at_their_foot():
    zones = [zone(rectangle(-1, -1, 1, 1), 1)]
    assert factors(zones, hs=0.0)[0] == pytest.approx(1)
    assert factors(zones, end=(0, 0))[[0, 2]] == pytest.approx([1, 1])


def test_a_zone_of_many_vertices_gives_the_length_inside_it():
    angles = np.linspace(0, 2 * np.pi, 700, endpoint=False)
    star = (80 + 30 * np.sin(25 * angles))[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    for y in (0, 13.7, 60):
        inside = shapely.Polygon(star).intersection(shapely.LineString([(-150, y), (150, y)])).length
        found = factors([zone(star.tolist(), 1)], (-180, y), (210, y))
        assert found[1] == pytest.approx(0.5 + 0.5 * inside / 300)


def test_a_ridge_screens_like_an_endless_barrier():
    settings = {"source_method": "general", "reflection_order": 0}
    path = [source([(0, 0)])], [(120, 0, 4)], settings
    endless = levels(scene(*path, barriers=[barrier([[50, -500], [50, 500]], 8)]))
    assert levels(scene(*path, terrain=RIDGE)) == pytest.approx(endless)
    assert endless < levels(scene(*path)) - 5


def test_a_raster_screens_like_the_same_ridge_of_points(tmp_path):
    row = " ".join(str(np.interp(x, [40, 50, 60], [0, 8, 0])) for x in range(-20, 145, 5))
    head = "ncols 33\nnrows 9\nxllcenter -20\nyllcenter -20\ncellsize 5\n"
    (tmp_path / "dgm.asc").write_text(head + f"{row}\n" * 9)
    path = [source([(0, -10), (10, 10)])], [(120, 3, 4)]
    site = Site(parse_project(scene(*path, terrain={"file": "dgm.asc"})), tmp_path)
    found = source_transfer(site, site.sources, site.receivers)
    assert found.gain == pytest.approx(transfer(scene(*path, terrain=RIDGE)).gain, abs=1e-3)


def test_terrain_that_leaves_the_view_free_does_not_screen():
    assert not transfer(scene([source([(0, 0)], 8.1)], [(120, 0, 8.1)], terrain=RIDGE)).a_bar.any()


def test_there_is_no_way_round_a_barrier_where_the_string_rests_on_the_ridge():
    def with_barrier(x, height, half_length):
        wall = barrier([[x, -half_length], [x, half_length]], height)
        return levels(scene([source([(0, 0)])], [(120, 0, 4)], terrain=RIDGE, barriers=[wall]))

    assert with_barrier(20, 5, 2) == pytest.approx(with_barrier(20, 5, 90))
    assert with_barrier(50, 3, 2) > with_barrier(50, 3, 90) + 3


def test_a_barrier_without_a_ground_follows_the_terrain():
    path = [source([(50, -30)], 0.5)], [(50, 40, 1.5)]
    following = scene(*path, terrain=RIDGE, barriers=[barrier([[0, 0], [100, 0]], 3)])
    crest = {"id": "W", "line": [[x, 0] for x in (0, 40, 50, 60, 100)], "tops": [3, 3, 11, 3, 3]}
    assert transfer(following).a_bar[0, 0, 4] > 3
    assert levels(following) == pytest.approx(levels(scene(*path, terrain=RIDGE, barriers=[crest])), abs=1e-3)


def test_a_building_without_a_ground_stands_on_its_lowest_corner():
    slope = terrain((-20, 100), (140, 108))
    path = [source([(0, 0)])], [(120, 0, 4)]
    house = building(rectangle(40, -10, 60, 10))
    given = levels(scene(*path, terrain=slope, buildings=[house | {"ground": 103}]))
    assert levels(scene(*path, terrain=slope, buildings=[house])) == pytest.approx(given)


def test_a_path_that_leaves_the_terrain_is_an_error_and_gives_a_map_cell_no_level():
    data = scene([source([(0, 0)])], [(200, 0, 4)], terrain=RIDGE)
    data["receivers"][0]["ground"] = 0
    site = Site(parse_project(data))
    with pytest.raises(InputError, match=r"Immissionsort „IO1“.*Quelle „Q“ verlässt das Geländemodell"):
        source_transfer(site, site.sources, site.receivers)
    cells = Points(np.array([[200.0, 0], [100, 0]]), np.zeros(2), np.full(2, 5.0))
    assert np.isnan(source_transfer(site, site.sources, cells).gain[:, 0, 3]).tolist() == [True, False]


def test_a_source_or_receiver_under_the_terrain_is_an_error():
    plateau = terrain((-20, 100), (140, 100))
    with pytest.raises(InputError, match=r"Schallquelle „Q“.*unter dem Geländemodell"):
        transfer(scene([source([(0, 0)], ground=0)], [(120, 0, 4)], terrain=plateau))
    data = scene([source([(0, 0)])], [(120, 0, 4)], terrain=plateau)
    data["receivers"][0]["ground"] = 0
    with pytest.raises(InputError, match=r"Immissionsort „IO1“.*unter dem Geländemodell"):
        transfer(data)


@pytest.mark.parametrize("visible", [True, False])
def test_a_printed_profile_takes_the_place_of_the_terrain(visible):
    profile = {"source": "Q", "receiver": "IO1", "mean_height": 7, "visible": visible}
    found = transfer(
        scene([source([(0, 0)], 4)], [(120, 0, 4), (120, 1, 4)], terrain=RIDGE, path_profiles=[profile])
    )
    assert found.a_gr[0, 0] == pytest.approx(4.8 - 14 / 120 * (17 + 300 / 120) if visible else 4.8)
    assert found.mean_height[0, 0] == pytest.approx(7)
    assert found.a_bar[:, 0, 3].astype(bool).tolist() == [False, True]


def test_the_table_for_foliage():
    at_500_hz = foliage_attenuation(np.array([9.9, 10, 20, 30, 200, 900]))[:, 3]
    assert at_500_hz == pytest.approx([0, 1, 1, 1.5, 10, 10])
    assert foliage_attenuation(np.array(100.0)) == pytest.approx([2, 3, 4, 5, 6, 8, 9, 12])


def wood(west, east, height, id="Wald"):
    return {"id": id, "polygon": rectangle(west, -50, east, 50), "height": height}


def through(woods, end=(120, 0, 2), **content):
    """Metres of path in foliage."""
    return transfer(scene([source([(0, 0)], 2)], [end], foliage=woods, **content)).a_misc[0, 0, 3] / 0.05


def test_only_the_path_below_the_treetops_counts_and_only_once():
    assert through([wood(10, 70, 15)]) == pytest.approx(60)
    assert through([wood(10, 70, 15), wood(40, 90, 12, "Hain")]) == pytest.approx(80)
    assert through([wood(10, 70, 1.5)]) == pytest.approx(0, abs=1e-9)
    assert through([wood(70, 110, 15)], terrain=terrain((-20, 50), (140, 50))) == pytest.approx(40)


def test_downwind_the_ray_rises_out_of_a_long_wood():
    # An arc of 5 km radius over 1 km is 8 m above its chord at this distance from each end.
    leaves = 500 - math.sqrt(500**2 - 8 * 10_000)
    assert through([wood(0, 150, 10)], (1000, 0, 2)) == pytest.approx(leaves, abs=0.1)


def test_sound_over_a_barrier_passes_above_the_shrubs_behind_it():
    assert through([wood(12, 60, 4)], barriers=[barrier([[10, -90], [10, 90]], 9)]) == pytest.approx(
        0, abs=1e-9
    )
