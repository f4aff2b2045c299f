"""Layers of geometries with attributes: what GeoJSON, GeoPackage, shapefile, KML and DXF have in common."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from noiseapp.fileio.reading import Reading
from noiseapp.fileio.table import Row, Table, check_size, to_cell
from noiseapp.fileio.text import quoted, tidy

DAMAGED = "Die Geometrie ist beschädigt oder hat ungültige Koordinaten."


@dataclass
class Feature:
    number: int
    geometry: BaseGeometry | None
    attributes: dict[str, Any]
    is_damaged: bool = False
    """Its geometry could not be read."""

    def __post_init__(self) -> None:
        if not (np.abs(shapely.get_coordinates(self.geometry)) < 1e9).all():
            self.geometry, self.is_damaged = None, True


@dataclass(frozen=True)
class Layer:
    name: str
    crs: str | None
    features: list[Feature]
    unclosed: int = 0
    """Lines and faces of a drawing that form no outline."""


def attribute_table(layer: Layer, attributes: dict[int, dict[str, Any]]) -> Table:
    """`attributes` by feature number, as a table of `layer`."""
    names = list(dict.fromkeys(name for values in attributes.values() for name in values))
    check_size(len(attributes), len(names))
    rows = [
        Row(number, tuple(to_cell(values.get(name)) for name in names))
        for number, values in attributes.items()
    ]
    return Table([Row(0, tuple(map(tidy, names))), *rows], layer.name, layer.crs, has_geometry=True)


def point_table(layer: Layer, reading: Reading) -> Table:
    """The layer's points. For receivers an area counts too: it is building land."""
    attributes = {}
    for feature in layer.features:
        parts = shapely.get_parts(feature.geometry)
        parts = parts[~shapely.is_empty(parts)]
        kinds = {part.geom_type for part in parts}
        extra: dict[str, Any] = {}
        x = y = None
        if kinds == {"Point"} and len(parts) == 1:
            x, y = parts[0].x, parts[0].y
            if parts[0].has_z and parts[0].z:
                extra["Z"] = parts[0].z
        elif kinds == {"Polygon"} and len(parts) == 1 and reading.kind == "receivers":
            x, y = shapely.get_coordinates(shapely.make_valid(parts[0]).representative_point())[0].tolist()
            extra["Umriss"] = shapely.to_wkt(parts[0], rounding_precision=-1, output_dimension=2)
        elif kinds or feature.is_damaged:
            where = f"Objekt {feature.number}" + (f" in {quoted(layer.name)}" if layer.name else "")
            if feature.is_damaged or kinds == {"Point"}:
                reading.lose(where, DAMAGED if feature.is_damaged else "Es besteht aus mehreren Punkten.")
            else:
                reading.skip(f"{where}: kein einzelner Punkt", "Linien und Flächen")
            continue
        own = {name: value for name, value in extra.items() if name not in feature.attributes}
        attributes[feature.number] = {"Geometrie, Ost": x, "Geometrie, Nord": y, **feature.attributes, **own}
    return attribute_table(layer, attributes)
