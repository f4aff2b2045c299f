"""Points from one coordinate reference system to another, with the accuracy of the way taken."""

import warnings
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from pyproj import CRS, Transformer
from pyproj.exceptions import CRSError, ProjError
from pyproj.transformer import TransformerGroup

from calc.basics.errors import InputError
from calc.basics.german import plain
from calc.basics.levels import Array
from calc.geometry.crs import GERMAN_SYSTEMS
from calc.geometry.proj_setup import prepare_thread

WGS84 = "EPSG:4326"
_ETRS89 = "EPSG:4258"
# ETRS89 moves with Europe, and has drifted this far from WGS84 since 1989.
_WGS84_ACCURACY = 1.0


@dataclass(frozen=True)
class Transformed:
    xy: Array
    accuracy: float
    """Metres; 0 within one datum."""
    statement: str
    """For users: what was converted, and how well."""


@dataclass(frozen=True)
class _Operation:
    transformer: Transformer
    accuracy: float
    uses_grid: bool


def transform_points(xy: ArrayLike, source: str, target: str) -> Transformed:
    """`xy` (n, 2), east or longitude first, in `target`.

    All points take the one operation that suits their middle. PROJ's own choice, point by point, would tear a
    site apart where two regional parameter sets meet, or where the grid ends.
    """
    points = np.asarray(xy, dtype=float).reshape(-1, 2)
    if system(source) == system(target) or not len(points):
        return Transformed(points, 0.0, "")
    conversion = f"von {system_name(source)} nach {system_name(target)}"
    prepare_thread()
    longitude, latitude = _to_degrees(source).transform(*np.median(points, axis=0).tolist())
    operations = _best_first(source, target, round(longitude, 2), round(latitude, 2))
    if not operations:
        raise InputError(f"Für die Umrechnung {conversion} ist kein verlässliches Verfahren bekannt.")
    for operation in operations:
        moved = np.column_stack(operation.transformer.transform(*points.T.tolist()))
        # The grid gives nothing beyond its edge, as at sea. A parameter set still does.
        if np.isfinite(moved).all() or not operation.uses_grid:
            break
    if not np.isfinite(moved).all():
        x, y = points[~np.isfinite(moved).all(axis=1)][0]
        raise InputError(f"Die Koordinaten {plain(x)} / {plain(y)} lassen sich nicht {conversion} umrechnen.")

    accuracy = max(operation.accuracy, _WGS84_ACCURACY if _on_wgs84(source) != _on_wgs84(target) else 0.0)
    quality = f"Genauigkeit etwa {plain(accuracy)} m" if accuracy else "ohne Verlust an Genauigkeit"
    if _on_dhdn(source) != _on_dhdn(target):
        if operation.uses_grid:
            quality += " (mit dem Gitter BeTA2007)"
        elif operations[0].uses_grid:
            quality += " (ohne das Gitter BeTA2007, das nicht alle Punkte abdeckt)"
        else:
            quality += " (ohne das Gitter BeTA2007)"
    return Transformed(moved, accuracy, f"Umgerechnet {conversion}, {quality}.")


@lru_cache(maxsize=64)
def system(code: str) -> CRS:
    """The horizontal part of the system that an EPSG code or a WKT text names."""
    try:
        is_code = code.upper().startswith("EPSG:")
        crs = CRS.from_epsg(int(code[5:])) if is_code else CRS.from_wkt(code)
        crs = (crs.sub_crs_list[0] if crs.is_compound else crs).to_2d()
    except (CRSError, ValueError):
        raise InputError(f"Das Koordinatensystem „{code[:60]}“ ist unbekannt.") from None
    # A bound system or a PROJ string inside the text could name a grid file of its own.
    crs = crs.source_crs if crs.is_bound and crs.source_crs else crs
    if not (crs.is_projected or crs.is_geographic) or (not is_code and "+proj" in code.lower()):
        raise InputError(f"Das Koordinatensystem „{crs.name[:60]}“ wird nicht unterstützt.")
    return crs


def system_name(code: str) -> str:
    name = GERMAN_SYSTEMS.get(code.upper()) or system(code).name
    return f"{name} ({code.upper()})" if code.upper().startswith("EPSG:") else name


def utm_for(longitude: float) -> str:
    return "EPSG:25832" if longitude < 12 else "EPSG:25833"


def _on_wgs84(code: str) -> bool:
    return "World Geodetic System 1984" in getattr(system(code).datum, "name", "")


def _on_dhdn(code: str) -> bool:
    return "Deutsches Hauptdreiecksnetz" in getattr(system(code).datum, "name", "")


@lru_cache(maxsize=64)
def _to_degrees(code: str) -> Transformer:
    try:
        return Transformer.from_crs(system(code), system(code).geodetic_crs, always_xy=True)
    except ProjError:
        raise InputError(f"Das Koordinatensystem „{system_name(code)}“ wird nicht unterstützt.") from None


@lru_cache(maxsize=64)
def _candidates(source: str, target: str) -> list[tuple[_Operation, tuple[float, ...]]]:
    """The operations that can run here, with the box in degrees that each is for."""
    # WGS84 is taken as ETRS89, so that Gauß-Krüger reaches degrees and UTM by the same parameters.
    start, end = (system(_ETRS89 if code.upper() == WGS84 else code) for code in (source, target))
    with warnings.catch_warnings(action="ignore"):
        group = TransformerGroup(start, end, always_xy=True, allow_ballpark=False)
    return [
        (
            # A group's own transformers must not be shared between threads.
            _Operation(Transformer.from_pipeline(t.definition), accuracy, "grids=" in t.definition),
            t.area_of_use.bounds if t.area_of_use else (-180, -90, 180, 90),
        )
        for t in group.transformers
        if (accuracy := _accuracy(t)) is not None
        and ("grids=" not in t.definition or "beta2007" in t.definition.lower())
    ]


def _accuracy(transformer: Transformer) -> float | None:
    """Metres, or None where a change of datum has no known accuracy."""
    if transformer.accuracy >= 0:
        return transformer.accuracy
    # PROJ 9.8 also says -1, unknown, of a plain projection, which is exact.
    whole = transformer.to_json_dict()
    datum_changes = [step for step in whole.get("steps", [whole]) if step["type"] != "Conversion"]
    if all("accuracy" in step for step in datum_changes):
        return sum((float(step["accuracy"]) for step in datum_changes), 0.0)
    return None


def _best_first(source: str, target: str, longitude: float, latitude: float) -> list[_Operation]:
    def rank(candidate: tuple[_Operation, tuple[float, ...]]) -> tuple[bool, bool, float]:
        operation, (west, south, east, north) = candidate
        inside = west <= longitude <= east and south <= latitude <= north
        # Outside every box, as in the east of Germany, the widest set is the one that still holds.
        return not operation.uses_grid, not inside, operation.accuracy if inside else south - north

    return [operation for operation, _ in sorted(_candidates(source, target), key=rank)]
