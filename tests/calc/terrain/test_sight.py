import math

import numpy as np
import pytest

from calc.basics.errors import InputError
from calc.engine import calculate
from calc.explanation.profile import terrain_profile
from calc.site import Site
from calc.terrain import GridTerrain
from calc.terrain.loading import terrain_in_grid
from tests.support import project, receiver, turbine
from tests.terrain_files import esri

ALTERNATIVE = {"turbine_method": "alternative"}


def ridge(crest):
    """Flat at 100 m, but for a ridge from x = 600 to 800."""
    section = [(-100, 100), (600, 100), (700, 100 + crest), (800, 100), (1100, 100)]
    return {"points": [[x, y, z] for x, z in section for y in (-200, 200)]}


def over(terrain, **fields):
    objects = {"turbines": [turbine(hub_height=100)], "receivers": [receiver(x=1000)]}
    return project(settings=ALTERNATIVE, terrain=terrain, **objects | fields)


def night_path(document, base_dir=None):
    return calculate(document, base_dir).receivers[0].paths[-1]


def test_the_mean_height_is_the_area_under_the_ray_over_the_slant_distance():
    path = night_path(over(ridge(20)))
    area = 1000 * (100 + 5) / 2 - 200 * 20 / 2
    assert path.mean_height == pytest.approx(area / math.hypot(1000, 95))
    assert path.visible


@pytest.mark.parametrize(("crest", "visible"), [(33.4, True), (33.6, False)])
def test_a_ridge_through_the_ray_hides_the_hub(crest, visible):
    path = night_path(over(ridge(crest)))
    assert path.visible is visible
    assert (path.a_gr == 4.8) is not visible
    assert path.a_bar == 0


def ridge_grid(crest):
    section = np.interp(np.arange(-100, 1101, 100), [600, 700, 800], [100, 100 + crest, 100])
    return np.tile(section, (5, 1))


def write_grid(folder, values):
    (folder / "dgm.asc").write_text(esri(values, "xllcenter -100\nyllcenter -200\ncellsize 100\n"))
    return {"file": "dgm.asc"}


def test_a_coarse_raster_keeps_the_crest(tmp_path):
    on_grid = night_path(over(write_grid(tmp_path, ridge_grid(33.6))), tmp_path)
    assert on_grid.mean_height == pytest.approx(night_path(over(ridge(33.6))).mean_height)
    assert not on_grid.visible


def test_a_gap_under_the_path_names_both_ends(tmp_path):
    values = ridge_grid(0)
    values[:, 5] = -9999
    with pytest.raises(InputError, match=r"„IO1“.*„W1“.*Lücke"):
        night_path(over(write_grid(tmp_path, values)), tmp_path)


def test_a_ground_height_of_its_own_does_not_stand_in_for_the_terrain_under_the_path():
    with pytest.raises(InputError, match=r"„IO1“.*keine Höhe"):
        night_path(over(ridge(0), receivers=[receiver(x=1200, ground=100)]))


def test_a_height_above_ground_entered_as_ground_is_refused():
    with pytest.raises(InputError, match=r"„IO1“.*unter dem Geländemodell, das hier 100,0 m"):
        night_path(over(ridge(0), receivers=[receiver(x=1000, ground=5)]))


def test_a_stated_profile_needs_no_terrain_under_its_path():
    stated = [{"source": "W1", "receiver": "IO1", "mean_height": 41.5}]
    document = over(ridge(0), receivers=[receiver(x=1200, ground=100)], path_profiles=stated)
    assert night_path(document).mean_height == 41.5
    assert terrain_profile(Site(document), "W1", "IO1").basis == "path_profiles"


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ([[0, 0, 1], [5, 5, 1], [9, 9, 2]], "auf einer Linie"),
        ([[0, 0, 1], [0, 0, 1], [9, 9, 2]], "auf einer Linie"),
        ([[0, 0, 1], [0, 0, 3], [9, 0, 2], [0, 9, 2]], "zwei Höhen"),
    ],
)
def test_points_that_are_no_surface_are_refused(points, cause):
    with pytest.raises(InputError, match=cause):
        night_path(over({"points": points}))


def lattice_tin(seed):
    """Paths between its vertices run along edges, through vertices and on the hull."""
    random = np.random.default_rng(seed)
    xy = np.array([(x, y) for x in range(0, 60, 10) for y in range(0, 60, 10)], dtype=float)
    points = np.column_stack([xy, random.uniform(0, 30, len(xy))])
    ends = np.concatenate([xy, random.uniform(0, 50, (20, 2))])
    return points, ends[random.integers(len(ends), size=(2, 400))]


@pytest.mark.parametrize("seed", range(3))
def test_a_profile_over_triangles_has_every_break(seed):
    points, (starts, ends) = lattice_tin(seed)
    terrain = terrain_in_grid(project(terrain={"points": points.tolist()}), None)
    offsets, t, z = terrain.profiles(starts, ends)
    dense = np.linspace(0, 1, 97)
    for start, end, first, last in zip(starts, ends, offsets[:-1], offsets[1:], strict=True):
        expected = terrain.heights(start + dense[:, None] * (end - start))
        assert np.interp(dense, t[first:last], z[first:last]) == pytest.approx(expected, abs=1e-4)


def test_the_order_of_the_points_changes_no_height():
    points, (probes, _) = lattice_tin(0)
    first, second = (
        terrain_in_grid(project(terrain={"points": order.tolist()}), None).heights(probes)
        for order in (points, points[::-1])
    )
    assert (first == second).all()


def test_a_profile_over_a_grid_samples_each_row_and_column_in_order():
    values = np.random.default_rng(1).uniform(0, 30, (6, 6)).astype(np.float32)
    terrain = GridTerrain(values, np.zeros(2), np.array([10.0, 10.0]))
    start, end = np.array([[45.0, 2.0]]), np.array([[5.0, 22.0]])
    _, t, z = terrain.profiles(start, end)
    assert t == pytest.approx([0, 0.125, 0.375, 0.4, 0.625, 0.875, 0.9, 1])
    assert z == pytest.approx(terrain.heights(start + t[:, None] * (end - start)))


def test_the_shown_profile_has_the_calculations_figures():
    document = over(ridge(40))
    profile, path = terrain_profile(Site(document), "W1", "IO1"), night_path(document)
    assert (profile.mean_height, profile.visible, profile.basis) == (path.mean_height, False, "terrain")
    assert max(profile.ground, key=lambda point: point[1]) == pytest.approx((700, 140))
    assert (profile.source.ground, profile.source.height) == pytest.approx((100, 100))
