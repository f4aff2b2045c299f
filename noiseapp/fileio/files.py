"""The way in: a file's format by its content, and its objects as rows of the project file."""

import gzip
import io
import re
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

from calc.basics.archives import Archive, is_zip
from calc.basics.errors import InputError, raise_if_any
from calc.geometry.crs import projected_crs
from calc.geometry.transform import system
from noiseapp.fileio.building_layers import chosen_layers, layer_blocks
from noiseapp.fileio.buildings import Buildings
from noiseapp.fileio.citygml import read_citygml
from noiseapp.fileio.delimited import read_delimited
from noiseapp.fileio.features import Layer, point_table
from noiseapp.fileio.geojson import read_geojson
from noiseapp.fileio.gis import (
    GEOPACKAGE_START,
    SHAPEFILE_PARTS,
    SHAPEFILE_START,
    read_geopackage,
    read_shapefile,
)
from noiseapp.fileio.kml import read_kml
from noiseapp.fileio.limits import MAX_FILE_BYTES, MAX_SHEETS, MAX_TABLE_BYTES
from noiseapp.fileio.nas import read_nas
from noiseapp.fileio.osm import read_osm
from noiseapp.fileio.points import read_points
from noiseapp.fileio.reading import KIND_NAMES, Kind, Options, Reading, Roof, listed
from noiseapp.fileio.register import read_units, register_columns
from noiseapp.fileio.solids import Block
from noiseapp.fileio.table import FOLDER_SEPARATOR, Table
from noiseapp.fileio.text import decode_text, quoted
from noiseapp.fileio.workbook import read_workbook

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_IN_ARCHIVES = {
    *(".csv", ".tsv", ".xlsx", ".xls"),
    *(".geojson", ".json", ".gpkg", ".kml", ".gml", ".xml", ".dxf", ".osm", ".nas", ".gz"),
}
_GZIP_START = b"\x1f\x8b"
_ModelReader = Callable[[bytes, Roof, Reading], tuple[list[Block], str | None]]
_MODELS: dict[bytes, tuple[str, _ModelReader]] = {
    rb"<(\w+:)?CityModel\b": ("CityGML", read_citygml),
    rb"<osm\b": ("OpenStreetMap", read_osm),
    rb"adv-online\.de/namespaces/adv/gid": ("NAS", lambda content, _, reading: read_nas(content, reading)),
}
"""XML formats that hold only buildings for us, by what stands near their start."""
_PBF = "Das ist OpenStreetMap als PBF. Bitte exportieren Sie den Ausschnitt als .osm."
_REFUSED = {
    b"%PDF": "Eine PDF-Datei lässt sich nur als Gutachten oder Ausdruck einlesen (--as printout).",
    b"AC10": "Das ist eine DWG-Datei. Bitte speichern Sie die Zeichnung als DXF.",
    b"AutoCAD Binary DXF": "Das ist eine binäre DXF-Datei. Bitte speichern Sie die Zeichnung als ASCII-DXF.",
    b"\x00\x00\x00\r\n\tOSMHeader": _PBF,
    b"\x00\x00\x00\x0e\n\tOSMHeader": _PBF,
    SHAPEFILE_START: "Ein Shapefile besteht aus mehreren Dateien. Bitte packen Sie .shp, .shx, .dbf und .prj "
    "in ein ZIP-Archiv.",
}


@dataclass(frozen=True)
class _CityModel:
    name: str
    content: bytes
    format: str
    read: _ModelReader


@dataclass
class _Contents:
    parts: list[Table | Layer | _CityModel] = field(default_factory=list)
    unpacked: int = 0
    """Bytes that came out of gzip."""
    together: bool = False
    """The parts are folders of one list, not alternatives."""


def read_objects(content: bytes, kind: Kind, options: Options | None = None) -> Reading:
    reading = preview(content, kind, options or Options())
    raise_if_any(reading.problems)
    return reading


def read_register(
    content: bytes, *, crs: str | None, near: Sequence[tuple[float, float]] = (), radius: float | None = None
) -> Reading:
    """The turbines of a Marktstammdatenregister export; any other file is refused."""
    reading = read_objects(content, "turbines", Options(crs=crs, near=near, radius=radius))
    if not reading.is_register:
        raise InputError(
            "Das ist kein Auszug aus dem Marktstammdatenregister: „MaStR-Nr. der Einheit“ fehlt."
        )
    return reading


def preview(content: bytes, kind: Kind, options: Options) -> Reading:
    """As much as can be read. With any `problems`, the rows must not be used."""
    reading = Reading(kind)
    with reading.collecting():
        _read(content, options, reading)
    return reading


def _read(content: bytes, options: Options, reading: Reading) -> None:
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"Die Datei ist größer als {MAX_FILE_BYTES // 2**20} MB.")
    if not content.strip(b"\xef\xbb\xbf \t\r\n"):
        raise InputError("Die Datei ist leer.")
    if options.crs is not None:
        projected_crs(options.crs)
    if options.source_crs is not None:
        system(options.source_crs)
    contents = _Contents()
    _open(content, "", contents, reading)
    parts = contents.parts
    reading.sheets = list(dict.fromkeys(part.name for part in parts if part.name))
    if options.sheet:
        wanted = options.sheet.casefold()
        named = [part for part in parts if part.name.casefold() == wanted]
        parts = named or [part for part in parts if wanted in part.name.casefold().split(FOLDER_SEPARATOR)]
        if not parts:
            known = f" Vorhanden: {listed(map(quoted, reading.sheets))}." if reading.sheets else ""
            raise InputError(f"Das Blatt oder die Ebene {quoted(options.sheet)} gibt es nicht.{known}")
    if reading.kind == "buildings":
        _read_buildings(parts, options, reading)
        return
    if formats := [part.format for part in parts if isinstance(part, _CityModel)]:
        raise InputError(
            f"Aus {formats[0]} lassen sich Gebäude lesen, aber keine {KIND_NAMES[reading.kind]}."
        )
    tables = [
        point_table(p, reading) if isinstance(p, Layer) else p for p in parts if not isinstance(p, _CityModel)
    ]
    registers = [(table, *found) for table in tables if (found := register_columns(table))]
    if len(registers) == 1:
        read_units(*registers[0], options, reading)
    else:
        read_points(tables, options, reading, together=contents.together)


