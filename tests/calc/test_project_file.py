import json

import jsonschema
import pytest

from calc.basics.errors import InputError
from calc.project_file import (
    checksum,
    dump_project,
    parse_project,
    project_json,
    project_schema,
    read_project,
)
from tests.support import example, example_data, point_source, project, project_data, receiver, turbine

EXAMPLES = ["stralendorf", "gebhardshain", "rieden"]
REMOVED = object()


def refusal(*edits):
    data = example_data("stralendorf")
    for path, value in edits:
        *parents, last = [int(step) if step.isdigit() else step for step in path.split(".")]
        owner = data
        for step in parents:
            owner = owner[step]
        if value is REMOVED:
            del owner[last]
        else:
            owner[last] = value
    with pytest.raises(InputError) as error:
        read_project(json.dumps(data))
    return str(error.value)


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("turbines.2.hubheight", 160, ["„W3“", "„hubheight“ gibt es nicht", "„hub_height“"]),
        ("setings", {}, ["„setings“", "„settings“"]),
        ("settings.rounding", "up", ["Einstellungen", "rounding", "'once' oder 'twice'"]),
        ("turbines.2.type", "E-82", ["„W3“", "„E-82“"]),
        ("turbines.2.night_mode", "BM 9", ["„W3“", "„BM 9“", "BM II s"]),
        ("turbines.2.night_mode", REMOVED, ["„W3“", "night_mode) fehlt"]),
        ("turbines.2.id", "W1", ["„W1“", "doppelt"]),
        ("turbines.2.id", REMOVED, ["Nr. 3", "fehlt"]),
        ("receivers.1.id", "IO1", ["Immissionsort „IO1“", "doppelt"]),
        ("turbine_types.0.modes.1.id", "BM 0 s", ["„E-138“", "„BM 0 s“", "doppelt"]),
        ("turbines.2.x", float("nan"), ["„W3“", "Ostwert", "NaN"]),
        ("turbines.2.ground", float("inf"), ["„W3“", "endliche Zahl"]),
        ("turbines.2.x", "255101", ["„W3“", "muss eine Zahl sein"]),
        ("turbines.2.hub_height", True, ["„W3“", "muss eine Zahl sein"]),
        ("turbines.2.hub_height", -160, ["„W3“", "Nabenhöhe", "größer als 0"]),
        ("turbines.2.hub_height", 1600, ["„W3“", "höchstens 400"]),
        ("turbines.2.hub_height", 16, ["„W3“", "Rotorradius"]),
        ("receivers.0.height", -5, ["„IO1“", "mindestens 0"]),
        ("receivers.0.area", "Wohnen", ["„IO1“", "'WA'", "„Wohnen“"]),
        ("receivers.0.name", "a\0b", ["„IO1“", "Steuerzeichen"]),
        (
            "turbine_types.0.modes.1.octaves",
            [90] * 7,
            ["„E-138“", "Modus „BM II s“", "8 Oktavwerte", "hat aber 7"],
        ),
        ("turbine_types.0.modes.1.lwa", 1040, ["Modus „BM II s“", "höchstens 130"]),
        ("turbine_types.0.modes.1.octaves.3", None, ["Modus „BM II s“", "4. Wert", "leer"]),
        ("path_profiles", [{"source": "W99", "receiver": "IO1", "mean_height": 50}], ["„W99“", "gibt es"]),
        ("claims", [{"receiver": "X", "period": "night", "load": "total", "level": 40}], ["„X“", "gibt es"]),
        ("terrain", {"file": "../other.tif"}, ["Gelände", "im Ordner der Projektdatei"]),
        ("version", 2, ["Formatversion 2", "aktualisieren"]),
        ("format", "geojson", ["keine Projektdatei"]),
        ("crs", REMOVED, ["(crs) fehlt", "EPSG:25833"]),
        ("receivers.0.height", None, ["„IO1“", "muss eine Zahl sein"]),
        ("settings.reflection_order", 1.0, ["reflection_order", "ohne Nachkommastellen", "1.0"]),
        ("turbine_types.0.modes.1", {"id": "BM II s"}, ["Modus „BM II s“", "(lwa) fehlt"]),
        ("turbine_types.0.modes.1", {"id": "BM II s", "measurements": ["x"]}, ["measurements", "„x“"]),
        ("crs", "EPSG:4326", ["EPSG:4326", "Grad"]),
        ("crs", "EPSG:3857", ["EPSG:3857", "Web Mercator"]),
        ("crs", "EPSG:2263", ["nicht in Metern"]),
        ("crs", "EPSG:99999", ["unbekannt"]),
        ("crs", "+proj=utm +zone=33", ["kein EPSG-Code"]),
        ("crs", "EPSG:31468", ["„W1“", "passen nicht", "EPSG:25833"]),
        ("turbines.2.y", 5839482, ["„W3“", "km von den übrigen"]),
        ("turbines.2.x", 33255101, ["„W3“", "Zonenkennzahl 33", "EPSG:5650"]),
    ],
)
def test_bad_input_names_the_object_and_the_cause(path, value, words):
    message = refusal((path, value))
    assert [word for word in words if word not in message] == [], message


