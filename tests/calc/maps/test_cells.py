import numpy as np
import pytest
from scipy.interpolate import LinearNDInterpolator

from calc.basics.errors import InputError
from calc.engine import calculate
from calc.maps import Grid, areas_above, compute_impact_areas, compute_map, isophones
from calc.maps.cells import CellLevels, cell_points
from calc.maps.ground import ground_at
from calc.maps.quantity import Quantity
from calc.project import LOADS, PERIODS
from calc.project_file import dump_project, parse_project
from calc.site import Site
from tests.support import example, point_source, project, receiver, turbine

FARM = [
    turbine("W1", 0, 0, night_mode="quiet"),
    turbine("W2", 420, 130, role="existing", hub_height=90),
    turbine("W3", -300, 350, night_mode=None),
    turbine("W4", 100, -400, role="dismantled"),
]
HILLS = {
    "points": [[-900, -900, 0], [900, -900, 40], [900, 900, 10], [-900, 900, 90], [600, 0, 130], [400, 0, 0]]
}
HALL = {"id": "H", "footprint": [[130, 130], [330, 130], [330, 330], [130, 330]], "height": 12}
SHED = {"id": "S", "footprint": [[-90, -90], [-70, -90], [-70, -70], [-90, -70]], "height": 3}
ZONE = {"id": "Z", "polygon": [[0, -500], [700, -500], [700, 0]], "ground_factor": 0}
WALL = {"id": "B", "line": [[-200, 60], [60, 200]], "height": 8}
YARD = [point_source("Q1", 50, 50, lwa=105), point_source("Q2", 400, 200, role="existing", lwa=100)]
SCENES = {
    "interim": {},
    "interim on terrain": {"terrain": HILLS},
    "interim with reflections": {"buildings": [HALL]},
    "interim with absorbing buildings": {"buildings": [HALL], "settings": {"reflection_order": 0}},
    "alternative": {"settings": {"turbine_method": "alternative", "c0": 2, "uncertainty": "propagated"}},
    "alternative on terrain": {"settings": {"turbine_method": "alternative"}, "terrain": HILLS},
    "general": {"settings": {"turbine_method": "general", "temperature": 20}, "ground_zones": [ZONE]},
    "mixed": {"sources": YARD, "buildings": [HALL, SHED], "barriers": [WALL]},
    "mixed on terrain": {"sources": YARD, "terrain": HILLS},
}
WINDOW = {"bounds": (-800, -800, 800, 800), "spacing": 160}


def at_the_cells(document, noise, area="MI"):
    """The result of a receiver at each cell that has a level."""
    site, known = Site(document), ~np.isnan(noise.levels.ravel())
    cells = cell_points(site, noise.grid)
    places = zip(site.frame.to_grid(cells.xy[known]).tolist(), cells.ground[known].tolist(), strict=True)
    has_grounds = document.turbines[0].ground is not None
    receivers = [
        receiver(f"C{n}", *xy, area=area, ground=z if has_grounds else None)
        for n, (xy, z) in enumerate(places)
    ]
    data = dump_project(document) | {"receivers": receivers, "path_profiles": [], "claims": []}
    return calculate(parse_project(data), paths=False).receivers


def known(noise):
    return noise.levels[~np.isnan(noise.levels)]


@pytest.mark.parametrize("scene", SCENES)
def test_a_cell_equals_a_receiver_at_its_centre(scene):
    document = project(turbines=FARM, **SCENES[scene])
    results = at_the_cells(document, compute_map(document, **WINDOW))
    assert len(results) >= 99
    for period in PERIODS:
        for load in LOADS:
            noise = compute_map(document, period=period, load=load, **WINDOW)
            assert known(noise) == pytest.approx([r.periods[period].load(load) for r in results], abs=0.01)


