"""GeoPackages and shapefiles, through GDAL.

GDAL picks its driver by content, and some drivers open whatever a file names. So it only ever sees copies
under our own names, whose first bytes prove the format.
"""

import math
import re
import sqlite3
import tempfile
import warnings
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

import shapely

from calc.basics.errors import InputError
from calc.geometry.transform import system
from noiseapp.fileio.features import Feature, Layer
from noiseapp.fileio.limits import MAX_BUILDINGS, MAX_SHEETS
from noiseapp.fileio.text import decode_text, quoted

GEOPACKAGE_START = b"SQLite format 3\x00"
SHAPEFILE_START = b"\x00\x00\x27\x0a"
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj")
_SPATIAL_INDEX = re.compile(r'CREATE VIRTUAL TABLE "?rtree_[^"()]+"? USING rtree ?\([\w, ]+\)', re.IGNORECASE)


def read_geopackage(content: bytes) -> list[Layer]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "layers.gpkg"
        path.write_bytes(content)
        return [_layer(str(path), name, layer=name) for name in _stored_layers(path)]


def _stored_layers(path: Path) -> list[str]:
    """Views are queries of the file's author, which might never end, and virtual tables can open files."""
    try:
        with closing(sqlite3.connect(path)) as database:
            schema = database.execute("SELECT type, name, rootpage, sql FROM sqlite_master").fetchall()
            for kind, name, page, sql in schema:
                is_virtual = kind == "table" and not page and not _SPATIAL_INDEX.fullmatch(str(sql))
                if is_virtual or (kind == "view" and str(name).lower().startswith(("gpkg", "rtree"))):
                    raise InputError(f"Das GeoPackage enthält die virtuelle Tabelle {quoted(name)}.")
            listed = database.execute("SELECT table_name FROM gpkg_geometry_columns").fetchall()
    except (sqlite3.Error, UnicodeDecodeError):
        raise InputError("Das GeoPackage ist beschädigt oder enthält keine Vektordaten.") from None
    stored = {name for kind, name, _, _ in schema if kind == "table"}
    if len(listed) > MAX_SHEETS:
        raise InputError(f"Das GeoPackage hat mehr als {MAX_SHEETS} Ebenen.")
    return [str(name) for (name,) in listed if name in stored]


def read_shapefile(name: str, parts: Mapping[str, bytes]) -> Layer:
    """`parts` holds the files' contents by suffix."""
    if missing := [suffix for suffix in SHAPEFILE_PARTS[:3] if suffix not in parts]:
        raise InputError(f"Zum Shapefile {quoted(name)} fehlt im Archiv: {', '.join(missing)}.")
    if not parts[".shp"].startswith(SHAPEFILE_START):
        raise InputError(f"{quoted(name)} ist kein Shapefile.")
    with tempfile.TemporaryDirectory() as folder:
        for suffix, content in parts.items():
            usable = decode_text(content).encode() if suffix == ".prj" else content
            (Path(folder) / f"layer{suffix}").write_bytes(usable)
        # The .cpg file is often missing or wrong. Latin-1 hands over the bytes, which tell their encoding.
        layer = _layer(str(Path(folder) / "layer.shp"), name, encoding="ISO-8859-1")
    texts = {
        text
        for f in layer.features
        for item in f.attributes.items()
        for text in item
        if isinstance(text, str)
    }
    decoded = _decoded(sorted(text for text in texts if not text.isascii()))
    features = [
        Feature(f.number, f.geometry, {decoded.get(k, k): decoded.get(v, v) for k, v in f.attributes.items()})
        for f in layer.features
    ]
    return Layer(name, layer.crs, features)


def _decoded(texts: list[str]) -> dict[Any, str]:
    # A name cut to ten bytes may end in half a letter.
    lines = (re.sub("[\x00-\x1f]|\xc3$", " ", text) for text in texts)
    content = "\n".join(lines).encode("latin-1", errors="replace")
    return dict(zip(texts, decode_text(content).split("\n"), strict=False))


def _layer(path: str, name: str, **arguments: Any) -> Layer:
    from pyogrio import raw

    try:
        with warnings.catch_warnings(action="ignore"):
            meta, _, geometries, columns = raw.read(
                path, max_features=MAX_BUILDINGS + 1, datetime_as_string=True, **arguments
            )
            shapes = [] if geometries is None else list(map(_geometry, geometries))
    except Exception:
        # On damaged files pyogrio raises errors of every kind.
        raise InputError(f"Die Ebene {quoted(name)} ist beschädigt und lässt sich nicht lesen.") from None
    if len(shapes) > MAX_BUILDINGS:
        raise InputError(f"Die Ebene {quoted(name)} hat mehr als {MAX_BUILDINGS} Objekte.")
    values = {str(field): _values(column) for field, column in zip(meta["fields"], columns, strict=True)}
    features = [
        Feature(index + 1, geometry, {field: column[index] for field, column in values.items()})
        for index, geometry in enumerate(shapes)
    ]
    return Layer(name, _code(meta["crs"]), features)


def _geometry(wkb: bytes | None) -> Any:
    return shapely.from_wkb(wkb, on_invalid="fix")


def _values(column: Any) -> list[Any]:
    # By way of text, a single-precision 43.3 stays 43.3.
    values = [float(str(value)) for value in column] if column.dtype == "float32" else column.tolist()
    return [None if isinstance(value, float) and math.isnan(value) else value for value in values]


def _code(declared: str | None) -> str | None:
    if not declared or re.match("LOCAL_CS|ENGCRS|.{0,12}Undefined", declared):
        return None
    number = system(declared).to_epsg(min_confidence=70)
    return f"EPSG:{number}" if number else declared
