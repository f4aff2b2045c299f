"""The Stralendorf example as tables and geodata."""

import io
import json
import zipfile

import numpy as np
import pytest
import shapely
from pyproj import Transformer

from calc.basics.errors import InputError
from calc.geometry.proj_setup import prepare_thread
from noiseapp.fileio.files import read_objects
from noiseapp.fileio.reading import Options
from tests.support import example_data

UTM_33 = "EPSG:25833"
TURBINES = example_data("stralendorf")["turbines"]
RECEIVERS = example_data("stralendorf")["receivers"]
HEADINGS = {
    "id": "Bezeichnung",
    "type": "Typ",
    "x": "Ost",
    "y": "Nord",
    "ground": "Geländehöhe",
    "hub_height": "Nabenhöhe",
    "day_mode": "Modus Tag",
    "night_mode": "Modus Nacht",
}
RECEIVER_HEADINGS = {
    "id": "IO",
    "name": "Bezeichnung",
    "x": "Ost",
    "y": "Nord",
    "ground": "Geländehöhe",
    "height": "Höhe über Grund",
    "area": "Gebiet",
}


def german(value):
    return value if isinstance(value, str) else f"{value:.12g}".replace(".", ",")


def cells(objects=TURBINES, headings=HEADINGS, **changes):
    """The rows of a table. A change is a new heading, or a function that writes the value."""
    head = [changes[key] if isinstance(changes.get(key), str) else name for key, name in headings.items()]
    writers = {key: changes[key] if callable(changes.get(key)) else lambda value: value for key in headings}
    return [head, *([writers[key](item[key]) for key in headings] for item in objects)]


def text(rows, separator=";", write=german):
    return "".join(separator.join(map(write, row)) + "\n" for row in rows)


def moved(objects, crs, decimals=3):
    # With the BeTA2007 grid if the reader will use it.
    prepare_thread()
    transformer = Transformer.from_crs(UTM_33, crs, always_xy=True)
    places = np.round([transformer.transform(item["x"], item["y"]) for item in objects], decimals)
    return [item | {"x": x, "y": y} for item, (x, y) in zip(objects, places.tolist(), strict=True)]


def read(content, kind="turbines", **options):
    content = content.encode() if isinstance(content, str) else content
    return read_objects(content, kind, Options(**{"crs": UTM_33} | options))


def refusal(content, kind="turbines", **options):
    with pytest.raises(InputError) as raised:
        read(content, kind, **options)
    return str(raised.value)


def near(objects, metres):
    return [item | {key: pytest.approx(item[key], abs=metres) for key in "xy"} for item in objects]


def xlsx(sheets, merge=()):
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for area in merge:
        sheet.merge_cells(area)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def geojson(features, **members):
    """`features` are pairs of a shapely geometry and attributes."""
    items = [
        {"type": "Feature", "geometry": shapely.geometry.mapping(g), "properties": p} for g, p in features
    ]
    return json.dumps({"type": "FeatureCollection", **members, "features": items})


def points(objects, headings=None):
    names = headings or {key: key for key in objects[0]}
    return [
        (shapely.Point(item["x"], item["y"]), {names[key]: item[key] for key in names if key not in "xy"})
        for item in objects
    ]


def write_layer(path, features, crs, **options):
    """Through GDAL, as a GIS would."""
    from pyogrio import raw

    names = list(features[0][1])
    columns = [np.array([attributes[name] for _, attributes in features]) for name in names]
    columns = [column.astype(object) if column.dtype.kind == "U" else column for column in columns]
    geometries = shapely.to_wkb([geometry for geometry, _ in features])
    raw.write(path, geometries, columns, names, crs=crs, geometry_type=features[0][0].geom_type, **options)
    return path


def shapefile(folder, features, crs, without=(), **options):
    write_layer(folder / "daten.shp", features, crs, **options)
    files = [path for path in folder.glob("daten.*") if path.suffix not in without]
    return zipped({f"Ordner/{path.name}": path.read_bytes() for path in files})


def box_faces(x0, y0, x1, y1, ground, eaves, ridge=None):
    """A house; with `ridge`, a gable roof whose ridge runs east."""
    corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
    walls = [
        [(*a, ground), (*b, ground), (*b, eaves), (*a, eaves)]
        for a, b in zip(corners, corners[1:] + corners[:1], strict=True)
    ]
    middle = (y0 + y1) / 2
    roofs = [[(*corner, eaves) for corner in corners]]
    if ridge:
        roofs = [[(x0, y, eaves), (x1, y, eaves), (x1, middle, ridge), (x0, middle, ridge)] for y in (y0, y1)]
    return [[(*corner, ground) for corner in corners], *walls, *roofs]


def gml_solid(faces, hole=None, detail=2):
    def ring(kind, vertices):
        numbers = " ".join(f"{400000 + x} {5800000 + y} {z}" for x, y, z in [*vertices, vertices[0]])
        return (
            f"<gml:{kind}><gml:LinearRing><gml:posList>{numbers}</gml:posList></gml:LinearRing></gml:{kind}>"
        )

    def polygon(face):
        is_level = len({z for _, _, z in face}) == 1
        inner = ring("interior", [(x, y, face[0][2]) for x, y in hole]) if hole and is_level else ""
        rings = ring("exterior", face) + inner
        return f"<gml:surfaceMember><gml:Polygon>{rings}</gml:Polygon></gml:surfaceMember>"

    return f"<b:lod{detail}Solid>{''.join(map(polygon, faces))}</b:lod{detail}Solid>"


def citygml(*buildings, crs="urn:adv:crs:ETRS89_UTM32*DE_DHHN2016_NH"):
    members = "".join(
        f'<cityObjectMember><b:Building gml:id="B{number}">{content}</b:Building></cityObjectMember>\n'
        for number, content in enumerate(buildings, start=1)
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<CityModel xmlns="http://www.opengis.net/citygml/2.0" '
        'xmlns:b="http://www.opengis.net/citygml/building/2.0" xmlns:gml="http://www.opengis.net/gml">\n'
        f'<gml:boundedBy><gml:Envelope srsName="{crs}"/></gml:boundedBy>\n{members}</CityModel>'
    )
