import json

import pytest

from calc.project_file import read_project
from tests.noiseapp.fileio.support import TURBINES, UTM_33, cells, near, points, text, write_layer
from tests.support import shared_file


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "liste.csv"
    path.write_text("Windpark\n" + text(cells(x=lambda x: 33e6 + x)), encoding="cp1252")
    return path


def test_the_sample_is_the_example(cli):
    done = cli("import", shared_file("samples/turbines.csv"), "--as", "turbines", "--crs", UTM_33)
    assert (done.status, json.loads(done.out), done.err) == (0, {"turbines": TURBINES}, "")


def test_assumptions_go_to_standard_error(cli, table):
    done = cli("import", table, "--as", "turbines")
    assert json.loads(done.out) == {"turbines": TURBINES}
    assert ["Übersprungen: Zeile 1" in done.err, "Zonenkennzahl 33" in done.err, UTM_33 in done.err] == [
        True
    ] * 3


def test_options(cli, table):
    around = ["--crs", "25833", "--near", "255339", "5939060", "--radius", "450"]
    done = cli("import", table, "--as", "turbines", *around, "--role", "existing", "--column", "ground=")
    expected = [
        {key: value for key, value in t.items() if key != "ground"} | {"role": "existing"}
        for t in TURBINES[:2]
    ]
    assert json.loads(done.out)["turbines"] == expected


def test_a_shapefile_is_read_with_its_neighbours(cli, tmp_path):
    path = write_layer(tmp_path / "wea.shp", points(TURBINES), UTM_33)
    assert json.loads(cli("import", path, "--as", "turbines").out)["turbines"] == near(TURBINES, 0)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--as", "receivers"], "enthält Windenergieanlagen"),
        (["--as", "buildings"], "nicht aus Tabellen"),
        (["--as", "turbines", "--crs", "EPSG:4326"], "in Grad"),
        (["--as", "turbines", "--from-crs", "EPSG:25832"], "Zone 33"),
        (["--as", "turbines", "--radius", "5"], "--near"),
        (["--as", "turbines", "--column", "x=Breite"], "„Breite“ gibt es nicht"),
    ],
)
def test_bad_input_names_the_file_and_prints_no_rows(cli, table, words, cause):
    done = cli("import", table, *words)
    assert (done.status, done.out) == (2, "")
    assert done.err.startswith(f"{table}: ")
    assert cause in done.err


def test_a_printout_becomes_a_project(cli):
    done = cli("import", shared_file("samples/printout-windpro-3.2.txt"), "--as", "printout")
    project = read_project(done.out)
    assert (len(project.turbines), len(project.claims)) == (19, 18)
