"""Outlines and solids from DXF, a layer for each drawing layer.

A closed polyline's thickness (Objekthöhe) is the building's height, and its elevation (Erhebung) the ground.
"""

import io
import logging
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import shapely
from ezdxf import path
from ezdxf.filemanagement import read
from ezdxf.render import MeshBuilder

from calc.basics.errors import InputError
from noiseapp.fileio.features import Feature, Layer
from noiseapp.fileio.limits import MAX_BUILDINGS, MAX_DXF_BYTES
from noiseapp.fileio.placement import lies_in_germany
from noiseapp.fileio.reading import Reading, listed
from noiseapp.fileio.text import decode_text, quoted, tidy

_UNITS = {4: ("Millimetern", 0.001), 5: ("Zentimetern", 0.01)}
_MAX_NESTING = 8
_ARC_TOLERANCE = 0.05
_GAP = 0.01
_MAY_BE_WALLS = ("offene Polylinie", "LINE", "3DFACE", "3DSOLID")

logging.getLogger("ezdxf").setLevel(logging.ERROR)


def read_dxf(content: bytes, reading: Reading) -> list[Layer]:
    if len(content) > MAX_DXF_BYTES:
        raise InputError(f"Die DXF-Datei ist größer als {MAX_DXF_BYTES // 2**20} MB.")
    drawn, ignored, unclosed = [], Counter[str](), Counter[str]()
    text = "\n".join(line.strip() for line in decode_text(content).strip().split("\n"))
    try:
        document = read(io.StringIO(text))
        for count, (entity, layer) in enumerate(_unblocked(document.modelspace(), "0", 0)):
            if count > 5 * MAX_BUILDINGS:
                raise InputError(f"Die Zeichnung hat mehr als {5 * MAX_BUILDINGS} Elemente.")
            if (found := _geometry(entity)) is not None:
                drawn.append((tidy(layer), *found))
            elif entity.dxftype() != "INSERT":
                kind = "offene Polylinie" if "POLYLINE" in entity.dxftype() else entity.dxftype()
                ignored[kind] += 1
                if kind in _MAY_BE_WALLS:
                    unclosed[tidy(layer)] += 1
        unit = document.header.get("$INSUNITS")
    except InputError:
        raise
    except Exception:
        # On damaged files ezdxf raises errors of every kind.
        raise InputError("Die DXF-Datei ist beschädigt und lässt sich nicht lesen.") from None
    if ignored:
        kinds = listed(f"{count} × {quoted(kind)}" for kind, count in ignored.most_common())
        reading.skip(f"Keine geschlossenen Umrisse: {kinds}", "ohne geschlossenen Umriss", ignored.total())
    scale = _scale(unit, [geometry for _, geometry, _ in drawn], reading)
    layers: dict[str, list[Feature]] = {}
    for number, (layer, geometry, heights) in enumerate(drawn, start=1):
        scaled = shapely.transform(geometry, lambda points: points * scale, include_z=geometry.has_z)
        attributes = {name: value * scale for name, value in heights.items() if value}
        layers.setdefault(layer, []).append(Feature(number, scaled, attributes))
    return [
        Layer(name, None, _with_courtyards(layers.get(name, []), reading), unclosed[name])
        for name in {**layers, **unclosed}
    ]


def _with_courtyards(features: list[Feature], reading: Reading) -> list[Feature]:
    """A drawing has no holes, only an outline within another of the same height."""
    flat = [
        each for each in features if isinstance(each.geometry, shapely.Polygon) and each.geometry.is_valid
    ]
    outlines = np.array([each.geometry for each in flat], dtype=object)
    pairs = shapely.STRtree(outlines).query(outlines, predicate="contains_properly").T.tolist()
    yards: set[int] = set()
    for outer, inner in sorted(pairs, key=lambda pair: -outlines[pair[1]].area):
        house, yard = flat[outer], flat[inner]
        is_built_over = house.number not in yards and house.geometry.contains_properly(yard.geometry)
        if is_built_over and house.attributes == yard.attributes and yard.number not in yards:
            house.geometry = house.geometry.difference(yard.geometry)
            yards.add(yard.number)
    if yards:
        reading.doubt(
            f"{len(yards)} Umrisse liegen in einem anderen derselben Ebene und Höhe und gelten als Innenhöfe."
        )
    return [each for each in features if each.number not in yards]


def _unblocked(entities: Iterable[Any], inherited: str, depth: int) -> Iterator[tuple[Any, str]]:
    """Each entity with its layer. What a block has on layer 0 takes the layer that the block is placed on."""
    if depth > _MAX_NESTING:
        raise InputError("Die Blöcke der Zeichnung sind zu tief verschachtelt.")
    for entity in entities:
        layer = inherited if entity.dxf.layer == "0" else entity.dxf.layer
        yield entity, layer
        if entity.dxftype() == "INSERT":
            for placed in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield placed, layer
                yield from _unblocked(placed.virtual_entities(), layer, depth + 1)


def _geometry(entity: Any) -> tuple[shapely.Geometry, dict[str, float]] | None:
    kind = entity.dxftype()
    if kind == "MESH" or (kind == "POLYLINE" and entity.is_poly_face_mesh):
        mesh: MeshBuilder = (
            MeshBuilder.from_mesh(entity) if kind == "MESH" else MeshBuilder.from_polyface(entity)
        )
        faces = [shapely.Polygon([vertex.xyz for vertex in face]) for face in mesh.faces_as_vertices()]
        return shapely.MultiPolygon(faces), {}
    if kind not in ("LWPOLYLINE", "POLYLINE", "CIRCLE") or (kind == "POLYLINE" and entity.is_polygon_mesh):
        return None
    outline = path.make_path(entity)
    if not len(outline) or outline.start.distance(outline.end) > _GAP:
        return None
    size = max(outline.start.distance(vertex) for vertex in outline.control_vertices())
    points = list(outline.flattening(max(_ARC_TOLERANCE, size / 1000)))
    if len(points) < 4:
        return None
    level, thickness = min(point.z for point in points), entity.dxf.get("thickness", 0)
    thickness *= entity.dxf.extrusion.z
    polygon = shapely.Polygon([(point.x, point.y) for point in points])
    if not thickness:
        return polygon, {}
    return polygon, {"Geländehöhe": level + min(thickness, 0), "Gebäudehöhe": abs(thickness)}


def _scale(unit: Any, geometries: list[shapely.Geometry], reading: Reading) -> float:
    if unit not in _UNITS or not geometries:
        return 1.0
    name, scale = _UNITS[unit]
    # Many drawings in metres keep their template's millimetres.
    largest = max(geometry.length for geometry in geometries)
    if lies_in_germany(*shapely.get_coordinates(geometries[0])[0]) or largest * scale < 4:
        return 1.0
    reading.note(f"Die Zeichnung ist in {name} angelegt und wurde in Meter umgerechnet.")
    return scale