@pytest.mark.parametrize("name", ["stralendorf", "gebhardshain"])
def test_so_it_does_in_the_examples_with_rest_periods_and_uncertainty(name):
    document = example(name)
    noise = compute_map(document, period="sunday", spacing=700, rest_periods=True, uncertainty=True)
    sundays = [entry.periods["sunday"] for entry in at_the_cells(document, noise, "WA")]
    assert known(noise) == pytest.approx([period.total + period.uncertainty for period in sundays], abs=0.01)


def test_a_cell_on_a_receiver_takes_its_ground():
    document = example("stralendorf")
    for place, result in zip(document.receivers, calculate(document, paths=False).receivers, strict=True):
        noise = compute_map(document, spacing=2, bounds=(place.x - 1, place.y - 1, place.x + 1, place.y + 1))
        assert place.height == 5
        assert noise.levels.item() == pytest.approx(result.periods["night"].total, abs=0.005)


def test_the_table_holds_from_the_hub_to_far_away():
    document = project(turbines=[turbine(y=-1.5, hub_height=60)])
    noise = compute_map(document, bounds=(-500, -500, 24_500, 500), spacing=1000)
    expected = [entry.periods["night"].total for entry in at_the_cells(document, noise)]
    assert known(noise) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("scene", SCENES)
def test_tiles_give_exactly_the_cells_of_the_whole(scene):
    cells = CellLevels(Site(project(turbines=FARM, **SCENES[scene])), Quantity())
    grid = Grid.covering(WINDOW["bounds"], 70)
    tiles = [cells.of_rows(grid, rows) for rows in grid.bands(5 * grid.columns)]
    np.testing.assert_array_equal(np.concatenate(tiles), cells.of_rows(grid, range(grid.rows)))


def test_a_building_screens_and_has_no_level_inside():
    window = {"bounds": (-100, -100, 400, 400), "spacing": 20}
    free = compute_map(project(sources=YARD[:1]), **window).levels
    built = compute_map(project(sources=YARD[:1], buildings=[HALL, SHED]), **window).levels
    assert np.isnan(built[16, 16])
    assert built[22, 22] < free[22, 22] - 10
    assert not np.isnan(built[1, 1]), "5 m is above the shed's roof"


@pytest.mark.parametrize("method", ["interim", "alternative"])
def test_off_the_terrain_there_is_no_level(method):
    document = project(turbines=FARM, terrain=HILLS, settings={"turbine_method": method})
    levels = compute_map(document, bounds=(700, 0, 1100, 100), spacing=100).levels
    assert np.isnan(levels).tolist() == [[False, False, True, True]]
    with pytest.raises(InputError, match="ganz außerhalb"):
        compute_map(document, bounds=(1000, 0, 1100, 100))


def ground_between(objects, probes):
    site = Site(project(turbines=[turbine(f"W{n}", x, y, ground=z) for n, (x, y, z) in enumerate(objects)]))
    return ground_at(site, site.frame.to_local(probes))


def test_between_objects_the_ground_is_their_triangulation():
    random = np.random.default_rng(3)
    objects = random.uniform([0, 0, 50], [2000, 2000, 200], (30, 3))
    probes = np.concatenate([objects[:, :2], random.uniform(0, 2000, (300, 2))])
    expected = LinearNDInterpolator(objects[:, :2], objects[:, 2])(probes)
    inside = ~np.isnan(expected)
    assert ground_between(objects.tolist(), probes)[inside] == pytest.approx(expected[inside])


@pytest.mark.parametrize(
    ("objects", "expected"),
    [
        ([(0, 0, 10)], [10, 10, 10, 10]),
        ([(0, 0, 10), (100, 0, 20)], [10, 15, 20, 12.5]),
        ([(0, 0, 10), (0, 100, 20)], [10, 10, 10, 20]),
        ([(0, 0, 10), (100, 0, 20), (50, 0, 40)], [10, 40, 20, 25]),
        ([(0, 0, 10), (100, 0, 20), (50, 0, 40), (25, 80, 70)], [10, 40, 20, 70]),
    ],
)
def test_outside_the_objects_the_ground_is_that_of_the_nearest_point_of_their_hull(objects, expected):
    assert ground_between(objects, [(-500, -20), (50, -900), (700, 0), (25, 4000)]) == pytest.approx(expected)


