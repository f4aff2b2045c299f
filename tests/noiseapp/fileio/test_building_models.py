"""Roofs at several levels, parts that are no obstacle, ALKIS, OpenStreetMap and layers."""

import gzip
import re

import numpy as np
import pytest
import shapely
from pyogrio import raw

from calc.geometry.transform import transform_points
from tests.noiseapp.fileio.support import box_faces, citygml, geojson, gml_solid, zipped
from tests.noiseapp.fileio.test_buildings import HALL, HOUSE, drawing, read, refusal, sample, summary
from tests.support import shared_file


def sizes(content, **options):
    return sorted(row[1:] for row in summary(read(content, **options).rows))


def plan(rows):
    return [shapely.Polygon(row["footprint"], row.get("courtyards")) for row in rows]


def slope(x0, x1, y0, y1, z0, z1):
    return [(x0, y0, z0), (x1, y0, z0), (x1, y1, z1), (x0, y1, z1)]


FLOOR = [slope(0, 20, 0, 10, 50, 50)]
ROOFS = {
    "a lean-to below the eaves": (
        [*box_faces(0, 0, 20, 10, 50, 56, 60), slope(0, 20, -4, 0, 52, 56)],
        [(80, 50, 4), (200, 50, 8)],
    ),
    "an uneven gable": ([*FLOOR, slope(0, 20, 0, 8, 53, 60), slope(0, 20, 10, 8, 57, 60)], [(200, 50, 6.9)]),
    "a chimney": ([*box_faces(0, 0, 20, 10, 50, 56), slope(5, 6, 5, 6, 58, 58)], [(200, 50, 6.01)]),
    "a tower on the roof": (
        [*box_faces(0, 0, 20, 10, 50, 56), slope(5, 10, 2, 7, 70, 70)],
        [(25, 50, 20), (175, 50, 6)],
    ),
    "a step of half a metre": (
        [*FLOOR, slope(0, 10, 0, 10, 56, 56), slope(10, 20, 0, 10, 56.5, 56.5)],
        [(200, 50, 6.25)],
    ),
    "many small steps": (
        [*FLOOR, *(slope(5 * n, 5 * n + 5, 0, 10, 53 + 0.8 * n, 53 + 0.8 * n) for n in range(4))],
        [(100, 50, 3.4), (100, 50, 5)],
    ),
}


@pytest.mark.parametrize("name", ROOFS)
def test_each_level_of_the_roof_is_a_block(name):
    faces, expected = ROOFS[name]
    assert sizes(citygml(gml_solid(faces))) == expected


def test_the_stepped_sample_keeps_each_roofs_level():
    content = sample("LoD2_stepped_BY")
    rows = read(content).rows
    shapes = plan(rows)
    assert sum(shape.area for shape in shapes) == pytest.approx(shapely.union_all(shapes).area, rel=1e-3)
    for surface in re.findall(rb"<bldg:RoofSurface.*?</bldg:RoofSurface>", content, re.S):
        outer, *inner = (
            np.array(ring.split(), float).reshape(-1, 3)
            for ring in re.findall(rb"posList[^>]*>([\d. ]+)<", surface)
        )
        roof = shapely.Polygon(outer, inner)
        top = max(zip(shapes, rows, strict=True), key=lambda pair: pair[0].intersection(roof).area)[1]
        if roof.area > 4:
            assert top["ground"] + top["height"] == pytest.approx(outer[:, 2].mean(), abs=1)


def surface(kind, face):
    return f"<b:boundedBy><b:{kind}Surface>{gml_solid([face])}</b:{kind}Surface></b:boundedBy>"


def part(x, bottom, top, extra=""):
    floor, *_, roof = box_faces(x, 0, x + 10, 10, bottom, top)
    shell = surface("Ground", floor) + surface("Roof", roof)
    return f"<b:buildingPart><b:BuildingPart>{extra}{shell}</b:BuildingPart></b:buildingPart>"


@pytest.mark.parametrize(
    "other",
    [
        part(10, 46, 49.8),
        part(10, 50, 53, "<b:function>31002_2100</b:function>"),
        part(10, 50, 53, "<b:function>31002_2610</b:function>"),
        part(10, 50, 53, "<relativeToTerrain>entirelyBelowTerrain</relativeToTerrain>"),
        part(10, 50, 60) + surface("OuterCeiling", slope(10, 20, 0, 10, 54, 54)),
    ],
    ids=["below the others", "car park", "passage", "declared", "open beneath"],
)
def test_underground_parts_and_passages_are_left_out(other):
    reading = read(citygml(part(0, 50, 60) + other))
    assert summary(reading.rows) == [("B1", 100, 50, 10)]
    assert re.match("1 × (unterirdisch|Durchfahrt)", reading.skipped[0])