@pytest.mark.parametrize(
    ("x", "y", "words"),
    [
        (5942000, 255193, "vertauscht"),
        (11.3, 53.57, "Grad"),
        (4453800, 5938400, "EPSG:31468"),
        (652500, 5938000, "EPSG:25832"),
        (120, 80, "crs: null"),
        (255339, 5939060, "am Standort der Windenergieanlage „W1“"),
    ],
)
def test_a_misplaced_receiver_gets_the_likely_reason(x, y, words):
    message = refusal(("receivers.0.x", x), ("receivers.0.y", y))
    assert message.startswith("Immissionsort „IO1“") and words in message and "\n" not in message


@pytest.mark.parametrize(
    ("crs", "x", "y"),
    [
        ("EPSG:25832", 920_000, 5_683_000),
        ("EPSG:25833", 205_000, 5_920_000),
        ("EPSG:5650", 33_255_000, 5_939_000),
    ],
)
def test_a_zone_is_valid_well_beyond_its_strip(crs, x, y):
    assert project(crs=crs, turbines=[turbine(x=x, y=y)]).crs == crs


def test_degrees_do_not_pass_as_local_metres():
    with pytest.raises(InputError, match="Grad"):
        project(turbines=[turbine(x=11.3, y=53.5)], receivers=[receiver(x=11.31, y=53.52)])


def test_a_turbine_and_a_source_cannot_share_an_id():
    with pytest.raises(InputError, match=r"„W1“.*doppelt"):
        project(turbines=[turbine()], sources=[point_source("W1", x=50)])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "leer"),
        (b"[1]", "keine Projektdatei"),
        (b'{"format": 1,\n "name": 1,5}', "Zeile 2"),
        (b'{"id": "W1", "x": 1, "x": 2}', "'x' steht bei 'W1' zweimal"),
        (b"[" * 40 + b"]" * 40, "verschachtelt"),
        (b"[" * 100_000, "verschachtelt"),
        ('{"a": "ü",\n"b": '.encode() + '"ü"}'.encode("cp1252"), "Zeile 2 ist kein UTF-8"),
        (b"\x81\x8d\xff", "keine Textdatei"),
        (json.dumps(project_data(turbines=[{}] * 2001)).encode(), "höchstens 2000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_broken_files_are_explained(content, words):
    with pytest.raises(InputError, match=words):
        read_project(content)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_a_file_saved_on_windows_reads_like_a_clean_one(encoding):
    text = project_json(example("stralendorf")).replace("\n", "\r\n")
    assert read_project(text.encode(encoding)) == example("stralendorf")


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_survive_writing_and_match_the_schema(name):
    written = dump_project(example(name))
    assert parse_project(written) == example(name)
    for document in (example_data(name), written):
        jsonschema.validate(document, project_schema())


def test_local_coordinates_need_no_crs_key():
    data = project_data(turbines=[turbine()], receivers=[receiver()])
    assert parse_project({key: value for key, value in data.items() if key != "crs"}) == parse_project(data)


def test_a_null_list_is_an_empty_one():
    building = {"id": "B", "footprint": [[0, 0], [9, 0], [9, 9]], "height": 5}
    with_nulls = project(sources=None, claims=None, buildings=[building | {"courtyards": None}])
    assert with_nulls == project(buildings=[building])


@pytest.mark.parametrize(
    ("fields", "lwa"),
    [
        ({"measurements": [98.7, 100.0, 100.1]}, 99.6),
        ({"octaves": [90] * 8}, 99.0),
        ({"octaves": [90] * 8, "measurements": [101.2]}, 101.2),
        ({"lwa": 104, "measurements": [101.2]}, 104),
    ],
)
def test_an_omitted_sound_power_follows_from_the_measurements_or_the_octaves(fields, lwa):
    data = project_data(turbine_types=[{"id": "T", "modes": [{"id": "m", **fields}]}])
    jsonschema.validate(data, project_schema())
    assert parse_project(data).turbine_types[0].modes[0].lwa == lwa


def test_an_omitted_sunday_differs_from_a_silent_one():
    as_by_day, silent = (project(sources=[point_source(**fields)]) for fields in ({}, {"sunday": None}))
    assert "sunday" not in dump_project(as_by_day)["sources"][0]
    assert dump_project(silent)["sources"][0]["sunday"] is None
    assert checksum(as_by_day) != checksum(silent)


def test_the_checksum_follows_the_input_and_not_its_spelling_or_the_report():
    plain = checksum(project(receivers=[receiver()]))
    assert checksum(project(receivers=[receiver(x=800.0, y=-0.0, height=5)], report={"number": "1"})) == plain
    assert checksum(project(receivers=[receiver(x=800.01)])) != plain
