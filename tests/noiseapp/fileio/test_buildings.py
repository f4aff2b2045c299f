import io

import ezdxf
import pytest
import shapely
from ezdxf.render import MeshBuilder

from tests.noiseapp.fileio import support
from tests.noiseapp.fileio.support import (
    box_faces,
    citygml,
    geojson,
    gml_solid,
    shapefile,
    write_layer,
    zipped,
)
from tests.support import shared_file

UTM_32 = "EPSG:25832"
HALL = shapely.box(400000, 5800000, 400020, 5800010)
HOUSE = gml_solid(box_faces(0, 0, 20, 10, 50, 56, 60))


def read(content, **options):
    return support.read(content, "buildings", **{"crs": UTM_32} | options)


def refusal(content, **options):
    return support.refusal(content, "buildings", **{"crs": UTM_32} | options)


def summary(rows):
    return [
        (
            row["id"],
            round(shapely.Polygon(row["footprint"], row.get("courtyards")).area, 1),
            row.get("ground"),
            row["height"],
        )
        for row in rows
    ]


def sample(name):
    return shared_file(f"samples/{name}.gml").read_bytes()


def test_the_lod1_sample():
    rows = read(sample("LoD1_24065860_2_2021-01-25")).rows
    stated = [4.087, 3.229, 5.349, 2.857, 4.015, 3.279]
    assert [row["height"] for row in rows[:6]] == pytest.approx(stated, abs=0.002)
    assert (len(rows), rows[0]["ground"]) == (7, 41.292)
    assert len(read(sample("LoD1_24065860_2_2021-01-25"), skip_canopies=True).rows) == 4


def test_the_lod2_samples_alone_and_zipped():
    full, empty = sample("LoD2_32_332_5727_1_NW"), sample("LoD2_32_324_5731_1_NW")
    heights = [row["height"] for row in read(full, roof="ridge").rows]
    assert heights == pytest.approx([3.092, 2.907, 2.936, 5.637], abs=0.002)
    assert (read(empty).rows, read(empty).notes) == ([], ["Die Datei enthält keine Gebäude."])
    assert read(zipped({"a.gml": empty, "b.gml": full}), crs=None).rows == read(full).rows


@pytest.mark.parametrize(("roof", "height"), [("mean", 8), ("ridge", 10), ("eaves", 6)])
def test_a_pitched_roof_becomes_a_height(roof, height):
    reading = read(citygml(HOUSE), roof=roof)
    assert summary(reading.rows) == [("B1", 200, 50, height)]
    assert any("Geneigte Dächer" in note for note in reading.notes)


def test_parts_join_only_where_they_are_equally_high():
    def part(x, top):
        solid = gml_solid(box_faces(x, 0, x + 10, 10, 50, top))
        return f"<b:buildingPart><b:BuildingPart>{solid}</b:BuildingPart></b:buildingPart>"

    rows = read(citygml(part(0, 55) + part(10, 55) + part(20, 70))).rows
    assert summary(rows) == [("B1", 200, 50, 5), ("B1-2", 100, 50, 20)]


def test_a_courtyard_stays_open():
    block = gml_solid(
        box_faces(0, 0, 30, 30, 50, 62), hole=[(10, 10), (20, 10), (20, 20), (10, 20)], detail=1
    )
    assert summary(read(citygml(block)).rows) == [("B1", 800, 50, 12)]


def test_the_finer_model_is_read():
    assert (
        summary(read(citygml(gml_solid(box_faces(0, 0, 20, 10, 50, 59), detail=1) + HOUSE)).rows)[0][3] == 8
    )


@pytest.mark.parametrize(
    ("code", "residential"),
    [("31001_1010", True), ("1000", True), ("31001_2463", False), ("31001_9998", None)],
)
def test_the_function_tells_who_lives_there(code, residential):
    assert read(citygml(f"<b:function>{code}</b:function>{HOUSE}")).rows[0].get("residential") is residential


def test_the_files_system_is_converted():
    (row,) = read(citygml(HOUSE, crs="urn:ogc:def:crs,crs:EPSG:6.12:25833,crs:EPSG:6.12:5783")).rows
    assert min(row["footprint"])[0] == pytest.approx(808_700, abs=500)


def test_a_radius_keeps_the_neighbourhood():
    far = gml_solid(box_faces(900, 0, 920, 10, 50, 56))
    reading = read(citygml(HOUSE, far), near=[(400000, 5800000)], radius=500)
    assert ([row["id"] for row in reading.rows], reading.skipped) == (
        ["B1"],
        ["1 außerhalb des Umkreises von 500 m"],
    )


def test_broken_citygml_is_named():
    assert "unvollständig" in refusal(citygml(HOUSE)[:-30])
    assert "Gebäude „B1“" in refusal(citygml(HOUSE.replace("400020 ", "", 1)))


