"""Damaged files end in rows or in a message, never in another error."""

import json
import random

import pytest
import shapely

from noiseapp.fileio.files import preview
from noiseapp.fileio.reading import Options
from tests.noiseapp.fileio import support
from tests.noiseapp.fileio.support import (
    RECEIVER_HEADINGS,
    RECEIVERS,
    TURBINES,
    box_faces,
    cells,
    gml_solid,
    text,
)
from tests.noiseapp.fileio.test_geodata import IN_DEGREES, kml, placemark
from tests.noiseapp.fileio.test_register import HEAD, UNITS

ROUNDS = 150
SPLINTERS = [
    *(bytes([byte]) for byte in b'\x00\xff\n\t;,."-<>&[]{} 09e'),
    *(
        b"NaN",
        b"1e99",
        b"1e999",
        b"9" * 400,
        b"-0",
        b"null",
        b"[]",
        b"33",
        b"EPSG:4326",
        b"EPSG:99999",
        b"Ost",
    ),
    *(b"\xc2\xb0", b"\xd9\xa3", b"\\ud800", b"sep=,\n", b"<b:Building>", b"<gml:Polygon/>", b"H\xc3\xb6he"),
]
FILES = {
    "turbines": ("turbines", text([["UTM 33"], *cells(TURBINES[:3])])),
    "receivers": ("receivers", text(cells(RECEIVERS[:3], RECEIVER_HEADINGS), ",", str)),
    "register": ("turbines", text([HEAD, *UNITS[:3]])),
    "GeoJSON points": ("turbines", support.geojson(support.points(IN_DEGREES[:2]))),
    "GeoJSON areas": (
        "buildings",
        support.geojson([(shapely.box(4e5, 58e5, 400020, 5800010), {"height": 5})]),
    ),
    "KML": ("receivers", kml(IO=[placemark(item, "") for item in IN_DEGREES[:2]])),
    "CityGML": ("buildings", support.citygml(gml_solid(box_faces(0, 0, 20, 10, 50, 56, 60)))),
}


def damaged(content, chance):
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(content) + 1)
        end = start + chance.choice([0, 0, 1, 1, 3, 12])
        copied = content[chance.randrange(len(content) + 1) :][: chance.randint(0, 40)]
        content = content[:start] + chance.choice([b"", copied, *chance.sample(SPLINTERS, 3)]) + content[end:]
    return content


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_gives_rows_or_a_message(name):
    kind, content = FILES[name]
    chance, outcomes = random.Random(name), set()
    for _ in range(ROUNDS):
        crs = chance.choice([None, "EPSG:25832", "EPSG:25833"])
        reading = preview(damaged(content.encode(), chance), kind, Options(crs=crs))
        outcomes.add(bool(reading.problems))
        shown = [*map(str, reading.problems), *reading.notes, *reading.skipped]
        json.dumps(
            [shown, [] if reading.problems else reading.rows], allow_nan=False, ensure_ascii=False
        ).encode()
    assert outcomes == {True, False}
