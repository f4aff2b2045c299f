import sqlite3
from contextlib import closing

import pytest
import shapely

from tests.noiseapp.fileio.support import (
    HEADINGS,
    RECEIVERS,
    TURBINES,
    UTM_33,
    geojson,
    moved,
    near,
    points,
    read,
    refusal,
    shapefile,
    write_layer,
    zipped,
)

pytestmark = pytest.mark.filterwarnings("ignore:.*Normalized/laundered", "ignore:'crs' was not provided")
IN_DEGREES = moved(TURBINES, "EPSG:4326", 9)
IN_ZONE_32 = moved(TURBINES, "EPSG:25832")


def named(code):
    return {"type": "name", "properties": {"name": code}}


@pytest.mark.parametrize(
    "content",
    [
        geojson(points(IN_DEGREES)),
        geojson(points(IN_DEGREES, HEADINGS), crs=named("urn:ogc:def:crs:OGC:1.3:CRS84")),
        geojson(points(IN_ZONE_32), crs=named("urn:ogc:def:crs:EPSG::25832")),
        geojson(points(moved(TURBINES, "EPSG:3857")), crs=named("EPSG:3857")),
        geojson(points(TURBINES)).encode("utf-16"),
    ],
    ids=["degrees", "CRS84", "zone 32", "Web Mercator", "metres without a system"],
)
def test_geojson(content):
    assert read(content).rows == near(TURBINES, 0.002)


def test_half_a_character_does_not_reach_the_messages():
    reading = read(geojson(points([{"id": "W\ud8001", "x": 255339, "y": 5939060}])))
    assert "Ohne Geländehöhe: W1." in reading.notes


def test_without_a_wanted_system_degrees_become_utm():
    reading = read(geojson(points(IN_DEGREES)), crs=None)
    assert (reading.crs, reading.rows) == ("EPSG:25832", near(IN_ZONE_32, 0.002))


def test_other_geometries_are_skipped_but_building_land_is_a_receiver():
    land = shapely.box(255000, 5942000, 255100, 5942050)
    reading = read(geojson([*points(TURBINES), (land, {"id": "Fläche"})]))
    assert (reading.rows, reading.skipped) == (TURBINES, ["Objekt 20: kein einzelner Punkt"])
    (row,) = read(geojson([(land, {"id": "B-Plan", "Gebiet": "WA"})]), "receivers").rows
    assert shapely.Polygon(row["polygon"]).equals(land)
    assert land.contains(shapely.Point(row["x"], row["y"]))


@pytest.mark.parametrize("encoding", ["UTF-8", "CP1252"])
def test_a_shapefile_with_cut_names_and_no_word_on_its_encoding(tmp_path, encoding):
    content = shapefile(tmp_path, points(IN_ZONE_32, HEADINGS), "EPSG:25832", [".cpg"], encoding=encoding)
    assert read(content).rows == near(TURBINES, 0.002)
    content = shapefile(tmp_path, points(RECEIVERS), UTM_33, [".cpg", ".prj"], encoding=encoding)
    assert read(content, "receivers").rows == RECEIVERS


@pytest.mark.parametrize("crs", ["EPSG:31468", "EPSG:5650", "EPSG:4326"])
def test_a_shapefiles_own_system_counts(tmp_path, crs):
    assert read(shapefile(tmp_path, points(moved(TURBINES, crs, 9)), crs)).rows == near(TURBINES, 0.01)


def test_an_incomplete_shapefile_is_named(tmp_path):
    assert ".dbf" in refusal(shapefile(tmp_path, points(TURBINES), UTM_33, [".dbf"]))
    assert "ZIP" in refusal((tmp_path / "daten.shp").read_bytes())


def test_a_geopackage_is_searched_for_its_layer(tmp_path):
    path = write_layer(tmp_path / "park.gpkg", points(RECEIVERS), UTM_33, layer="a")
    write_layer(path, points(IN_ZONE_32, HEADINGS), "EPSG:25832", layer="b")
    assert read(path.read_bytes()).rows == near(TURBINES, 0.002)
    assert read(path.read_bytes(), "receivers").rows == RECEIVERS


def test_geodata_cannot_name_other_files(tmp_path):
    (tmp_path / "other.csv").write_text("id,x,y\nW1,255339,5939060\n")
    redirect = (
        f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{tmp_path}/other.csv</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>"
    )
    assert "kein Shapefile" in refusal(zipped({"a.shp": redirect, "a.shx": "", "a.dbf": ""}))
    assert "weder KML noch CityGML" in refusal(redirect)
    entity = f'<!DOCTYPE kml [<!ENTITY e SYSTEM "file://{tmp_path}/other.csv">]><kml><name>&e;</name></kml>'
    assert "Entitäten" in refusal(entity)
    path = write_layer(tmp_path / "park.gpkg", points(TURBINES), UTM_33)
    with closing(sqlite3.connect(path)) as database:
        database.execute("CREATE VIRTUAL TABLE words USING fts5(word)")
    assert "virtuelle Tabelle" in refusal(path.read_bytes())


def placemark(item, inner):
    place = f"<Point><coordinates> {item['x']},{item['y']},0 </coordinates></Point>"
    return f"<Placemark><name>{item['id']}</name>{inner}{place}</Placemark>"


def kml(**folders):
    content = "".join(
        f"<Folder><name>{name}</name>{''.join(marks)}</Folder>" for name, marks in folders.items()
    )
    return f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>{content}</Document></kml>'


@pytest.mark.parametrize(
    ("frame", "pair"),
    [
        ("<ExtendedData>{}</ExtendedData>", '<Data name="{}"><value>{}</value></Data>'),
        ("<ExtendedData><SchemaData>{}</SchemaData></ExtendedData>", '<SimpleData name="{}">{}</SimpleData>'),
        ("<description><![CDATA[<table>{}</table>]]></description>", "<tr><td>{}</td>\n<td>{}</td></tr>"),
        ("<description>{}</description>", "{}: {}\n"),
    ],
)
def test_kml_and_kmz(frame, pair):
    marks = [
        placemark(item, frame.format("".join(pair.format(*entry) for entry in attributes.items())))
        for item, (_, attributes) in zip(IN_DEGREES, points(IN_DEGREES, HEADINGS), strict=True)
    ]
    assert read(kml(Park=marks)).rows == near(TURBINES, 0.002)
    assert read(zipped({"doc.kml": kml(Park=marks), "files/icon.png": ""})).rows == near(TURBINES, 0.002)


def test_kml_folders_tell_role_and_kind():
    first, second, third = (placemark(item, "") for item in IN_DEGREES[:3])
    content = kml(Planung=[first], Bestand=[second], Immissionsorte=[third])
    rows = read(content).rows
    assert [(row["id"], row["role"], row["needs_mode"]) for row in rows] == [
        ("W1", "planned", True),
        ("W2", "existing", True),
    ]
    assert "ground" not in rows[0]
    assert [row["id"] for row in read(content, "receivers").rows] == ["W3"]
