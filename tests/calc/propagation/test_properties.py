import copy

import numpy as np
import pytest

from calc.basics.levels import energy_sum
from calc.project_file import parse_project
from calc.propagation.loads import source_powers
from calc.propagation.sources import source_transfer
from calc.site import Points, Site
from tests.calc.propagation.reference import Reference
from tests.calc.propagation.scenes import (
    ABSORBING,
    OCTAVES,
    barrier,
    building,
    levels,
    moved,
    random_obstacles,
    random_places,
    random_scene,
    rectangle,
    scene,
    source,
    transfer,
)
from tests.support import example, example_data

METHODS = ("alternative", "general")
MOVES = [
    {"angle": 0.7},
    {"angle": np.pi / 2},
    {"mirrored": True},
    {"shift": (512_345.67, 5_612_345.89)},
    {"angle": 4, "mirrored": True, "shift": (-300, 9000)},
]


@pytest.mark.parametrize(
    ("order", "seed"), [(0, 0), (0, 1), (0, 2), (0, 3), (1, 4), (1, 5), (1, 6), (2, 7), (2, 8)]
)
def test_every_band_agrees_with_the_plain_reference(order, seed):
    rng = np.random.default_rng(seed)
    content, taken = random_obstacles(rng, buildings=4, barriers=2)
    places = random_places(rng, taken, 8)
    sources = [source([place[:2]], place[2], id=f"Q{n}") for n, place in enumerate(places[:4])]
    settings = {"reflection_order": order, "c0": 2, "source_method": METHODS[seed % 2]}
    data = scene(sources, places[4:], settings, **content)
    reference = Reference(parse_project(data))
    plain = [[reference.gain((*a[:2], 0, a[2]), (*b[:2], 0, b[2])) for a in places[:4]] for b in places[4:]]
    found = transfer(data)
    assert found.a_bar.max() > 10
    assert (found.reflection.max() > 1) == (order > 0)
    assert found.gain == pytest.approx(np.array(plain), abs=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_turning_mirroring_or_shifting_changes_nothing(seed):
    data = random_scene(seed, {"source_method": METHODS[seed % 2], "reflection_order": 1 + seed // 2})
    data["ground_zones"] = [{"id": "Z", "polygon": rectangle(-30, -10, 20, 70), "ground_factor": 1}]
    data["foliage"] = [{"id": "F", "polygon": rectangle(-90, -90, 0, -20), "height": 12}]
    before = levels(data)
    for move in MOVES:
        assert levels(moved(data, **move)) == pytest.approx(before, abs=1e-3)


def test_moving_changes_nothing_where_rays_meet_corners_and_run_along_walls():
    houses = [
        building(rectangle(10, 0, 20, 10), 10, "A"),
        building(rectangle(20, 0, 30, 10), 6, "B"),
        building(rectangle(10, 10, 20, 20), 10, "C"),
    ]
    sources = [
        source([(x, y)], id=f"Q{x},{y}") for x, y in ((0, 0), (0, 10), (0, -10), (20, -10), (10, 5), (30, 0))
    ]
    sources += [source([(-10, 0), (10, 0)], id="L"), source([(10, 0), (20, 0)], 0, top=10, id="F")]
    points = [(x, y, 4) for x, y in ((40, 0), (40, 10), (40, 20), (20, 30), (30, 20), (50, -10), (50, 30))]
    data = scene(sources, points, buildings=houses, barriers=[barrier([[35, 0], [35, -10], [45, -10]])])
    before = levels(data)
    for move in MOVES:
        assert levels(moved(data, **move)) == pytest.approx(before, abs=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_finer_splitting_changes_under_a_tenth_of_a_decibel(seed):
    data = random_scene(seed, {"source_method": METHODS[seed % 2]})
    finer = copy.deepcopy(data)
    finer["settings"]["split_ratio"] = 0.1
    assert levels(finer) == pytest.approx(levels(data), abs=0.1)


def test_finer_splitting_changes_no_path_of_rieden_by_a_tenth_of_a_decibel():
    finer = example_data("rieden")
    finer["settings"]["split_ratio"] = 0.1
    assert transfer(finer).gain == pytest.approx(transfer(example_data("rieden")).gain, abs=0.1)


def test_a_line_seen_through_a_narrow_gap_equals_many_points():
    houses = [building(rectangle(-60, 20, 3, 30), id="A"), building(rectangle(3.4, 20, 60, 30), id="B")]
    points = [source([(x, 0)], id=f"Q{n}") for n, x in enumerate(np.arange(-20, 20, 0.04) + 0.02)]
    many = energy_sum(levels(scene(points, [(3.2, 60, 4)], buildings=houses))) - 10 * np.log10(len(points))
    line = levels(scene([source([(-20, 0), (20, 0)])], [(3.2, 60, 4)], buildings=houses))
    assert line[0] == pytest.approx(many, abs=0.05)


@pytest.mark.parametrize("seed", range(12))
def test_an_absorbing_barrier_never_makes_it_louder(seed):
    rng = np.random.default_rng(seed)
    data = random_scene(seed, {"source_method": METHODS[seed % 2]}) | {"buildings": [], "barriers": []}
    wall = barrier(rng.uniform(-70, 70, (3, 2)).tolist(), rng.uniform(1, 8), reflection_loss=ABSORBING)
    change = levels(data | {"barriers": [wall]}) - levels(data)
    assert change.max() < 0.005


def test_a_point_gets_the_same_level_alone_and_among_others():
    site = Site(example("rieden"))
    xy = np.random.default_rng(0).uniform(-150, 150, (85, 2))
    points = Points(xy, np.full(85, 802.5), np.full(85, 5.0))
    together = source_transfer(site, site.sources, points).gain
    for row in (0, 84):
        assert np.array_equal(source_transfer(site, site.sources, points.one(row)).gain[0], together[row])


def test_the_sum_for_a_map_equals_that_for_a_receiver():
    site = Site(example("rieden"))
    xy = np.random.default_rng(1).uniform(-120, 120, (30, 2))
    points = Points(xy, np.full(30, 802.5), np.full(30, 5.0))
    powers = source_powers(site, "weekday")
    bands, lwa = np.array([power.bands for power in powers]), np.array([power.lwa for power in powers])
    exact, quick = (source_transfer(site, site.sources, points, lwa=given) for given in (None, lwa))
    assert energy_sum(quick.levels(bands)) == pytest.approx(energy_sum(exact.levels(bands)), abs=0.02)


def test_the_terms_of_a_split_source_are_plausible_and_add_up():
    found = transfer(random_scene(0, {"c0": 2}))
    terms = found.summed_terms(np.array(OCTAVES, dtype=float))
    losses = sum(terms[name] for name in ("a_div", "a_atm", "a_gr", "a_bar", "a_misc", "c_met"))
    level = energy_sum(OCTAVES) + terms["dc"] + terms["reflection"] - losses
    assert level == pytest.approx(found.levels(np.array(OCTAVES)))
    assert min(term.min() for term in terms.values()) > -1e-9
    assert terms["a_div"] == pytest.approx(20 * np.log10(found.path_length) + 11, abs=2.5)
