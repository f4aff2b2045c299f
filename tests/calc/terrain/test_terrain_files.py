import gzip
import hashlib
import random

import numpy as np
import pytest
from pyproj import CRS as System
from rasterio import Affine

from calc.basics.errors import InputError
from calc.geometry.transform import transform_points
from calc.project_file import parse_project
from calc.site import Site
from calc.terrain import files, raster
from tests.terrain_files import (
    CELL,
    CRS,
    ROWS,
    SOUTH,
    WEST,
    esri,
    geotiff,
    heights,
    plane,
    site_data,
    xyz,
    zipped,
)

PROBES = np.array([(WEST + 100, SOUTH + 100), (WEST + 333.3, SOUTH + 612.7), (WEST + 980, SOUTH + 20)])


@pytest.fixture
def site_on(tmp_path):
    def make(content, name="dgm", terrain=None, **project):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        data = site_data(terrain={"file": name, **(terrain or {})}, **project)
        return Site(parse_project(data), tmp_path)

    return make


def heights_at(site, points=PROBES):
    return site.terrain.heights(site.frame.to_local(points))


def shuffled(text):
    lines = text.splitlines(keepends=True)
    random.Random(1).shuffle(lines)
    return "".join(lines)


def german(text):
    return text.replace(",", "_").replace(".", ",").replace("_", ".")


def numbered(text, prefix):
    return "".join(prefix.format(n) + line for n, line in enumerate(text.splitlines(keepends=True), start=1))


SAME_PLANE = {
    "esri": esri(),
    "esri by centre": esri(header=f"XLLCENTER {WEST + 12.5}\nYLLCENTER {SOUTH + 12.5}\nCELLSIZE 25\n"),
    "esri with commas": german(esri(header=f"xllcorner {WEST}.0\nyllcorner {SOUTH}.0\ncellsize 25.0\n")),
    "esri from windows": b"\xef\xbb\xbf" + esri().replace("\n", "\r\n").encode(),
    "esri with zone": esri(header=f"xllcorner 33{WEST}\nyllcorner {SOUTH}\ncellsize 25\n"),
    "xyz": xyz(),
    "xyz in any order": shuffled(xyz()),
    "xyz with zone": xyz(prefix=33),
    "xyz by commas": "x,y,z\n" + xyz("{x},{y},{z}"),
    "xyz from excel": ("DGM 25\nOst;Nord;Höhe\n" + german(xyz("{x};{y};{z}")) + ";;\n").encode("cp1252"),
    "xyz with thousands": german(xyz("{x:,.1f};{y:,.1f};{z}")),
    "xyz with english thousands": xyz('"{x:,.1f}","{y:,.1f}",{z}'),
    "xyz with quoted commas": german(xyz('"{x}"|"{y}"|"{z}"')).replace("|", ","),
    "xyz under a title": "DGM 25 2024\n" + xyz(),
    "xyz with spaces and commas": german(xyz()),
    "xyz in utf-16": xyz("{x}\t{y}\t{z}").encode("utf-16"),
    "xyz with a class": xyz("{x} {y} {z} 2"),
    "xyz with point numbers": "Nr X Y Z\n" + numbered(xyz(), "{} "),
    "xyz with point numbers from excel": numbered(german(xyz("{x};{y};{z}")), "{};"),
    "xyz with point names": "Punkt,x,y,z\n" + numbered(xyz("{x},{y},{z}"), "P{},"),
    "xyz with one number for all points": xyz("1 {x} {y} {z}"),
    "xyz before a web page": xyz() + "<!DOCTYPE html>\n<html><body>\n1 2 3\n</body></html>",
    "xyz running into a web page": xyz().rstrip() + "<!DOCTYPE html><html></html>",
    "esri before a web page": esri() + "<html>Zurück</html>",
    "xyz before closing words": xyz() + "Ende der Datei\nAnzahl Punkte: 1280\n© 2026 Landesamt\n",
    "xyz north first": xyz("{y} {x} {z}"),
    "xyz gzipped": gzip.compress(xyz().encode()),
    "geotiff": geotiff(),
    "geotiff without crs": geotiff(crs=None),
    "geotiff with heights in its crs": geotiff(crs="EPSG:25833+7837"),
    "geotiff from the south": geotiff(heights()[::-1], Affine(CELL, 0, WEST, 0, CELL, SOUTH)),
    "geotiff with zone": geotiff(
        None, Affine(CELL, 0, 33e6 + WEST, 0, -CELL, SOUTH + ROWS * CELL), "EPSG:5650"
    ),
    "zip in a zip": zipped({"a.zip": zipped({"dgm/a.txt": xyz(), "Lizenz.txt": "Datenlizenz Deutschland"})}),
}