@pytest.mark.parametrize("heading", ["height", "Höhe", "GEB_HOEHE", "measuredHeight", "Höhe ü. Grund"])
def test_outlines_with_a_height(heading):
    assert summary(read(geojson([(HALL, {"id": "Halle", heading: "7,5", "GOK": 50})])).rows) == [
        ("Halle", 200, 50, 7.5)
    ]


def test_a_roof_above_sea_level_needs_the_ground():
    assert read(geojson([(HALL, {"Dachhöhe ü. NHN": 57.5, "Gelände": 50})])).rows[0]["height"] == 7.5
    assert "fehlt die Geländehöhe" in refusal(geojson([(HALL, {"Dachhöhe ü. NHN": 57.5})]))
    assert "welche Höhe" in refusal(geojson([(HALL, {"Höhe": 257.5})]))


def test_flat_geometry_needs_a_height():
    assert "flach" in refusal(geojson([(HALL, {})]))
    assert summary(read(geojson([(HALL, {})]), height=6).rows) == [("G1", 200, None, 6)]


def test_an_outline_that_crosses_itself_is_repaired():
    bow = shapely.Polygon([(400000, 5800000), (400010, 5800010), (400010, 5800000), (400000, 5800010)])
    reading = read(geojson([(bow, {"id": "Schleife", "height": 5})]))
    assert summary(reading.rows) == [("Schleife", 25, None, 5), ("Schleife-2", 25, None, 5)]
    assert "repariert" in reading.doubts[0]


def test_shapefile_and_geopackage(tmp_path):
    pair = shapely.MultiPolygon([HALL, shapely.box(400030, 5800000, 400040, 5800010)])
    features, expected = (
        [(pair, {"Name": "Werk", "Hoehe": 8.0})],
        [("Werk", 200, None, 8), ("Werk-2", 100, None, 8)],
    )
    assert summary(read(shapefile(tmp_path, features, UTM_32)).rows) == expected
    assert summary(read(write_layer(tmp_path / "a.gpkg", features, UTM_32).read_bytes()).rows) == expected


def test_a_solid_in_geojson():
    faces = [
        shapely.Polygon([(400000 + x, 5800000 + y, z) for x, y, z in face])
        for face in box_faces(0, 0, 20, 10, 50, 56, 60)
    ]
    assert summary(read(geojson([(shapely.MultiPolygon(faces), {})])).rows) == [("G1", 200, 50, 8)]


def drawing(draw, units=6):
    document, text = ezdxf.new(units=units), io.StringIO()
    draw(document, document.modelspace())
    document.write(text)
    return text.getvalue()


def test_dxf_outlines_blocks_and_meshes():
    def draw(document, space):
        hall = {"layer": "Gebäude", "thickness": 8, "elevation": 50}
        space.add_lwpolyline(HALL.exterior.coords[:-1], close=True, dxfattribs=hall)
        shed = document.blocks.new("Schuppen")
        shed.add_lwpolyline(
            [(0, 0), (5, 0), (5, 4), (0, 4), (0, 0)], dxfattribs={"layer": "Gebäude", "thickness": 3}
        )
        space.add_blockref("Schuppen", (400050, 5800000))
        mesh = MeshBuilder()
        for face in box_faces(400100, 5800000, 400120, 5800010, 50, 56, 60):
            mesh.add_face(face)
        mesh.render_polyface(space, dxfattribs={"layer": "Gebäude"})
        space.add_lwpolyline(HALL.buffer(200).exterior.coords, dxfattribs={"layer": "Flurstück"})
        space.add_line((400000, 5800000), (400100, 5800100))

    reading = read(drawing(draw))
    assert summary(reading.rows) == [("G1", 200, 50, 8), ("G2", 20, None, 3), ("G3", 200, 50, 8)]
    assert ["LINE" in reading.skipped[0], "Flurstück" in reading.skipped[1]] == [True, True]


def test_dxf_in_millimetres_and_without_heights():
    def draw(_, space):
        space.add_lwpolyline([(0, 0), (20000, 0), (20000, 10000), (0, 10000)], close=True)

    assert "Objekthöhe" in refusal(drawing(draw, units=4), crs=None)
    assert summary(read(drawing(draw, units=4), crs=None, height=6).rows) == [("G1", 200, None, 6)]


def test_a_local_drawing_is_not_taken_for_degrees():
    def draw(_, space):
        space.add_lwpolyline([(10.2, 50.3), (30.2, 50.3), (30.2, 60.3), (10.2, 60.3)], close=True)

    content = drawing(draw).replace("\n", " \r")
    assert read(content, crs=None, height=6).rows[0]["footprint"][0] == [10.2, 50.3]


def test_a_dxf_block_that_contains_itself_is_refused():
    def draw(document, space):
        document.blocks.new("A").add_blockref("A", (1, 1))
        space.add_blockref("A", (0, 0))

    assert "verschachtelt" in refusal(drawing(draw))
