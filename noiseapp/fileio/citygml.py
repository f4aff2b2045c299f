"""Buildings from CityGML 1 to 3, in LoD1 and LoD2. GDAL misreads the German Länder's files."""

import re
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

import numpy as np

from calc.basics.errors import InputError
from calc.basics.levels import Array
from noiseapp.fileio.functions import PASSAGE, UNDERGROUND, is_canopy, is_residential, why_no_obstacle
from noiseapp.fileio.limits import MAX_BUILDINGS
from noiseapp.fileio.reading import Reading, Roof
from noiseapp.fileio.solids import Block, Face, areas_of, joined, plan_of, solid_blocks
from noiseapp.fileio.text import quoted, tidy
from noiseapp.fileio.xml_stream import attribute, walk

_NOT_THE_SHELL = re.compile(
    "BuildingPart|[bB]uildingInstallation|outerBuildingInstallation|interior(Room|Building.*)|appearance"
    "|address|opening|Outer(Ceiling|Floor)Surface|lod.TerrainIntersection"
)
_UNDER_TERRAIN = ("entirelyBelowTerrain", "substantiallyBelowTerrain")
_SUNKEN = 0.5


def read_citygml(content: bytes, roof: Roof, reading: Reading) -> tuple[list[Block], str | None]:
    """The blocks, and the system that the file declares."""
    blocks: list[Block] = []
    names: set[str] = set()
    for element, _ in walk(content, ("Building", "Envelope")):
        names |= {name for child in element.iter() if (name := child.get("srsName"))}
        if element.tag == "Building":
            id = tidy(attribute(element, "id") or "") or f"G{len(blocks) + 1}"
            try:
                blocks += _building(element, id, roof)
            except InputError as error:
                reading.lose(f"Gebäude {quoted(id)}", str(error))
        if len(blocks) > MAX_BUILDINGS:
            raise InputError(f"Die Datei enthält mehr als {MAX_BUILDINGS} Gebäude.")
    return blocks, declared_system(names)


def declared_system(names: Iterable[str]) -> str | None:
    """The one horizontal system of these AdV or OGC names."""
    systems = {code for name in names if (code := _system(name))}
    if len(systems) > 1:
        raise InputError(f"Die Datei nennt mehrere Koordinatensysteme: {', '.join(sorted(systems))}.")
    return systems.pop() if systems else None


def _system(name: str) -> str | None:
    if match := re.search(r"ETRS89_UTM(3[23])", name):
        return f"EPSG:258{match[1]}"
    if match := re.search(r"DE_DHDN_3GK([2-5])", name):
        return f"EPSG:{31464 + int(match[1])}"
    match = re.search(r"EPSG(?:\.xml)?[:/#]+(?:\d+(?:\.\d+)*[:/])?(\d{4,6})\b", name, re.IGNORECASE)
    return f"EPSG:{match[1]}" if match else None


def _building(building: Element, id: str, roof: Roof) -> list[Block]:
    place, function = f"Gebäude {quoted(id)}", tidy(building.findtext("function") or "")
    parts = [
        (part, found)
        for part in (building, *building.iter("BuildingPart"))
        if (found := _part(part, place, id, roof))
    ]
    if not parts:
        raise InputError("Es hat keine Geometrie.")
    floors = [(part, found[0].ground or 0) for part, found in parts if part.findall("*/GroundSurface")]
    for part, found in parts:
        others = [level for other, level in floors if other is not part]
        top = max((block.ground or 0) + (block.height or 0) for block in found)
        is_sunken = bool(others) and top <= min(others) + _SUNKEN
        reason = _why_no_obstacle(part) or _why_no_obstacle(building) or (UNDERGROUND if is_sunken else None)
        for block in found:
            block.left_out = reason
    blocks = [block for _, found in parts for block in found]
    blocks = [*joined([b for b in blocks if not b.left_out]), *(b for b in blocks if b.left_out)]
    function = function or tidy(building.findtext(".//function") or "")
    street = " ".join(tidy(building.findtext(f".//Thoroughfare{key}") or "") for key in ("Name", "Number"))
    name = tidy(building.findtext("name") or "") or street.strip()
    for block in blocks:
        block.is_canopy = is_canopy(function)
        block.fields = {"name": name[:300] or None, "residential": is_residential(function)}
    return blocks + _passages(building, place, id)


def _part(part: Element, place: str, id: str, roof: Roof) -> list[Block]:
    by_detail: dict[int, list[Face]] = {}
    for detail, polygon in _polygons(part, 0):
        by_detail.setdefault(detail, []).append(_face(polygon))
    if not by_detail:
        return []
    blocks = solid_blocks(place, id, by_detail[min(by_detail, key=lambda d: abs(d - 2.2))], roof)
    blocks[0].height = blocks[0].height or _measured_height(part)
    return blocks


def _why_no_obstacle(part: Element) -> str | None:
    if (part.findtext("relativeToTerrain") or "").strip() in _UNDER_TERRAIN:
        return UNDERGROUND
    generic = {
        child.get("name", ""): tidy(child.findtext("value") or "") for child in part if child.get("name")
    }
    return why_no_obstacle(tidy(part.findtext("function") or ""), generic)


def _passages(building: Element, place: str, id: str) -> list[Block]:
    """Where the building has an outer ceiling, sound passes beneath it."""
    faces = [
        _face(polygon)
        for ceiling in building.iter("OuterCeilingSurface")
        for _, polygon in _polygons(ceiling, 0)
    ]
    if not faces:
        return []
    # A ceiling over a lower wing has a roof beneath it.
    roofs = [_face(polygon) for roof in building.iter("RoofSurface") for _, polygon in _polygons(roof, 0)]
    ceiling = min(float(face[0][:, 2].min()) for face in faces)
    wings = plan_of([face for face in roofs if face[0][:, 2].max() <= ceiling])
    plan = areas_of(plan_of(faces).difference(wings))
    return [Block(place, id, plan, None, None, left_out=PASSAGE, is_part=True)] if plan else []


def _polygons(element: Element, detail: int) -> Iterator[tuple[int, Element]]:
    """The outer shell's polygons with their level of detail. References only repeat them."""
    for child in element:
        if child.tag in ("Polygon", "PolygonPatch", "Triangle", "Rectangle"):
            yield detail, child
        elif not _NOT_THE_SHELL.fullmatch(child.tag):
            yield from _polygons(child, int(child.tag[3]) if re.match("lod[0-4]", child.tag) else detail)


def _face(polygon: Element) -> Face:
    rings = [_ring(ring) for ring in polygon.iter("LinearRing")]
    if not rings:
        raise InputError("Eine Fläche hat keinen Rand.")
    return rings


def _ring(ring: Element) -> Array:
    text = " ".join(
        child.text or "" for child in ring.iter() if child.tag in ("posList", "pos", "coordinates")
    )
    if any(child.get("srsDimension") == "2" for child in ring.iter()):
        raise InputError("Die Geometrie ist flach: Ihre Punkte haben keine Höhen.")
    try:
        points = np.array(text.replace(",", " ").split(), dtype=float).reshape(-1, 3)
    except ValueError:
        raise InputError("Eine Punktliste besteht nicht aus je drei Zahlen.") from None
    if len(points) < 3 or not (np.abs(points) < 1e8).all() or np.ptp(points, axis=0).max() > 10_000:
        raise InputError("Eine Fläche hat ungültige oder zu wenige Punkte.")
    return points


def _measured_height(part: Element) -> float | None:
    text = (part.findtext("measuredHeight") or "").strip()
    return float(text) if re.fullmatch(r"\d{1,3}(\.\d{1,20})?", text, re.ASCII) else None
