"""Buildings from OpenStreetMap's XML.

GDAL's driver finds none, and says nothing, where the ways stand before their nodes, as Overpass writes them.
"""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

import shapely

from calc.basics.errors import InputError
from calc.geometry.transform import WGS84
from noiseapp.fileio.functions import is_canopy, is_residential, roof_rise, under_the_roof, why_no_obstacle
from noiseapp.fileio.limits import MAX_BUILDINGS
from noiseapp.fileio.numbers import readings
from noiseapp.fileio.reading import Reading, Roof
from noiseapp.fileio.solids import Block, polygons_of, repaired
from noiseapp.fileio.text import tidy
from noiseapp.fileio.xml_stream import walk

Point = tuple[float, float]
Vertex = str | Point
"""A node's id, or its place where the way gives that itself."""
ATTRIBUTION = "Die Daten stehen unter der ODbL; als Quelle ist „© OpenStreetMap-Mitwirkende“ zu nennen."
_FOOT = 0.3048


class _Item(NamedTuple):
    id: str
    tags: dict[str, str]
    lines: list[str | list[Vertex]]
    """Its ways, by id or in full."""


def read_osm(content: bytes, roof: Roof, reading: Reading) -> tuple[list[Block], str | None]:
    """The blocks in degrees, and that system."""
    nodes: dict[str, Point] = {}
    ways: dict[str, list[Vertex]] = {}
    items, others = [], 0
    for element, _ in walk(content, ("node", "way", "relation")):
        id = element.get("id", "")
        tags = {tag.get("k", ""): tidy(tag.get("v", "")) for tag in element.iterfind("tag")}
        lines: list[str | list[Vertex]] = [id]
        if element.get("action") == "delete":
            continue
        if element.tag == "node":
            nodes.update({id: point} if (point := _point(element)) else {})
            continue
        if element.tag == "way":
            ways[id] = _vertices(element)
        else:
            members = [m for m in element.iterfind("member") if m.get("type") == "way"]
            lines = [_vertices(member) or member.get("ref", "") for member in members]
        is_area = element.tag == "way" or tags.get("type") == "multipolygon"
        if is_area and (_says(tags, "building") or _says(tags, "building:part")):
            items.append(_Item(f"{element.tag[0]}{tidy(id)[:30]}", tags, lines))
        else:
            others += bool(tags)
        if len(items) > MAX_BUILDINGS:
            raise InputError(f"Die Datei enthält mehr als {MAX_BUILDINGS} Gebäude.")
    if others:
        reading.skip(f"{others} Wege und Relationen, die keine Gebäude sind", "keine Gebäude", others)
    blocks = []
    for item in items:
        try:
            blocks.append(_block(item, [_line(line, ways, nodes) for line in item.lines], roof))
        except InputError as error:
            reading.lose(f"Gebäude {item.id}", str(error))
    reading.note(ATTRIBUTION)
    return blocks, WGS84


def _says(tags: dict[str, str], key: str) -> bool:
    return tags.get(key, "no") != "no"


def _point(element: Element) -> Point | None:
    try:
        x, y = float(element.attrib["lon"]), float(element.attrib["lat"])
    except (KeyError, ValueError):
        return None
    return (x, y) if abs(x) <= 180 and abs(y) <= 90 else None


def _vertices(way: Element) -> list[Vertex]:
    return [_point(each) or each.get("ref", "") for each in way.iterfind("nd")]


def _line(line: str | list[Vertex], ways: dict[str, list[Vertex]], nodes: dict[str, Point]) -> list[Point]:
    try:
        vertices = ways[line] if isinstance(line, str) else line
        return [nodes[vertex] if isinstance(vertex, str) else vertex for vertex in vertices]
    except KeyError:
        raise InputError("Ein Teil seines Umrisses fehlt in der Datei.") from None


def _block(item: _Item, lines: list[list[Point]], roof: Roof) -> Block:
    if len(lines) == 1 and len(lines[0]) > 3 and lines[0][0] == lines[0][-1]:
        polygons = [shapely.Polygon(lines[0])]
    else:
        edges = shapely.MultiLineString([line for line in lines if len(line) > 1])
        polygons = polygons_of(shapely.build_area(shapely.node(edges))) if not edges.is_empty else []
    if not polygons:
        raise InputError("Sein Umriss ist nicht geschlossen.")
    tags = item.tags
    function = tags.get("building", "")
    address = " ".join(filter(None, (tags.get("addr:street"), tags.get("addr:housenumber"))))
    return Block(
        f"Gebäude {item.id}",
        item.id,
        repaired(polygons),
        None,
        under_the_roof(_metres(tags.get("height", "")), roof_rise(tags), roof),
        is_canopy=is_canopy(function) or tags.get("wall") == "no",
        fields={
            "name": (address or tags.get("name", ""))[:300] or None,
            "residential": is_residential(function),
        },
        storeys=_figure(tags.get("building:levels", "")),
        left_out=why_no_obstacle(function, tags),
        is_part=not _says(tags, "building"),
        is_repaired=not all(polygon.is_valid for polygon in polygons),
    )


def _figure(text: str) -> float | None:
    value = min(readings(text).values(), default=0)
    return value if value > 0 else None


def _metres(text: str) -> float | None:
    feet = re.fullmatch(r"([\d.]+) ?(ft|')", text)
    value = _figure(feet[1] if feet else text)
    return round(value * _FOOT, 2) if feet and value else value
