"""Buildings and their parts from ALKIS in the exchange format NAS. The GDAL on PyPI has no driver for it."""

import math
from collections import Counter
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from calc.basics.errors import InputError
from calc.basics.levels import Array
from noiseapp.fileio.citygml import declared_system
from noiseapp.fileio.functions import GONE, is_residential, why_no_obstacle
from noiseapp.fileio.limits import MAX_BUILDINGS
from noiseapp.fileio.numbers import readings
from noiseapp.fileio.reading import Reading, listed
from noiseapp.fileio.solids import Block, repaired
from noiseapp.fileio.text import quoted, tidy
from noiseapp.fileio.xml_stream import attribute, walk

_SYSTEM = "AA_Koordinatenreferenzsystemangaben"
_KINDS = {"AX_Gebaeude": "Gebäude", "AX_Bauteil": "Bauteil"}
_SEGMENTS = ("LinearRing", "LineString", "LineStringSegment", "Arc", "ArcString", "Circle")
_ARC_STEP = math.radians(10)


def read_nas(content: bytes, reading: Reading) -> tuple[list[Block], str | None]:
    """The blocks, and the system that the file declares."""
    blocks: list[Block] = []
    standard: set[str] = set()
    own: set[str] = set()
    others = Counter[str]()
    for member, _ in walk(content, (_SYSTEM, "featureMember", "member", "Insert", "Replace")):
        if member.tag == _SYSTEM:
            is_standard = (member.findtext("standard") or "").strip() == "true"
            standard |= {attribute(crs, "href") or "" for crs in member.iter("crs") if is_standard}
            continue
        for item in member:
            if item.tag not in _KINDS:
                others[item.tag] += 1
                continue
            own |= {name for child in item.iter() if (name := child.get("srsName"))}
            id = tidy(attribute(item, "id") or "") or f"G{len(blocks) + 1}"
            place = f"{_KINDS[item.tag]} {quoted(id)}"
            try:
                blocks.append(_block(item, place, id))
            except InputError as error:
                reading.lose(place, str(error))
        if len(blocks) > MAX_BUILDINGS:
            raise InputError(f"Die Datei enthält mehr als {MAX_BUILDINGS} Gebäude.")
    if others:
        kinds = listed((f"{count} × {quoted(kind)}" for kind, count in others.most_common()), 20)
        reading.skip(f"Andere Objektarten: {kinds}", "keine Gebäude", others.total())
    return blocks, declared_system(own or standard)


def _block(item: Element, place: str, id: str) -> Block:
    said = {child.tag: tidy(child.text or "") for child in item}
    # NAS 7 keeps the height one level further down.
    height = _number(said.get("objekthoehe") or item.findtext("objekthoehe//hoehe") or "")
    patches = [each for each in item.iterfind("position//*") if each.tag in ("PolygonPatch", "Polygon")]
    polygons = list(map(_polygon, patches))
    function = said.get("gebaeudefunktion", "")
    return Block(
        place,
        id,
        repaired(polygons),
        None,
        height,
        fields={"name": said.get("name", "")[:300] or None, "residential": is_residential(function)},
        storeys=_number(said.get("anzahlDerOberirdischenGeschosse", "")),
        left_out=GONE if item.findtext("lebenszeitintervall//endet") else why_no_obstacle(function, said),
        is_part=item.tag == "AX_Bauteil",
        is_repaired=not all(polygon.is_valid for polygon in polygons),
    )


def _number(text: str) -> float | None:
    return readings(text).get(".") or None


def _polygon(patch: Element) -> shapely.Polygon:
    rings = [_ring(border) for name in ("exterior", "interior") for border in patch.iterfind(name)]
    if not rings:
        raise InputError("Eine Fläche hat keinen Rand.")
    return shapely.Polygon(rings[0], rings[1:])


def _ring(border: Element) -> Array:
    pieces = [_segment(each) for each in border.iter() if each.tag in _SEGMENTS]
    points = np.concatenate(pieces) if pieces else np.empty((0, 2))
    points = points[np.r_[True, (np.diff(points, axis=0) != 0).any(axis=1)][: len(points)]]
    if len(points) < 4:
        raise InputError("Ein Rand hat zu wenige Punkte.")
    return points


def _segment(segment: Element) -> Array:
    text = " ".join(child.text or "" for child in segment if child.tag in ("posList", "pos"))
    try:
        points = np.array(text.split(), dtype=float).reshape(-1, 2)
    except ValueError:
        raise InputError("Eine Punktliste besteht nicht aus je zwei Zahlen.") from None
    if not (np.abs(points) < 1e8).all():
        raise InputError("Ein Rand hat ungültige Punkte.")
    if segment.tag.startswith("Line") or len(points) < 3:
        return points
    corners = points @ (1, 1j)
    arcs = [_arc(corners[at : at + 3], segment.tag == "Circle") for at in range(0, len(corners) - 2, 2)]
    return np.column_stack([np.concatenate(arcs).real, np.concatenate(arcs).imag])


def _arc(corners: Array, is_circle: bool) -> Array:
    """Points, as complex numbers, along the circle through these three."""
    start, middle, end = corners
    ratio = (end - start) / (middle - start) if middle != start else 0j
    if abs(ratio.imag) < 1e-6:
        return np.array([start, end])
    centre = start + (middle - start) * (ratio - abs(ratio) ** 2) / (2j * ratio.imag)
    direction = math.copysign(1, ratio.imag)
    sweep = math.tau if is_circle else direction * np.angle((end - centre) / (start - centre)) % math.tau
    turns = direction * np.linspace(0, sweep, math.ceil(sweep / _ARC_STEP) + 1)[1:-1]
    return np.r_[
        start, (centre + (start - centre) * np.exp(1j * turns)).round(3), start if is_circle else end
    ]