def test_by_default_the_map_closes_the_35_db_line_and_holds_the_receivers():
    noise = compute_map(project(turbines=FARM, receivers=[receiver(x=4000)]))
    (line,) = isophones(noise, [35])[0].lines
    assert line[0].tolist() == line[-1].tolist()
    assert noise.grid.bounds[2] > 4000
    assert noise.grid.spacing == 10


def test_a_receiver_on_an_isophone_has_its_level():
    noise = compute_map(project(turbines=FARM))
    found = isophones(noise)
    assert [isophone.level for isophone in found] == [30, 35, 40, 45, 50, 55, 60]
    receivers = [receiver(f"R{n}", *isophone.lines[0][7].tolist()) for n, isophone in enumerate(found)]
    results = calculate(project(turbines=FARM, receivers=receivers)).receivers
    assert [r.periods["night"].total for r in results] == pytest.approx([i.level for i in found], abs=0.01)
    assert areas_above(noise, 90) == []


@pytest.mark.parametrize("period", ["night", "sunday"])
def test_the_impact_area_ends_where_a_receiver_leaves_it(period):
    turbines = [turbine(hub_height=80), turbine("W2", 50, role="existing")]
    kinds = [receiver("A", area="WR"), receiver("B", area="MI", limit_day=50)]
    areas = compute_impact_areas(project(turbines=turbines, receivers=kinds), period=period, spacing=10)
    assert {area.rule.areas for area in areas} == {("WR",), ("MI",)}
    for area in areas:
        radius = np.hypot(*area.polygons[0][0].T).mean()
        kind = next(kind for kind in kinds if kind["area"] in area.rule.areas)
        probes = [kind | {"id": f"P{step}", "x": radius + step} for step in (-1, 1)]
        results = calculate(project(turbines=turbines, receivers=probes)).receivers
        assert [entry.periods[period].in_impact_area for entry in results] == [True, False]


def test_an_impact_area_says_when_the_terrain_or_the_map_cuts_it_off():
    scene = {"turbines": FARM[:1], "receivers": [receiver(area="WR")], "buildings": [HALL]}
    (whole,) = compute_impact_areas(project(**scene), spacing=50)
    (on_terrain,) = compute_impact_areas(project(terrain=HILLS, **scene), spacing=50)
    (window,) = compute_impact_areas(project(**scene), **WINDOW)
    assert [area.is_complete for area in (whole, on_terrain, window)] == [True, False, False]
    assert (len(whole.lines), len(whole.polygons[0]), window.lines) == (1, 2, [])


def test_progress_rises_to_the_end_and_can_cancel():
    document, shares = project(turbines=FARM), []
    compute_map(document, progress=shares.append)
    assert len(shares) > 2
    assert shares == sorted(shares)
    assert shares[-1] == 1

    def cancel(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        compute_map(document, progress=cancel)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"spacing": 0}, "Rasterweite"),
        ({"spacing": float("nan")}, "Rasterweite"),
        ({"spacing": 0.1}, "höchstens 25 Millionen"),
        ({"bounds": (10, 0, 0, 10)}, "XMIN < XMAX"),
        ({"bounds": (0, 0, float("inf"), 10)}, "XMIN < XMAX"),
        ({"bounds": (400_000, 5_000_000, 401_000, 5_001_000)}, "Koordinatensystem des Projekts"),
        ({"load": "existing"}, "Zur Vorbelastung gehört im Zeitraum Nacht keine Quelle"),
    ],
)
def test_an_impossible_map_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        compute_map(project(turbines=FARM[:1]), **options)