def _read_buildings(parts: list[Table | Layer | _CityModel], options: Options, reading: Reading) -> None:
    if parts and all(isinstance(part, Table) for part in parts):
        raise InputError(
            "Gebäude lassen sich aus CityGML, NAS, OSM, GeoJSON, GeoPackage, Shapefile, KML und DXF lesen, "
            "nicht "
            "aus Tabellen."
        )
    models = [part for part in parts if isinstance(part, _CityModel)]
    layers = [part for part in parts if isinstance(part, Layer)]
    buildings = Buildings(options, reading)
    for model in models:
        buildings.add(*model.read(model.content, options.roof, reading))
    for layer in chosen_layers(layers, options, reading) if layers or not models else ():
        buildings.add(list(layer_blocks(layer, options, reading)), layer.crs)
    buildings.finish()


def _open(content: bytes, name: str, contents: _Contents, reading: Reading) -> None:
    """Add the file's parts. `name` is its name in an archive."""
    if content.startswith(_GZIP_START):
        content = _gunzipped(content, contents)
    for start, message in _REFUSED.items():
        if content.startswith(start):
            raise InputError(message)
    parts: Sequence[Table | Layer | _CityModel]
    if is_zip(content):
        with Archive(content, max_bytes=MAX_FILE_BYTES) as archive:
            if not _WORKBOOK_MEMBERS & set(archive.names):
                if name:
                    raise InputError(f"{quoted(name)} ist ein Archiv im Archiv. Bitte entpacken Sie es.")
                _open_archive(archive, contents, reading)
                return
        parts = read_workbook(content)
    elif content.startswith(_OLD_OFFICE):
        parts = read_workbook(content)
    elif content.startswith(GEOPACKAGE_START):
        parts = read_geopackage(content)
    else:
        parts = _open_text(content, name, contents, reading)
    contents.parts += parts


def _gunzipped(content: bytes, contents: _Contents) -> bytes:
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_FILE_BYTES + 1 - contents.unpacked)
    except (OSError, EOFError, zlib.error):
        raise InputError("Die mit gzip gepackte Datei ist beschädigt oder unvollständig.") from None
    contents.unpacked += len(unpacked)
    if contents.unpacked > MAX_FILE_BYTES:
        raise InputError(f"Die Datei ist entpackt größer als {MAX_FILE_BYTES // 2**20} MB.")
    return unpacked


def _open_text(
    content: bytes, name: str, contents: _Contents, reading: Reading
) -> Sequence[Table | Layer | _CityModel]:
    # Without its zero bytes, the start of UTF-16 text reads like ASCII.
    head = content[:20_000].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    if head.startswith(b"<"):
        for start, model in _MODELS.items():
            if re.search(start, head):
                return [_CityModel(name, content, *model)]
        if re.search(rb"<(\w+:)?(kml|Placemark)\b", head):
            contents.together = True
            return read_kml(content)
        if name:
            return []
        raise InputError(
            "Die Datei ist XML oder HTML, aber weder KML noch CityGML, NAS oder OSM. Eine Tabelle "
            "speichern Sie bitte als "
            "XLSX oder CSV."
        )
    if re.match(rb"(999\s+[^\r\n]*\s+)*0\s+SECTION\s", head):
        from noiseapp.fileio.dxf import read_dxf

        if reading.kind != "buildings":
            raise InputError("Aus DXF lassen sich nur Gebäude lesen.")
        return read_dxf(content, reading)
    if name.lower().endswith(".json") and b'"Feature' not in content:
        return []
    if re.match(rb"\{|\[\s*[\[{\]]", head):
        return [replace(read_geojson(decode_text(content)), name=name)]
    if len(content) > 2 * MAX_TABLE_BYTES:
        raise InputError(f"Die Tabelle ist größer als {MAX_TABLE_BYTES // 2**20} MB.")
    return [read_delimited(decode_text(content), name)]


def _open_archive(archive: Archive, contents: _Contents, reading: Reading) -> None:
    by_lower_name = {name.lower(): name for name in archive.names}
    wanted = [
        path for path in map(PurePosixPath, archive.names) if path.suffix.lower() in (".shp", *_IN_ARCHIVES)
    ]
    if not wanted:
        raise InputError("Das ZIP-Archiv enthält kein Shapefile, keine Tabelle und keine anderen Geodaten.")
    if len(wanted) > MAX_SHEETS:
        raise InputError(f"Das ZIP-Archiv enthält mehr als {MAX_SHEETS} Tabellen oder Geodaten.")
    for path in wanted:
        if path.suffix.lower() == ".shp":
            names = {
                suffix: by_lower_name.get(str(path.with_suffix(suffix)).lower()) for suffix in SHAPEFILE_PARTS
            }
            files = {suffix: archive.read(name) for suffix, name in names.items() if name}
            contents.parts.append(read_shapefile(path.stem, files))
        else:
            _open(archive.read(str(path)), path.name, contents, reading)
