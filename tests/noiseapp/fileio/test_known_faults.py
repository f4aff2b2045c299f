"""The inputs that release 1 misread, through the command line."""

import json
from pathlib import Path

import pytest
import shapely

FOLDER = Path(__file__).parents[2] / "data" / "input"


@pytest.fixture
def run(cli):
    def run(number, kind, *words, crs="EPSG:25832"):
        (path,) = FOLDER.glob(f"{number}-*")
        done = cli("import", path, "--as", kind, "--crs", crs, *words)
        done.data = json.loads(done.out) if done.status == 0 else None
        return done

    return run


def values(done, kind, *keys):
    assert done.status == 0, done.err
    return [tuple(row.get(key) for key in keys) for row in done.data[kind]]


@pytest.mark.parametrize(
    ("number", "kind", "keys", "expected"),
    [
        ("01", "turbines", ("x", "y"), [(412345, 5712345)]),
        ("01d", "turbines", ("x", "y"), [pytest.approx((412340, 5712279), abs=1)]),
        ("02c", "turbines", ("id", "role"), [("WEA 01", "planned"), ("V 1", "existing")]),
        ("02e", "turbines", ("id", "role"), [("V1", "existing"), ("W1", "planned")]),
        ("02f", "turbines", ("id", "role"), [("WEA 01", "planned"), ("V 07", "existing")]),
        ("03", "turbines", ("ground", "hub_height"), [(None, 166.6)]),
        ("03c", "receivers", ("ground",), [(None,)]),
        ("03e", "buildings", ("ground", "height"), [(None, 8)]),
        ("04", "buildings", ("ground", "height"), [(83, 3), (83, 13)]),
        ("05", "buildings", ("ground", "height"), [(83.4, 8.9), (84, 11.1)]),
        ("05b", "buildings", ("height", "residential"), [(6, True), (24, True)]),
        ("06", "receivers", ("area", "limit_day", "limit_night"), [("WA", None, None)]),
        ("06b", "receivers", ("area", "limit_day", "limit_night"), [("WA", None, None)]),
        ("10", "buildings", ("id",), [("G1",), ("G2",), ("G2-2",)]),
    ],
)
def test_the_right_value_is_read(run, number, kind, keys, expected):
    assert values(run(number, kind), kind, *keys) == expected


@pytest.mark.parametrize(
    ("number", "kind", "hint", "answer", "key", "expected"),
    [
        (
            "02",
            "turbines",
            "--role Repowering=",
            ["--role", "Repowering=planned"],
            "role",
            ["dismantled", "planned"],
        ),
        ("03d", "receivers", "--column elevation=F", ["--column", "elevation=F"], "ground", [83.4, 91.2]),
        ("03d", "receivers", "--unread F", ["--unread", "F"], "ground", [None, None]),
        ("06d", "receivers", "--column area=E", ["--column", "area=E"], "area", ["WA"]),
        ("07", "buildings", "--height", ["--height", "7"], "height", [7]),
        ("09", "turbines", "im Gen.Verf.", ["--role", "existing"], "role", ["existing"] * 2),
    ],
)
def test_a_question_names_the_flag_that_answers_it(run, number, kind, hint, answer, key, expected):
    asked = run(number, kind)
    assert (asked.status, asked.out, hint in asked.err) == (2, "", True)
    assert [value for (value,) in values(run(number, kind, *answer), kind, key)] == expected


def test_an_implausible_height_is_a_warning(run):
    done = run("05c", "receivers")
    assert values(done, "receivers", "height") == [(88,)]
    assert done.err.startswith("Achtung: Zeile 2 („IO 1“): Höhe über Grund 88 m ist ungewöhnlich")


def test_layers_can_be_picked(run):
    done = run("07", "buildings", "--height", "7", "--layer", "flurstück", "--layer", "Gebäude")
    assert [shapely.Polygon(ring).area for (ring,) in values(done, "buildings", "footprint")] == [100, 100]
    assert "Ebene „Plangebiet“: keine Gebäude" in done.err


def test_rows_outside_the_radius_ask_nothing(run):
    done = run("09", "turbines", "--near", "500000", "6050000", "--radius", "5000")
    assert values(done, "turbines", "x", "role") == [(500100, "existing"), (500600, "existing")]
    assert "Bilanz: 2 gelesen, 1 außerhalb." in done.err


def test_a_level_makes_a_mode(run):
    done = run("13", "turbines", crs="EPSG:31466")
    ((id, day, night),) = values(done, "turbines", "id", "day_mode", "night_mode")
    mode = {"id": night, "lwa": 105, "basis": "permit"}
    assert (id, day, done.data["turbine_types"]) == ("7", night, [{"id": "V150", "modes": [mode]}])


def test_the_areas_own_limits_are_not_kept(run):
    (row,) = run("14", "receivers", crs="EPSG:31466").data["receivers"]
    assert row == {"id": "H1", "x": 2500400, "y": 5500000, "area": "MD"}
