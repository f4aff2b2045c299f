import io

import pytest
from openpyxl import load_workbook

from calc.project_file import dump_project, parse_project
from noiseapp.fileio.export import FORMATS, export
from tests.noiseapp.fileio.support import UTM_33, read
from tests.support import example_data, project, receiver, turbine


def varied():
    data = example_data("stralendorf")
    data["turbines"][0] |= {
        "id": "=1+1",
        "name": 'Nord; "alt"',
        "night_mode": None,
        "x": 255339.125,
        "ground": 1.05,
    }
    data["turbines"][1] |= {"role": "ignored", "note": "-3 dB, zu weit", "register_id": "SEE1", "id": "007"}
    data["turbines"][2] |= {
        "type": None,
        "hub_height": None,
        "day_mode": None,
        "night_mode": None,
        "needs_mode": True,
    }
    data["receivers"][0] |= {"limit_night": 42.5, "limit_reason": "Gemengelage", "height": 2.8}
    land = [[255300, 5942000], [255386, 5942000], [255386, 5942030], [255300, 5942030]]
    data["receivers"][1] |= {"polygon": land, "area_reason": "B-Plan 4"}
    outline, yard = (
        [[255000 + x, 5941500 + y] for x, y in ((a, a), (b, a), (b, b), (a, b))]
        for a, b in ((0, 30), (9, 20))
    )
    hall = {
        "id": "H",
        "name": "Halle",
        "footprint": outline,
        "courtyards": [yard],
        "ground": 50,
        "height": 48,
    }
    data["buildings"] = [hall | {"reflection_loss": [1, 1, 2, 2, 3, 3, 4, 4.5], "residential": False}]
    return parse_project(data)


@pytest.mark.parametrize(("kind", "format"), [(kind, format) for kind in FORMATS for format in FORMATS[kind]])
def test_an_export_reads_back_identically(kind, format):
    original = varied()
    rows = read(export(original, kind, format), kind, crs=UTM_33).rows
    assert parse_project(dump_project(original) | {kind: rows}) == original


@pytest.mark.parametrize("format", FORMATS["turbines"])
def test_local_metres_stay_local(format):
    original = project(
        turbines=[turbine(x=10, y=50), turbine("W2", x=-0.125, y=1.234)], receivers=[receiver()]
    )
    rows = read(export(original, "turbines", format), crs=None, local=True).rows
    assert rows == dump_project(original)["turbines"]


def test_a_table_names_its_system():
    first = read(export(varied(), "receivers", "csv"), "receivers", crs="EPSG:25832").rows[0]
    assert first["x"] == pytest.approx(652_470, abs=50)


def test_text_never_becomes_a_formula():
    lines = export(varied(), "turbines", "csv").decode().splitlines()
    assert lines[0].startswith("\ufeffKennung;Name;")
    assert lines[1].startswith('\'=1+1;"Nord; ""alt""";255339,125;5939060;1,05;160;')
    sheet = load_workbook(io.BytesIO(export(varied(), "turbines", "xlsx"))).active
    assert [sheet[cell].data_type for cell in ("A2", "C2")] == ["s", "n"]
