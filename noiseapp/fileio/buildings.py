"""Buildings from layers of outlines or solids, and blocks as rows of the project file."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from calc.basics.errors import InputError
from calc.basics.german import plain
from calc.basics.levels import Array
from calc.project import FORMAT_NAME, FORMAT_VERSION
from calc.project_file import parse_project
from noiseapp.fileio.features import Feature, Layer, attribute_table
from noiseapp.fileio.functions import is_canopy, is_residential
from noiseapp.fileio.layout import blocks_of
from noiseapp.fileio.mapping import Mapper
from noiseapp.fileio.placement import place, within_radius
from noiseapp.fileio.point_rows import heights
from noiseapp.fileio.reading import ROOF_NAMES, Options, Reading, listed
from noiseapp.fileio.solids import Block, polygons_of, solid_block
from noiseapp.fileio.table import Row
from noiseapp.fileio.text import quoted, simplified
from noiseapp.fileio.values import Values

_BUILDING_LAYER = r"geb|\bhaus|hauser|halle|build|bauwerk|\blod\b"


def building_layers(layers: list[Layer], reading: Reading) -> list[Layer]:
    """The layers with areas; among several, those whose name says that they are buildings."""
    with_areas = [layer for layer in layers if any(polygons_of(f.geometry) for f in layer.features)]
    if not with_areas and (any(layer.features for layer in layers) or reading.skipped):
        raise InputError("Die Datei enthält keine Flächen oder geschlossenen Umrisse, also keine Gebäude.")
    named = [layer for layer in with_areas if re.search(_BUILDING_LAYER, simplified(layer.name))]
    chosen = named or with_areas
    for layer in layers:
        if layer.features and not any(layer is each for each in chosen):
            reading.skipped.append(
                f"Ebene {quoted(layer.name)}: dem Namen oder Inhalt nach keine Gebäude (--sheet)"
            )
    if len(chosen) > 1:
        reading.note(f"Gelesen wurden die Ebenen {listed(quoted(layer.name) for layer in chosen)}.")
    return chosen


def layer_blocks(layer: Layer, options: Options, reading: Reading) -> Iterator[Block]:
    table = attribute_table(layer, {feature.number: feature.attributes for feature in layer.features})
    (block,) = blocks_of(table)
    values = Values(block, Mapper(block, reading).columns(options), block.rows)
    for feature, row in zip(layer.features, block.rows, strict=True):
        id = values.text(row, "id") or f"G{feature.number}"
        where = f"Objekt {feature.number} ({quoted(id, 30)})"
        if not polygons_of(feature.geometry):
            reading.skipped.append(f"{where}: keine Fläche")
            continue
        try:
            yield _block(where, id, feature, values, row, options, reading)
        except InputError as error:
            reading.refuse(where, str(error))


def _block(
    where: str, id: str, feature: Feature, values: Values, row: Row, options: Options, reading: Reading
) -> Block:
    polygons = polygons_of(feature.geometry)
    ground, height = heights(values, row, "height", reading)
    levels = shapely.get_coordinates(polygons, include_z=True)[:, 2]
    has_levels = bool((np.abs(levels) < 1e4).all())
    if (
        has_levels
        and len(polygons) > 1
        and shapely.union_all(shapely.make_valid(polygons)).area < 0.9 * sum(p.area for p in polygons)
    ):
        faces = [[np.array(ring.coords) for ring in (p.exterior, *p.interiors)] for p in polygons]
        block = solid_block(where, id, faces, options.roof)
    else:
        if has_levels and levels.any() and ground is None:
            reading.note(
                "Die Z-Werte der Umrisse wurden nicht verwendet: Sie können Gelände oder Dach meinen."
            )
        block = Block(where, id, polygons, ground, height or None)
    function = values.text(row, "function") or ""
    block.is_canopy = is_canopy(function)
    block.fields = {
        "name": values.text(row, "name"),
        "reflection_loss": _reflection_loss(values, row),
        "residential": is_residential(function),
    }
    return block


def _reflection_loss(values: Values, row: Row) -> float | list[float] | None:
    bands = re.fullmatch(
        r"\[(\d+(?:\.\d+)?(?:, \d+(?:\.\d+)?){7})\]", values.text(row, "reflection_loss") or ""
    )
    return [float(band) for band in bands[1].split(",")] if bands else values.number(row, "reflection_loss")


def add_buildings(blocks: list[Block], declared: str | None, options: Options, reading: Reading) -> None:
    """Add `blocks` to the reading's rows, one row for each separate area."""
    for block in blocks:
        if not block.plan:
            reading.skipped.append(f"{block.place}: ohne Grundfläche")
    pieces = [(block, _rings(polygon)) for block in blocks for polygon in block.plan]
    shapes = place(
        [np.concatenate(rings) for _, rings in pieces], [""] * len(pieces), declared, options, reading
    )
    inside = within_radius(np.array([shape.mean(axis=0) for shape in shapes]), options, reading)
    kept = [(*piece, shape) for piece, shape, wanted in zip(pieces, shapes, inside, strict=True) if wanted]
    canopies = [block.id for block, _, _ in kept if block.is_canopy]
    if canopies and options.skip_canopies:
        reading.skipped.append(f"Überdachungen: {listed(canopies)}")
        kept = [piece for piece in kept if not piece[0].is_canopy]
    elif canopies:
        reading.note(
            f"Überdachungen schirmen hier ab wie geschlossene Gebäude (--skip-canopies): {listed(canopies)}."
        )
    _require_heights([block for block, _, _ in kept], options, reading)

    taken = Counter(row["id"] for row in reading.rows)
    for block, rings, shape in kept:
        id = block.id[:90]
        while taken[id]:
            taken[block.id[:90]] += 1
            id = f"{block.id[:90]}-{taken[block.id[:90]]}"
        taken[id] += 1
        footprint, *courtyards = (
            ring.tolist() for ring in np.split(shape, np.cumsum([len(r) for r in rings])[:-1])
        )
        row: dict[str, Any] = {
            "id": id,
            "footprint": footprint,
            "courtyards": courtyards or None,
            "ground": block.ground,
            "height": block.height or options.height,
            **block.fields,
        }
        reading.rows.append({key: value for key, value in row.items() if value is not None})
    if any(block.is_pitched for block, _, _ in kept):
        reading.note(
            f"Geneigte Dächer wurden zu flachen; als Höhe gilt die {ROOF_NAMES[options.roof]} (--roof)."
        )
    if len(kept) > len({block.id for block, _, _ in kept}):
        reading.note("Gebäudeteile mit eigener Höhe oder Fläche sind eigene Gebäude mit angehängter Nummer.")


def _rings(polygon: shapely.Polygon) -> list[Array]:
    return [shapely.get_coordinates(ring)[:-1] for ring in (polygon.exterior, *polygon.interiors)]


def _require_heights(blocks: list[Block], options: Options, reading: Reading) -> None:
    flat = [block.place for block in blocks if not block.height]
    if flat and options.height is None:
        raise InputError(
            f"Die Geometrie ist flach, und die Höhe fehlt bei {listed(flat, 3)}. Bitte ergänzen Sie ein "
            "Attribut "
            "„Höhe“ (in DXF die Objekthöhe der Polylinie) oder geben Sie eine Höhe für alle an (--height)."
        )
    if flat and options.height is not None:
        reading.note(f"{len(flat)} Gebäude ohne eigene Höhe sind {plain(options.height)} m hoch.")


def check_buildings(reading: Reading) -> None:
    if reading.rows:
        envelope = {"format": FORMAT_NAME, "version": FORMAT_VERSION, "name": "", "crs": reading.crs}
        parse_project({**envelope, "buildings": reading.rows})
    elif not reading.problems and not reading.skipped:
        reading.note("Die Datei enthält keine Gebäude.")