@pytest.mark.parametrize(
    "attributes",
    [
        {"GFK": "2465"},
        {"funktion": "Tiefgarage"},
        {"rellage": "Unter der Erdoberfläche"},
        {"building": "parking", "parking": "underground"},
        {"building": "yes", "location": "underground"},
        {"building": "bridge", "min_height": "4"},
        {"building": "roof"},
        {"building": "ruins"},
        {"status": "Abriss"},
    ],
)
def test_an_outline_that_is_no_obstacle_is_left_out(attributes):
    reading = read(geojson([(HALL, attributes)]), height=7)
    assert (reading.rows, len(reading.skipped)) == ([], 1)


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ({"Firsthöhe": 9, "Gelände": 83}, 9),
        ({"Dachhöhe": 14, "Gelände": 5}, None),
        ({"Gebäudehöhe": 92.3, "Gelände": 83.4}, None),
        ({"Traufhöhe": 6, "Firsthöhe": 9}, 7.5),
        ({"Traufhöhe": 89, "Firsthöhe": 92, "Gelände": 83}, 7.5),
        ({"Z_MIN": 83, "Z_MAX": 91.5}, 8.5),
        ({"hoehe": 28.5}, None),
        ({"building": "house", "height": 10, "roof:height": 5}, 7.5),
        ({"anzahlgs": 2}, 6),
        ({"Geschosse": 2, "Geschosshöhe": 2.7}, 6),
    ],
)
def test_a_height_is_read_or_asked_about(attributes, expected):
    content = geojson([(HALL, attributes)])
    if expected is None:
        assert "--column" in refusal(content)
    else:
        assert read(content).rows[0]["height"] == expected


@pytest.mark.parametrize(
    "bad",
    [
        (shapely.Polygon([(400030, 5800000), (400040, 5800000), (400050, 5800000)]), {"height": 5}),
        (shapely.box(0, 0, 10, 10), {"height": 5}),
        (shapely.box(400030, 5800000, 400040, 5800010), {"height": "hoch"}),
        (shapely.box(400030, 5800000, 400040, 5800010), {"height": 9999}),
        (shapely.box(400030, 5800000, 400040, 5800010), {}),
        (shapely.box(4e12, 0, 5e12, 1), {"height": 5}),
    ],
)
def test_one_bad_outline_is_left_out(bad):
    good = [(shapely.affinity.translate(HALL, 0, 20 * n), {"height": 5}) for n in range(2)]
    reading = read(geojson([*good, bad]))
    assert (len(reading.rows), [line[:8] for line in reading.lost]) == (2, ["Objekt 3"])


def test_the_alkis_sample():
    content = shared_file("samples/alkis-nas.xml").read_bytes()
    assert "--height" in refusal(content)
    reading = read(content, height=7.5, crs=None)
    shapes = plan(reading.rows)
    assert (reading.crs, len({row["id"].split("-")[0] for row in reading.rows})) == ("EPSG:25832", 9)
    assert sum(shape.area for shape in shapes) == pytest.approx(shapely.union_all(shapes).area, rel=1e-3)
    first = reading.rows[0]
    assert (first["id"], first["height"], first["residential"]) == ("DEBYvAAAAABHqVAB", 18, True)
    assert [line[:16] for line in reading.skipped if "unterirdisch" in line] == ["4 × unterirdisch"]


def nas(*items):
    def member(number, kind, inner, ring):
        position = f"<position><PolygonPatch><exterior>{ring}</exterior></PolygonPatch></position>"
        return f'<featureMember><{kind} id="DE{number}">{position}{inner}</{kind}></featureMember>'

    standard = '<crs href="urn:adv:crs:ETRS89_UTM32"/><standard>true</standard>'
    system = f"<AA_Koordinatenreferenzsystemangaben>{standard}</AA_Koordinatenreferenzsystemangaben>"
    members = "".join(member(number, *item) for number, item in enumerate(items))
    return f'<AX_Bestandsdatenauszug xmlns="http://www.adv-online.de/namespaces/adv/gid/7.1">{system}{members}</AX_Bestandsdatenauszug>'


def line(points, tag="LineStringSegment"):
    return f"<{tag}><posList>{' '.join(f'{32400000 + x} {5800000 + y}' for x, y in points)}</posList></{tag}>"


def rectangle(x0, x1):
    return line(shapely.box(x0, 0, x1, 10).exterior.coords)


