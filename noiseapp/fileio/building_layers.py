"""Buildings from layers of outlines or solids, as GIS and CAD programs write them."""

import re
from collections.abc import Iterator

import numpy as np
import shapely

from calc.basics.errors import InputError
from noiseapp.fileio.assignment import Assignment
from noiseapp.fileio.features import DAMAGED, Feature, Layer, attribute_table
from noiseapp.fileio.functions import is_canopy, is_residential, roof_rise, under_the_roof, why_no_obstacle
from noiseapp.fileio.labels import choose_labels
from noiseapp.fileio.layout import blocks_of
from noiseapp.fileio.mapping import choose_values
from noiseapp.fileio.point_rows import heights
from noiseapp.fileio.reading import Options, Reading, flag, listed
from noiseapp.fileio.solids import Block, polygons_of, repaired, solid_blocks
from noiseapp.fileio.table import Row
from noiseapp.fileio.text import quoted, simplified
from noiseapp.fileio.values import Values

_BUILDINGS = re.compile(
    r"(wohn|neben|haupt|bestands|betriebs|lager|werks?)?(gebaude|geb|haus|hauser|hallen?|bebauung)(umrisse?)?"
    r"|buildings?|bauwerke?|garagen?"
)
_BESIDE_BUILDINGS = re.compile(r"bestand|umrisse?|ax|alkis|lod|d|\d+|[a-z]|geojson|json|gpkg|shp|kml|dxf")
_NO_BUILDINGS = re.compile(
    r"flurst|grenze|plangebiet|geltungsbereich|baufeld|baufenster|grundstuck|strasse|\bwege?\b|parkpl|stellpl"
    r"|beschrift|\btext|bemass|rahmen|legende|schraffur|gewasser|baume?\b|hohenlinie|nutzung|parcel"
)


def chosen_layers(layers: list[Layer], options: Options, reading: Reading) -> list[Layer]:
    """A layer is read if the user says so, if its name says only "buildings", or if it is the only one."""
    with_areas = [layer for layer in layers if any(polygons_of(f.geometry) for f in layer.features)]
    if not with_areas and (any(layer.features for layer in layers) or reading.skipped):
        raise InputError("Die Datei enthält keine Flächen oder geschlossenen Umrisse, also keine Gebäude.")
    choices = {name.casefold(): wanted for name, wanted in options.layers.items()}
    if unknown := choices.keys() - {name.casefold() for name in reading.sheets}:
        known = listed((quoted(layer.name) for layer in with_areas), 40)
        raise InputError(f"Die Ebene {quoted(min(unknown))} gibt es nicht. Flächen haben: {known}.")
    chosen, undecided = [], []
    for layer in with_areas:
        meaning = _by_its_name(layer.name)
        if len(with_areas) == 1:
            meaning = None if meaning is False and not options.sheet else True
        wanted = choices.get(layer.name.casefold(), False if options.only_named_layers else meaning)
        if layer.name:
            reading.met("layers", layer.name, meaning, wanted, len(layer.features))
        if wanted:
            chosen.append(layer)
        elif wanted is None:
            undecided.append(layer)
        else:
            reading.skip(
                f"Ebene {quoted(layer.name)}: keine Gebäude (--layer)",
                "auf anderen Ebenen",
                len(layer.features),
            )
    if undecided or (with_areas and not chosen):
        names = listed(
            (f"{quoted(each.name)} ({len(each.features)})" for each in undecided or with_areas), 40
        )
        answer = " ".join(flag("layer", layer.name) for layer in [*chosen, *(undecided or with_areas)[:1]])
        reading.ask(
            f"Welche dieser Ebenen enthalten Gebäude: {names}?", f"{answer} … für jede Ebene mit Gebäuden"
        )
    for layer in layers:
        if layer.features and not any(layer is each for each in with_areas):
            reading.skip(
                f"Ebene {quoted(layer.name)}: keine Flächen", "auf anderen Ebenen", len(layer.features)
            )
        if layer.unclosed and (_by_its_name(layer.name) or any(layer is each for each in chosen)):
            reading.doubt(
                f"Auf der Ebene {quoted(layer.name)} bilden {layer.unclosed} Linien oder Einzelflächen "
                "keinen "
                "geschlossenen Umriss. Gebäude daraus fehlen."
            )
    return chosen


def _by_its_name(name: str) -> bool | None:
    words = simplified(name[:200]).split()
    if any(map(_BUILDINGS.fullmatch, words)):
        return all(_BUILDINGS.fullmatch(word) or _BESIDE_BUILDINGS.fullmatch(word) for word in words) or None
    return False if _NO_BUILDINGS.search(" ".join(words)) else None


def layer_blocks(layer: Layer, options: Options, reading: Reading) -> Iterator[Block]:
    (block,) = blocks_of(attribute_table(layer, {f.number: f.attributes for f in layer.features}))
    table = Assignment(block, options, reading)
    try:
        choose_labels(table)
        choose_values(table)
    finally:
        table.report()
    values = Values(block, table.chosen, block.rows)
    is_from_osm = any(feature.attributes.get("building") == "yes" for feature in layer.features)
    for feature, row in zip(layer.features, block.rows, strict=True):
        id = values.text(row, "id") or f"G{feature.number}"
        where = f"Objekt {feature.number} ({quoted(id, 30)})"
        if values.text(row, "id") is None:
            reading.invented_ids.add(id)
        if feature.is_damaged:
            reading.lose(where, DAMAGED)
        elif not polygons_of(feature.geometry):
            reading.skip(f"{where}: keine Fläche", "ohne Fläche")
        elif is_from_osm and feature.attributes.get("building") in (None, "", "no"):
            reading.skip(f"{where}: nicht als „building“ erfasst", "keine Gebäude")
        else:
            try:
                yield from _blocks(where, id, feature, values, row, options, reading)
            except InputError as error:
                reading.lose(where, str(error))


def _blocks(
    where: str, id: str, feature: Feature, values: Values, row: Row, options: Options, reading: Reading
) -> list[Block]:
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
        blocks = solid_blocks(where, id, faces, options.roof)
    else:
        if has_levels and levels.any() and ground is None:
            reading.note(
                "Die Z-Werte der Umrisse wurden nicht verwendet: Sie können Gelände oder Dach meinen."
            )
        eaves, ridge = (
            values.number(row, "eaves"),
            values.number(row, "height") or values.number(row, "elevation"),
        )
        height = under_the_roof(
            height, ridge - eaves if ridge and eaves else roof_rise(feature.attributes), options.roof
        )
        is_repaired = not all(polygon.is_valid for polygon in polygons)
        blocks = [Block(where, id, repaired(polygons), ground, height or None, is_repaired=is_repaired)]
    function = values.text(row, "function") or ""
    for block in blocks:
        block.storeys = values.number(row, "storeys")
        block.is_canopy = is_canopy(function) or feature.attributes.get("wall") == "no"
        block.left_out = why_no_obstacle(function, feature.attributes)
        block.is_part = "Bauteil" in feature.attributes.values()
        block.fields = {
            "name": values.text(row, "name"),
            "reflection_loss": _reflection_loss(values, row),
            "residential": is_residential(function),
        }
    return blocks


def _reflection_loss(values: Values, row: Row) -> float | list[float] | None:
    bands = re.fullmatch(
        r"\[(\d+(?:\.\d+)?(?:, \d+(?:\.\d+)?){7})\]", values.text(row, "reflection_loss") or ""
    )
    return [float(band) for band in bands[1].split(",")] if bands else values.number(row, "reflection_loss")
