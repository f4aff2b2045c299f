import json
import subprocess
import sys

import numpy as np
import pytest
import rasterio

from calc.geometry.transform import WGS84, transform_points
from calc.maps import compute_map
from calc.project_file import load_project
from reports.assets import EXAMPLES_DIR
from tests.terrain_files import SOUTH, WEST, geotiff, site_data

STRALENDORF = EXAMPLES_DIR / "stralendorf.project.json"


@pytest.fixture
def on_terrain(tmp_path):
    (tmp_path / "dgm.tif").write_bytes(geotiff())
    path = tmp_path / "projekt.json"
    path.write_text(json.dumps(site_data(terrain={"file": "dgm.tif"})))
    return path


@pytest.mark.parametrize("suffix", [".tif", ".asc"])
def test_a_gis_reads_each_level_at_its_place(cli, on_terrain, tmp_path, suffix):
    bounds, output = (WEST - 100, SOUTH, WEST + 600, SOUTH + 300), tmp_path / f"karte{suffix}"
    done = cli(
        "map", on_terrain, "-o", output, "--period", "sunday", "--spacing", "12,5", "--bounds", *bounds
    )
    assert (done.status, done.err) == (0, "")
    noise = compute_map(load_project(on_terrain), tmp_path, period="sunday", spacing=12.5, bounds=bounds)
    with rasterio.open(output) as written:
        assert (tuple(written.bounds), written.crs.to_epsg(), written.nodata) == (bounds, 25833, -9999)
        levels = written.read(1, masked=True)
        assert written.xy(23, 0) == (noise.grid.x[0], noise.grid.y[0])
    np.testing.assert_allclose(levels.filled(np.nan)[::-1], noise.levels, atol=0.0051)
    assert levels.mask.sum() == 8 * 24


def test_isophones_are_in_degrees_unless_the_crs_is_kept(cli, tmp_path):
    collections = []
    for flags in ([], ["--keep-crs"]):
        output = tmp_path / "karte.geojson"
        assert (
            cli("map", STRALENDORF, "-o", output, "--spacing", 100, "--levels", 40, 42.5, *flags).status == 0
        )
        collections.append(json.loads(output.read_text()))
    assert [feature["properties"]["level"] for feature in collections[0]["features"]] == [40, 42.5]
    degrees, metres = (each["features"][0]["geometry"]["coordinates"][0] for each in collections)
    assert transform_points(degrees, WGS84, "EPSG:25833").xy == pytest.approx(np.array(metres), abs=0.05)
    assert collections[1]["crs"]["properties"]["name"].endswith("EPSG::25833")


def test_the_impact_area_has_a_polygon_for_each_limit(cli, tmp_path):
    output = tmp_path / "bereich.geojson"
    assert cli("map", STRALENDORF, "-o", output, "--impact-area", "--spacing", 100).status == 0
    features = json.loads(output.read_text())["features"]
    assert [(f["properties"]["limit"], f["properties"]["level"]) for f in features] == [(40, 30), (45, 35)]
    assert {feature["geometry"]["type"] for feature in features} == {"MultiPolygon"}


@pytest.mark.parametrize(
    ("name", "words", "cause"),
    [
        ("karte.png", [], ".tif, .asc oder .geojson"),
        ("karte.tif", ["--spacing", "0.1"], "Millionen"),
        ("karte.tif", ["--spacing", "nan"], "keine Zahl"),
        ("karte.asc", ["--bounds", 9, 9, 1, 1], "XMIN < XMAX"),
        ("karte.tif", ["--impact-area"], ".geojson"),
        ("karte.geojson", ["--impact-area", "--load", "total"], "passen nicht dazu"),
        ("fehlt/karte.tif", [], "Den Ordner gibt es nicht"),
    ],
)
def test_bad_input_leaves_no_file(cli, tmp_path, name, words, cause):
    done = cli("map", STRALENDORF, "-o", tmp_path / name, *words)
    assert done.status == 2
    assert cause in done.err
    assert list(tmp_path.iterdir()) == []


def test_an_interim_map_starts_without_the_heavy_libraries(tmp_path):
    words = ["map", str(STRALENDORF), "-o", str(tmp_path / "karte.asc"), "--spacing", "500"]
    script = f"import sys; from noiseapp.cli.main import main; main({words!r}); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert (tmp_path / "karte.asc").exists()
    assert {"django", "numba", "scipy", "matplotlib", "rasterio"}.isdisjoint(loaded.split())


def test_a_map_never_replaces_the_terrain(cli, on_terrain, tmp_path):
    terrain = (tmp_path / "dgm.tif").read_bytes()
    done = cli("map", on_terrain, "-o", tmp_path / "dgm.tif")
    assert done.status == 2 and "Eingabe des Projekts" in done.err
    assert (tmp_path / "dgm.tif").read_bytes() == terrain


def test_a_map_that_is_largely_off_the_terrain_says_so(cli, on_terrain, tmp_path):
    bounds = "255.000", "5.940.000", "257.000", "5.940.800"
    for options in ([], ["--impact-area"]):
        done = cli(
            "map",
            on_terrain,
            "-o",
            tmp_path / "k.geojson",
            "--spacing",
            "100 m",
            "--bounds",
            *bounds,
            *options,
        )
        assert "Hinweis: 50 % der Karte sind leer" in done.err
