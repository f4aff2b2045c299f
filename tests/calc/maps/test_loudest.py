import numpy as np
import pytest
import shapely

from calc.basics.errors import InputError
from calc.engine import calculate
from calc.maps.loudest import loudest_points
from calc.site import Site
from tests.support import point_source, project, receiver, turbine

SQUARE = [[600, -100], [800, -100], [800, 130], [600, 130]]
HORSESHOE = [
    [500, -300],
    [900, -300],
    [900, 300],
    [450, 300],
    [450, 250],
    [850, 250],
    [850, -250],
    [500, -250],
]


def land(polygon, **fields):
    return receiver("Bauland", *polygon[0], polygon=polygon, **fields)


def night(document):
    return calculate(document, paths=False).receivers[0].periods["night"]


def sampled(polygon, step, scene):
    """The night at receivers all over the land and along its outline."""
    shape = shapely.Polygon(polygon)
    west, south, east, north = shape.bounds
    inner = np.mgrid[west : east : 4 * step, south : north : 4 * step].reshape(2, -1).T
    points = [*shapely.get_coordinates(shape.segmentize(step)), *inner[shapely.contains_xy(shape, inner)]]
    receivers = [receiver(f"R{n}", *point.tolist()) for n, point in enumerate(points)]
    return [
        r.periods["night"] for r in calculate(project(receivers=receivers, **scene), paths=False).receivers
    ]


def test_it_lies_on_the_edge_that_faces_the_turbine():
    found = night(project(turbines=[turbine(y=17)], receivers=[land(SQUARE)]))
    assert (found.position.x, found.position.y) == pytest.approx((600, 17), abs=0.1)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("polygon", [SQUARE, HORSESHOE])
def test_no_point_of_the_land_is_louder(polygon, seed):
    places = np.random.default_rng(seed).uniform([200, -700], [1200, 700], (5, 2)).tolist()
    scene = {"turbines": [turbine(f"W{n}", x, y, hub_height=70) for n, (x, y) in enumerate(places)]}
    found = night(project(receivers=[land(polygon)], **scene))
    assert found.total >= max(period.total for period in sampled(polygon, 5, scene)) - 0.002
    assert shapely.Polygon(polygon).distance(shapely.Point(found.position.x, found.position.y)) < 1e-6


def test_it_finds_the_gap_between_two_barriers():
    barriers = [
        {"id": "A", "line": [[590, -300], [590, 78]], "height": 12},
        {"id": "B", "line": [[590, 84], [590, 300]], "height": 12},
    ]
    scene = {"sources": [point_source(x=500, lwa=95)], "barriers": barriers}
    found = night(project(receivers=[land(SQUARE)], **scene))
    assert found.total >= max(period.total for period in sampled(SQUARE, 2, scene)) - 0.01


def test_a_quieter_point_with_a_worse_verdict_decides():
    strip = [[300, 0], [1700, 0], [1700, 40], [300, 40]]
    scene = {"turbines": [turbine("Alt", 100, role="existing"), turbine("Neu", 2050)]}
    loudest = max(sampled(strip, 50, scene), key=lambda period: period.total)
    found = night(project(receivers=[land(strip)], **scene))
    assert loudest.verdict == "irrelevant"
    assert (found.verdict, found.position.x) == ("exceeds", pytest.approx(1700))


def test_each_period_has_its_own_point_and_equal_periods_share_them():
    turbines = [turbine("Tag", 100, night_mode=None), turbine("Nacht", 1400, day_mode=None)]
    site = Site(project(turbines=turbines, receivers=[receiver("Haus", 5, 900), land(SQUARE)]))
    points = loudest_points(site)
    assert points["weekday"] is points["sunday"]
    assert points["night"].ids == ("Haus", "Bauland")
    assert site.frame.to_grid(points["weekday"].xy) == pytest.approx(np.array([[5, 900], [600, 0]]), abs=0.1)
    assert site.frame.to_grid(points["night"].xy[1]) == pytest.approx([800, 0], abs=0.1)


def test_it_keeps_out_of_buildings():
    house = {"id": "H", "footprint": [[590, -20], [620, -20], [620, 20], [590, 20]], "height": 8}
    scene = {"turbines": [turbine()], "buildings": [house], "settings": {"reflection_order": 0}}
    position = night(project(receivers=[land(SQUARE)], **scene)).position
    assert (position.x, abs(position.y)) == pytest.approx((600, 20.5), abs=0.05)


def test_it_stands_on_the_terrain_and_must_not_leave_it():
    terrain = {"points": [[-50, -200, 0], [-50, 200, 0], [950, -200, 100], [950, 200, 100]]}
    scene = {"turbines": [turbine()], "terrain": terrain}
    assert night(project(receivers=[land(SQUARE)], **scene)).position.ground == pytest.approx(65)
    with pytest.raises(InputError, match=r"„Bauland“.*keine Höhe"):
        night(project(receivers=[land(HORSESHOE)], **scene))


def test_a_self_crossing_outline_is_refused():
    with pytest.raises(InputError, match=r"„Bauland“.*(kreuzt|schneidet)"):
        night(project(turbines=[turbine()], receivers=[land([[600, 0], [700, 100], [700, 0], [600, 100]])]))