@pytest.mark.parametrize("form", SAME_PLANE)
def test_every_form_gives_the_same_heights(site_on, form):
    assert heights_at(site_on(SAME_PLANE[form])) == pytest.approx(plane(*PROBES.T), abs=2e-3)


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_a_world_file_places_a_plain_tiff(site_on):
    plain = geotiff(transform=Affine.identity(), crs=None)
    world = f"25\n0\n0\n-25\n{WEST + 12.5}\n{SOUTH + ROWS * CELL - 12.5}\n"
    site = site_on(zipped({"a.tif": plain, "a.tfw": world}))
    assert heights_at(site) == pytest.approx(plane(*PROBES.T), abs=2e-3)
    with pytest.raises(InputError, match="Georeferenz"):
        heights_at(site_on(plain))


def test_tiles_of_several_formats_join_without_a_seam(site_on):
    site = site_on(
        zipped({"w.asc": esri(west=WEST - 1000), "m.tif": geotiff(), "o.xyz": xyz(west=WEST + 1000)})
    )
    line = np.column_stack([np.arange(WEST - 980, WEST + 1980, 7.0), np.full(423, SOUTH + 400)])
    assert heights_at(site, line) == pytest.approx(plane(*line.T), abs=2e-3)


def test_the_finer_tile_wins_and_the_coarser_fills_in(site_on):
    fine = esri(np.full((10, 10), 7.0), f"xllcorner {WEST + 300}\nyllcorner {SOUTH + 590}\ncellsize 5\n")
    found = heights_at(site_on(zipped({"grob.asc": esri(), "fein.asc": fine})))
    assert found == pytest.approx([plane(*PROBES[0]), 7, plane(*PROBES[2])], abs=2e-3)


@pytest.mark.parametrize(
    ("system", "cell", "declared"),
    [
        ("EPSG:25832", 20, True),
        ("EPSG:25832", 20, False),
        ("EPSG:31468", 20, False),
        ("EPSG:4326", 3e-4, True),
    ],
)
def test_a_raster_in_another_system_is_converted(site_on, system, cell, declared):
    west, north = transform_points([WEST - 200, SOUTH + 1000], CRS, system).xy[0]
    x, y = np.meshgrid(west + (np.arange(90) + 0.5) * cell, north - (np.arange(80) + 0.5) * cell)
    values = plane(*transform_points(np.stack([x, y], axis=-1), system, CRS).xy.T).reshape(x.shape)
    tile = geotiff(values, Affine(cell, 0, west, 0, -cell, north), system if declared else None)
    assert heights_at(site_on(tile)) == pytest.approx(plane(*PROBES.T), abs=0.01)


def test_a_projection_file_beside_the_grid_is_read(site_on, tmp_path):
    (tmp_path / "dgm.prj").write_text(System("EPSG:25832").to_wkt("WKT1_ESRI"))
    assert np.isnan(heights_at(site_on(esri(), "dgm.asc"))).all()


@pytest.mark.parametrize(
    ("mark", "write"),
    [
        (-9999, esri),
        (0, lambda v: esri(v, f"xllcorner {WEST}\nyllcorner {SOUTH}\ncellsize 25\nNODATA_value 0\n")),
        (-9999, geotiff),
        (-3.4e38, geotiff),
        (32767, geotiff),
        (-1, lambda v: geotiff(v, nodata=-1)),
    ],
)
def test_an_object_on_a_cell_without_data_is_named(site_on, mark, write):
    values = heights()
    values[2:6, 34:38] = mark
    site = site_on(write(values))
    beside = [(WEST + 845, SOUTH + 700)]
    assert heights_at(site, beside) == pytest.approx(plane(*beside[0]), abs=0.2)
    with pytest.raises(
        InputError, match="Immissionsort „IO1“: Das Geländemodell hat an dieser Stelle keine Höhe"
    ):
        _ = site.receivers


def test_the_terrain_ends_at_the_outer_edge_of_its_cells(site_on):
    inside, outside = heights_at(site_on(esri()), [(WEST, SOUTH), (WEST - 0.1, SOUTH)])
    assert inside == pytest.approx(plane(WEST + 12.5, SOUTH + 12.5), abs=1e-3)
    assert np.isnan(outside)


