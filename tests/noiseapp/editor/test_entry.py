import pytest

from calc.basics.errors import InputError
from calc.geometry.transform import transform_points
from noiseapp.editor.places import describe_place, read_places
from noiseapp.projects.snapshots import snapshot
from tests.support import example, project

W1 = (255339, 5939060)
SITE = example("stralendorf")


@pytest.mark.parametrize(
    "text",
    [
        "255339 5939060",
        "255339,0  5939060,0",
        "255.339 5.939.060",
        "255.339,00; 5.939.060,00",
        "255339, 5939060",
        "255339.0,5939060.0",
        "255339 / 5939060",
        "5939060\t255339",
        "33255339 5939060",
        "33 255339 5939060",
        "33U 255339 5939060",
        "E 255339 N 5939060",
    ],
)
def test_grid_coordinates_as_people_type_them(text):
    assert read_places(SITE, text)["points"] == [list(W1)]


@pytest.mark.parametrize(
    "text",
    [
        "53.5 11.25",
        "53,5 11,25",
        "53.5, 11.25",
        "53.5,11.25",
        "11,25; 53,5",
        "53°30'0\"N 11°15'0\"E",
        "53°30'0\"N11°15'0\"E",
        "53° 30′ 00,0″ N, 11° 15′ 00,0″ O",
        "53° 30' 11° 15'",
        "N 53° 30' E 11° 15'",
        "53.5°N 11.25°E",
    ],
)
def test_degrees_are_converted_and_the_accuracy_is_stated(text):
    places = read_places(SITE, text)
    assert places["points"][0] == pytest.approx(
        transform_points([(11.25, 53.5)], "EPSG:4326", SITE.crs).xy[0], abs=0.01
    )
    assert "Genauigkeit etwa 1 m" in " ".join(places["notes"])


def test_gauss_krueger_is_recognised():
    x, y = transform_points([W1], SITE.crs, "EPSG:31468").xy[0]
    assert read_places(SITE, f"{x:.2f} {y:.2f}")["points"][0] == pytest.approx(W1, abs=0.02)


@pytest.mark.parametrize(
    ("text", "points"), [("0 0\n10,5 -3\n\n32 7", [[0, 0], [10.5, -3], [32, 7]]), ("1 2", [[1, 2]])]
)
def test_local_metres_stay_as_they_are(text, points):
    assert read_places(project(), text) == {"points": points, "notes": []}


@pytest.mark.parametrize("text", ["", "255339", "Ost Nord", "1 2 3 4 5", "12 34", "255339 5939060\nx1 y2"])
def test_what_is_no_position_is_refused(text):
    with pytest.raises(InputError):
        read_places(SITE, text)


@pytest.mark.parametrize("form", ["decimal", "sexagesimal"])
def test_shown_degrees_read_back(form):
    place = describe_place(SITE.crs, *W1)
    assert place["scale"] == pytest.approx(1.00033, abs=2e-5)
    assert read_places(SITE, place[form])["points"][0] == pytest.approx(W1, abs=0.2)


@pytest.mark.parametrize("query", [{}, {"x": "nan", "y": "1"}, {"x": "9e7", "y": "0"}])
def test_a_place_must_be_in_the_system(ask, stored, query):
    assert ask("place", stored(SITE), status=400, **query)["detail"]


def test_a_column_decides_what_a_dot_means(ask, stored):
    farm = stored(project())
    cells = [
        {"text": "255.339", "label": "Ostwert", "plausible": [1e5, 1e8]},
        {"text": "43.300", "label": "Gelände", "plausible": [-500, 3000]},
        {"text": "160 m", "label": "Nabe", "plausible": [0, 400]},
    ]
    assert ask("numbers", farm, {"cells": cells}) == {"values": [255339, 43.3, 160]}
    cells[0]["plausible"] = [-1e8, 1e8]
    assert ask("numbers", farm, {"cells": cells}, status=400)["detail"].startswith("Ostwert: „255.339“ kann")


def test_pasted_rows_find_the_types_of_the_project(ask, stored):
    order = ["id", "x", "y", "ground", "hub_height", "type", "day_mode", "night_mode"]
    text = "N1\t255.900\t5.939.100\t44,5\t160\tE-138\tBM 0 s\taus\n"
    (row,) = ask("rows", stored(SITE), {"text": text, "collection": "turbines", "order": order})["rows"]
    assert [row[key] for key in order] == ["N1", 255900, 5939100, 44.5, 160, "E-138", "BM 0 s", None]
    assert not row.get("needs_mode")


def test_a_catalogue_type_is_copied_once(ask, stored):
    farm = stored(project())
    key = ask("catalogue", farm)["types"][0]["key"]
    copied = ask("catalogue-type", farm, key=key)
    ask("save", farm, {"revision": 1, "changes": copied["changes"]})
    assert snapshot(farm).turbine_types[-1].model_dump(mode="json") == copied["type"]
    assert ask("catalogue-type", farm, key=key)["changes"] == []


def test_the_mode_form_gives_a_mode_or_its_faults(ask, stored):
    farm, mode = stored(project()), {"id": "<b>", "lwa": 106}
    assert 'value="&lt;b&gt;"' in ask("mode", farm, {"stored": mode})["form"]
    assert "field-error" in ask("mode", farm, {"stored": mode, "values": {"id": "A", "lwa": "laut"}})["form"]
    assert ask("mode", farm, {"stored": mode, "values": {"id": "A", "lwa": "104,5"}})["mode"]["lwa"] == 104.5


def test_a_conversion_is_offered_as_changes(ask, stored):
    farm = stored(SITE)
    conversion = ask("conversion", farm, crs="EPSG:31468")
    assert snapshot(farm).crs == "EPSG:25833"
    assert "Genauigkeit etwa" in conversion["notes"][0]
    ask("save", farm, {"revision": 1, "changes": conversion["changes"]})
    assert (snapshot(farm).crs, snapshot(farm).turbines[0].x // 1e6) == ("EPSG:31468", 4)


def test_a_position_is_read_as_the_map_shows_it(ask, stored):
    answer = ask("places", stored(SITE), {"text": "Ost 255.900 · Nord 5.939.100"})
    assert answer["points"] == [[255900, 5939100]]
