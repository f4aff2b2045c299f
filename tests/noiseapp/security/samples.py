"""Small, valid files and projects for the requests of these tests."""

import io
import json

from PIL import Image
from pypdf import PdfWriter

from calc.geometry.transform import WGS84, transform_points
from calc.project_file import parse_project
from tests.commercial import box, building
from tests.noiseapp.catalogue import test_iec as iec
from tests.noiseapp.fileio.printout.decibel import Printer, as_text
from tests.support import example, point_source, receiver, turbine
from tests.terrain_files import CRS, SOUTH, WEST, site_data

SITE_NAME = "Antragsgeheimnis"
X, Y = WEST + 100, SOUTH + 100
OCTAVES = [80, 87, 92, 94, 94, 92, 88, 77]
TURBINE_TABLE = f"Name;Ost;Nord;Nabenhöhe\nW7;{X + 300};{Y};120\n"


def spare_objects():
    """One object for each list of a project but the attachments. Nothing refers to them."""
    line = [[X + 400, Y + 20], [X + 420, Y + 20]]
    objects = {
        "turbine_types": {"modes": [{"id": "loud", "lwa": 104}]},
        "turbines": turbine(x=X, y=Y + 400, ground=70),
        "receivers": receiver(x=X + 800, y=Y + 300),
        "sources": point_source(x=X + 500, y=Y + 100),
        "buildings": building(footprint=box(X + 700, Y, X + 720, Y + 10)),
        "barriers": {"line": line, "height": 3},
        "ground_zones": {"polygon": box(X, Y, X + 50, Y + 50), "ground_factor": 1},
        "canopies": {"polygon": box(X + 260, Y, X + 270, Y + 10), "height": 4},
        "foliage": {"polygon": box(X + 200, Y, X + 250, Y + 50), "height": 10},
        "public_roads": {"line": [[X + 600, Y + 550], [X + 610, Y + 550]], "site_day": {"cars": 10}},
    }
    return {collection: entry | {"id": f"spare {collection}"} for collection, entry in objects.items()}


def full_site(**content):
    data = site_data(name=SITE_NAME, **content)
    for collection, entry in spare_objects().items():
        data[collection] = [*data.get(collection, ()), entry]
    return parse_project(data)


def picture():
    content = io.BytesIO()
    Image.new("RGB", (8, 8), "grey").save(content, "PNG")
    return content.getvalue()


def pdf(pages=1):
    writer, content = PdfWriter(), io.BytesIO()
    for _ in range(pages):
        writer.add_blank_page(50, 50)
    writer.write(content)
    return content.getvalue()


def world_file():
    return f"10\n0\n0\n-10\n{X}\n{Y}\n"


def printout():
    return as_text(Printer(example("gebhardshain"), version=2).rows())


def iec_file():
    return json.dumps(iec.document(iec.mode("Standard", **iec.BY_OCTAVE)))


def register_extract():
    longitude, latitude = transform_points([(X, Y + 900)], CRS, WGS84).xy[0]
    return (
        "MaStR-Nr. der Einheit;Energieträger;Betriebs-Status;Koordinate: Breitengrad (WGS84);"
        "Koordinate: Längengrad (WGS84)\n"
    ) + f"SEE900000000001;Wind;In Betrieb;{latitude:.6f};{longitude:.6f}\n".replace(".", ",")