VRT = '<VRTDataset rasterXSize="1" rasterYSize="1"><SourceFilename>other.tif</SourceFilename></VRTDataset>'
REFUSED = {
    "weder ein GeoTIFF": VRT,
    "Die Datei ist leer": "",
    "zählt die Zeilen": "80 0 0 1\n85 10 0 2\n83 0 10 3\n82 10 10 4\n",
    "ist eine Webseite": "<!DOCTYPE html><html>404</html>",
    "„<html>“ keine Zahl": xyz() + "<html> a b\n</html>\n" + xyz(west=WEST + 1000),
    "In Zeile 2 ist „n/a“ keine Zahl": "x y z\nn/a 5940012.5 50.1\n" + xyz(),
    "enthält aber 1240 Höhen": esri().rsplit("\n", 2)[0],
    "fehlt die Angabe cellsize": esri(header="xllcorner 0\nyllcorner 0\n"),
    "In Zeile 6 ist „x81.750“ keine Zahl": esri().replace("81.750", "x81.750", 1),
    "Zeile 1281 hat nicht die drei Werte": xyz() + "255012.5 5940012.5\n",
    "zwei Höhen": xyz() + "255012.5 5940012.5 99\n",
    "kein regelmäßiges Raster": "0 0 1\n10.3 2.2 1\n4.1 77.7 2\n55.5 31.9 3\n",
    "Meter über NHN": esri(heights() * 100),
    "keine Höhen enthalten": esri(np.full((2, 2), -9999)),
    "Millionen Zellen": "ncols 100000\nnrows 100000\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n",
    "beschädigt oder unvollständig": geotiff()[:600],
    "ist ein Bild": geotiff(np.zeros((3, 4, 4), np.uint8)),
    "gedreht": geotiff(transform=Affine(25, 1, WEST, 1, -25, SOUTH)),
    "Archiv ist beschädigt": zipped({"a.xyz": xyz()})[:-30],
    "„dgm/b.asc“": zipped({"a.asc": esri(), "b.asc": esri()[:900]}),
    "zu tief": zipped({"a.zip": zipped({"b.zip": zipped({"c.zip": zipped({"d.asc": esri()})})})}),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_file_is_named_with_its_cause(site_on, cause):
    with pytest.raises(InputError, match="Gelände „dgm") as refusal:
        heights_at(site_on(REFUSED[cause]))
    assert cause in str(refusal.value)


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped({"a.xyz": content})])
def test_what_unpacks_past_the_limit_is_refused(site_on, monkeypatch, pack):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 2**20)
    with pytest.raises(InputError, match="höchstens 1 MB"):
        heights_at(site_on(pack(b"0" * 2**21)))


@pytest.mark.parametrize("form", ["esri", "xyz", "xyz gzipped", "geotiff", "zip in a zip"])
def test_a_damaged_file_is_read_or_refused(site_on, monkeypatch, form):
    monkeypatch.setattr(raster, "MAX_TERRAIN_CELLS", 100_000)
    chance, original, refused = random.Random(7), SAME_PLANE[form], 0
    for _ in range(25):
        content = bytearray(original.encode() if isinstance(original, str) else original)
        for _ in range(3):
            content[chance.randrange(-120, 400)] = chance.choice([*b"09e-. \n", chance.randrange(256)])
        try:
            heights_at(site_on(content))
        except InputError:
            refused += 1
    assert refused


def test_tiles_far_apart_count_with_the_space_between(site_on, monkeypatch):
    monkeypatch.setattr(raster, "MAX_TERRAIN_CELLS", 5_000)
    with pytest.raises(InputError, match="zusammenhängenden Ausschnitt"):
        heights_at(site_on(zipped({"a.asc": esri(), "b.asc": esri(west=WEST + 9000)})))


def test_the_checksum_must_be_the_files(site_on):
    terrain = {"sha256": hashlib.sha256(geotiff()).hexdigest()}
    assert heights_at(site_on(geotiff(), terrain=terrain))[0] == pytest.approx(56)
    with pytest.raises(InputError, match="Prüfsumme"):
        heights_at(site_on(geotiff(heights() + 1), "other", terrain=terrain))


def test_a_changed_file_is_read_again(site_on):
    assert heights_at(site_on(esri()))[0] == pytest.approx(56)
    assert heights_at(site_on(esri(heights() + 1)))[0] == pytest.approx(57)


def test_the_file_must_be_in_the_projects_folder(tmp_path):
    folder = tmp_path / "project"
    folder.mkdir()
    project = parse_project(site_data(terrain={"file": "dgm.asc"}))
    with pytest.raises(InputError, match="gibt es neben der Projektdatei nicht"):
        heights_at(Site(project, folder))
    (tmp_path / "elsewhere.asc").write_text(esri())
    (folder / "dgm.asc").symlink_to(tmp_path / "elsewhere.asc")
    with pytest.raises(InputError, match="außerhalb des Projektordners"):
        heights_at(Site(project, folder))
