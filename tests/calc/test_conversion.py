import math

import pytest

from calc.basics.errors import InputError
from calc.editing.conversion import convert_project
from calc.engine import calculate
from calc.project import PERIODS
from calc.project_file import dump_project
from tests.support import example, point_source, project, receiver, turbine

X, Y = 650_000, 5_935_000


def square(x, y, size=20):
    return [[X + x + dx, Y + y + dy] for dx, dy in ((0, 0), (size, 0), (size, size), (0, size))]


def everything():
    directivity = {"azimuth": 0, "gains": [[0, 0], [180, -20]]}
    return project(
        crs="EPSG:25832",
        turbines=[turbine(x=X, y=Y)],
        receivers=[receiver(x=X + 810, y=Y + 10, polygon=square(800, 0))],
        sources=[point_source(x=X + 700, y=Y, directivity=directivity)],
        buildings=[
            {"id": "G", "footprint": square(100, 0, 40), "courtyards": [square(110, 10)], "height": 8}
        ],
        barriers=[{"id": "S", "line": square(200, 0)[:2], "height": 3}],
        ground_zones=[{"id": "B", "polygon": square(300, 0), "ground_factor": 1}],
        foliage=[{"id": "F", "polygon": square(400, 0), "height": 10}],
        terrain={"points": [[x, y, 40] for x, y in square(-1000, -1000, 3000)]},
        review={"register_units": [{"id": "SEE1", "x": X + 50, "y": Y}]},
    )


def numbers_in(value):
    if isinstance(value, dict | list):
        return [
            n for part in (value.values() if isinstance(value, dict) else value) for n in numbers_in(part)
        ]
    return [value] if isinstance(value, float) else []


def test_no_coordinate_stays_behind():
    before = numbers_in(dump_project(everything()))
    after = numbers_in(dump_project(convert_project(everything(), "EPSG:25833").project))
    moved = [old != new for old, new in zip(before, after, strict=True) if old > 100_000]
    assert len(moved) > 50
    assert all(moved)


def test_the_way_back_restores_every_number():
    there = convert_project(everything(), "EPSG:31468").project
    back = convert_project(there, "EPSG:25832").project
    assert numbers_in(dump_project(back)) == pytest.approx(numbers_in(dump_project(everything())), abs=0.011)


def test_a_bearing_turns_with_grid_north():
    # The zones' central meridians are 6° apart, and the site lies at 53.5° north.
    (source,) = convert_project(everything(), "EPSG:25833").project.sources
    assert source.directivity.azimuth == pytest.approx(6 * math.sin(math.radians(53.5)), abs=0.02)


@pytest.mark.parametrize("crs", ["EPSG:25832", "EPSG:5650", "EPSG:31467", "EPSG:31468"])
def test_levels_do_not_depend_on_the_system(crs):
    def totals(document):
        return [
            r.periods[period].total for r in calculate(document, paths=False).receivers for period in PERIODS
        ]

    original = example("stralendorf")
    assert totals(convert_project(original, crs).project) == pytest.approx(totals(original), abs=0.001)


def test_accuracy_is_stated():
    within_datum = convert_project(example("stralendorf"), "EPSG:25832")
    across = convert_project(example("stralendorf"), "EPSG:31468")
    assert within_datum.accuracy == 0
    assert "ohne Verlust" in within_datum.notes[0]
    assert 0 < across.accuracy <= 3
    assert "Genauigkeit etwa" in across.notes[0]


def test_a_raster_is_said_to_stay_as_it_is():
    original = project(crs="EPSG:25832", turbines=[turbine(x=X, y=Y)], terrain={"file": "dgm.tif"})
    converted = convert_project(original, "EPSG:25833")
    assert converted.project.terrain == original.terrain
    assert "Geländemodell" in converted.notes[-1]


def test_local_metres_are_only_declared():
    converted = convert_project(project(turbines=[turbine(x=X, y=Y)]), "EPSG:25832")
    assert (converted.project.crs, converted.project.turbines[0].x) == ("EPSG:25832", X)
    assert "nicht umgerechnet" in converted.notes[0]
    with pytest.raises(InputError, match="passen nicht zum Koordinatensystem"):
        convert_project(project(turbines=[turbine()]), "EPSG:25832")


def test_an_empty_project_changes_its_system():
    assert convert_project(project(crs="EPSG:25832"), "EPSG:31467").project.crs == "EPSG:31467"


def test_a_distant_strip_is_refused_in_one_sentence():
    with pytest.raises(InputError, match=r"^Der Standort liegt zu weit außerhalb .*Zone 5"):
        convert_project(example("stralendorf"), "EPSG:31469")


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "UTM", ""])
def test_unusable_systems_are_refused(crs):
    with pytest.raises(InputError, match="Koordinatensystem"):
        convert_project(example("stralendorf"), crs)