def test_alkis_parts_and_arcs():
    def storeys(count):
        return f"<anzahlDerOberirdischenGeschosse>{count}</anzahlDerOberirdischenGeschosse>"

    half_circle = line([(50, 0), (60, 10), (70, 0)], "Arc") + line([(70, 0), (50, 0)])
    content = nas(
        ("AX_Gebaeude", "<gebaeudefunktion>1010</gebaeudefunktion>" + storeys(4), rectangle(0, 30)),
        ("AX_Bauteil", "<bauart>1100</bauart>" + storeys(1), rectangle(20, 30)),
        ("AX_Bauteil", "<bauart>2610</bauart>", rectangle(0, 4)),
        ("AX_Bauteil", "<bauart>2100</bauart>" + storeys(1), rectangle(10, 45)),
        (
            "AX_Gebaeude",
            "<objekthoehe><AX_RelativeHoehe><hoehe>7.5</hoehe></AX_RelativeHoehe></objekthoehe>",
            half_circle,
        ),
    )
    assert sizes(content, storey_height=2.5) == [(100, None, 2.5), (156.3, None, 7.5), (160, None, 10)]
    assert [row.get("residential") for row in read(content).rows] == [True, None, True]


def test_the_openstreetmap_sample_covers_what_gdal_finds(tmp_path):
    packed = shared_file("samples/buildings.osm.gz").read_bytes()
    (tmp_path / "a.osm").write_bytes(gzip.decompress(packed))
    _, _, geometries, _ = raw.read(tmp_path / "a.osm", layer="multipolygons", where="building IS NOT NULL")
    in_metres = shapely.transform(
        shapely.from_wkb(geometries), lambda xy: transform_points(xy, "EPSG:4326", "EPSG:25831").xy
    )
    expected = shapely.union_all(shapely.make_valid(in_metres))
    found = shapely.union_all(plan(read(packed, crs="EPSG:25831", height=7).rows))
    assert (len(geometries), found.symmetric_difference(expected).area < 0.002 * expected.area) == (489, True)


def osm(tags, nodes="1 2 3 4 1"):
    corners = [(7.73, 51.55), (7.7302, 51.55), (7.7302, 51.5501), (7.73, 51.5501)]
    inner = "".join(f'<nd ref="{n}"/>' for n in nodes.split()) + "".join(
        f'<tag k="{k}" v="{v}"/>' for k, v in tags.items()
    )
    places = "".join(f'<node id="{n}" lon="{x}" lat="{y}"/>' for n, (x, y) in enumerate(corners, 1))
    return f'<osm version="0.6"><way id="9">{inner}</way>{places}</osm>'


@pytest.mark.parametrize(
    "pack", [str.encode, lambda text: zipped({"a.osm.gz": gzip.compress(text.encode())})]
)
@pytest.mark.parametrize(
    ("tags", "height", "residential"),
    [
        ({"building": "detached", "building:levels": "2", "roof:height": "3"}, 6, True),
        ({"building": "warehouse", "height": "8.5 m", "building:levels": "1"}, 8.5, False),
        ({"building": "yes", "height": "30 ft"}, 9.14, None),
    ],
)
def test_openstreetmap_with_its_ways_before_their_nodes(pack, tags, height, residential):
    (row,) = read(pack(osm(tags))).rows
    assert (row["id"], row["height"], row.get("residential")) == ("w9", height, residential)


def test_damaged_openstreetmap_files_are_named():
    assert "fehlt in der Datei" in refusal(osm({"building": "yes"}, "1 2 3 77 1"))
    assert "nicht geschlossen" in refusal(osm({"building": "yes"}, "1 2 3"))
    assert "gzip" in refusal(gzip.compress(citygml(HOUSE).encode())[:-20])


def test_dxf_layers_are_picked_and_blocks_take_theirs():
    def draw(document, space):
        document.blocks.new("Haus").add_lwpolyline([(0, 0), (5, 0), (5, 4), (0, 4)], close=True)
        space.add_blockref("Haus", (400050, 5800000), dxfattribs={"layer": "Wohnhaus"})
        for layer in ("Plangebiet", "Gebäude Abriss"):
            space.add_lwpolyline(HALL.exterior.coords, dxfattribs={"layer": layer})

    assert "„Gebäude Abriss“ (1)? Antwort: --layer Wohnhaus --layer" in refusal(drawing(draw), height=6)
    assert sizes(drawing(draw), height=6, layers={"Gebäude Abriss": False}) == [(20, None, 6)]
    assert "gibt es nicht" in refusal(drawing(draw), layers={"Wonhaus": True})


def test_a_dxf_outline_within_another_is_a_courtyard():
    def draw(_, space):
        for outline in (HALL, HALL.buffer(-3), HALL.buffer(-4)):
            space.add_lwpolyline(outline.exterior.coords, dxfattribs={"thickness": 8})

    assert sizes(drawing(draw)) == [(24, None, 8), (144, None, 8)]
