"""Turbines, receivers and buildings as files that other programs open, and that read back the same."""

import csv
import io
import json
from typing import Any, Literal

import numpy as np
import shapely
from shapely.geometry import mapping

from calc.basics.german import ROLE_NAMES
from calc.geometry.transform import WGS84, transform_points
from calc.project import Project, Receiver, Turbine
from noiseapp.fileio.reading import KIND_NAMES, Kind
from noiseapp.fileio.table import FORMULA_START

Format = Literal["csv", "xlsx", "geojson"]
FORMATS: dict[Kind, tuple[Format, ...]] = {
    "turbines": ("csv", "xlsx", "geojson"),
    "receivers": ("csv", "xlsx", "geojson"),
    "buildings": ("geojson",),
}
_EAST, _NORTH, _OUTLINE = "Ost [m]", "Nord [m]", "Umriss (WKT)"
_PLACE = ("Kennung", "Name", _EAST, _NORTH, "Geländehöhe [m ü. NHN]")
_HEADINGS = {
    "turbines": (
        *_PLACE,
        *("Nabenhöhe [m ü. Grund]", "Typ", "Rolle", "Modus Tag", "Modus Nacht", "MaStR-Nr.", "Bemerkung"),
    ),
    "receivers": (
        *_PLACE,
        *("Höhe [m ü. Grund]", "Gebiet", "Richtwert Tag [dB(A)]", "Richtwert Nacht [dB(A)]"),
        *("Begründung des Gebiets", "Begründung des Richtwerts", _OUTLINE),
    ),
}


def export(project: Project, kind: Kind, format: Format) -> bytes:
    if format == "geojson":
        return _geojson(project, kind)
    headings = [*_HEADINGS[kind], "Koordinatensystem"]
    rows = [[*record, project.crs] for record in _records(project, kind)]
    return as_csv(headings, rows) if format == "csv" else _xlsx(KIND_NAMES[kind], headings, rows)


def _records(project: Project, kind: Kind) -> list[list[Any]]:
    return list(map(_turbine, project.turbines) if kind == "turbines" else map(_receiver, project.receivers))


def _turbine(t: Turbine) -> list[Any]:
    modes = [mode or (None if t.needs_mode else "aus") for mode in (t.day_mode, t.night_mode)]
    return [
        t.id,
        t.name,
        t.x,
        t.y,
        t.ground,
        t.hub_height,
        t.type,
        ROLE_NAMES[t.role],
        *modes,
        t.register_id,
        t.note,
    ]


def _receiver(r: Receiver) -> list[Any]:
    outline = r.polygon and shapely.to_wkt(shapely.Polygon(r.polygon), rounding_precision=-1)
    limits = [r.limit_day, r.limit_night, r.area_reason, r.limit_reason]
    return [r.id, r.name, r.x, r.y, r.ground, r.height, r.area, *limits, outline]


def as_csv(headings: list[str], rows: list[list[Any]]) -> bytes:
    def written(value: Any) -> str:
        if isinstance(value, float | int):
            return np.format_float_positional(value, trim="-").replace(".", ",")
        # The apostrophe keeps a spreadsheet from running the text as a formula.
        return f"'{value}" if value and value.lstrip().startswith(FORMULA_START) else value or ""

    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows([headings, *([*map(written, row)] for row in rows)])
    return text.getvalue().encode("utf-8-sig")


def _xlsx(title: str, headings: list[str], rows: list[list[Any]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = title, "B2"
    for row in (headings, *rows):
        sheet.append(row)
    for column in sheet.columns:
        column[0].font = Font(bold=True)
        width = max(len(str(cell.value or "")) for cell in column)
        sheet.column_dimensions[column[0].column_letter].width = min(width + 3, 40)
        for cell in column:
            if isinstance(cell.value, str):
                cell.data_type = "s"
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _geojson(project: Project, kind: Kind) -> bytes:
    """In WGS84, as RFC 7946 demands. A project in local metres says that it has no system."""
    geometries, properties = _features(project, kind)
    if project.crs is not None:
        crs = project.crs
        geometries = list(
            shapely.transform(geometries, lambda xy: transform_points(xy, crs, WGS84).xy.round(11))
        )
    features = [
        {"type": "Feature", "geometry": mapping(geometry), "properties": values}
        for geometry, values in zip(geometries, properties, strict=True)
    ]
    collection = {"type": "FeatureCollection", **({} if project.crs else {"crs": None}), "features": features}
    return json.dumps(collection, ensure_ascii=False).encode()


def _features(project: Project, kind: Kind) -> tuple[list[Any], list[dict[str, Any]]]:
    if kind == "buildings":
        keys = {"id", "name", "ground", "height", "reflection_loss", "residential"}
        outlines = [
            shapely.Polygon(building.footprint, building.courtyards) for building in project.buildings
        ]
        return outlines, [building.model_dump(mode="json", include=keys) for building in project.buildings]
    geometries, properties = [], []
    for record in _records(project, kind):
        values = dict(zip(_HEADINGS[kind], record, strict=True))
        point, outline = shapely.Point(values.pop(_EAST), values.pop(_NORTH)), values.pop(_OUTLINE, None)
        geometries.append(shapely.from_wkt(outline) if outline else point)
        properties.append(values)
    return geometries, properties
