"""Which coordinate system a tile or a plan is in."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from calc.crs import GERMAN_SYSTEMS, likely_systems, looks_like_degrees
from calc.errors import InputError
from calc.terrain.raster import Raster

Point = tuple[float, float]
_WITHOUT_ZONE = {32: "EPSG:25832", 33: "EPSG:25833"}
_WITH_ZONE = {"EPSG:4647": 32, "EPSG:5650": 33}
_NEAR = 100_000.0
"""Well under the 400 km by which the same figures lie apart in two UTM zones."""


@lru_cache(maxsize=32)
def declared_system(wkt: str) -> str | None:
    """The horizontal system of a WKT text, as an EPSG code where it has one; None for a local system."""
    try:
        crs = CRS.from_wkt(wkt)
    except ProjError:
        raise InputError("Das angegebene Koordinatensystem lässt sich nicht lesen.") from None
    crs = crs.sub_crs_list[0] if crs.is_compound else crs
    # A bound system names grid files, which PROJ would go and open.
    crs = (crs.source_crs or crs) if crs.is_bound else crs
    if not (crs.is_projected or crs.is_geographic):
        return None
    code = crs.to_epsg(min_confidence=50)
    if code is None and ("PROJ4" in wkt.upper() or "+proj" in wkt or "PARAMETERFILE" in wkt.upper()):
        raise InputError(
            "Das angegebene Koordinatensystem wird nicht unterstützt. Nutzen Sie einen EPSG-Code."
        )
    return crs.to_wkt() if code is None else f"EPSG:{code}"


@lru_cache(maxsize=32)
def _transformer(source: str, target: str) -> Transformer:
    return Transformer.from_crs(source, target, always_xy=True)


def system_by_position(point: Point, crs: str, near: Point | None) -> str | None:
    """The system in which an undeclared `point` lies at the site, trying the project's `crs` first."""
    candidates = ["EPSG:4326"] if looks_like_degrees(*point) else likely_systems(*point)
    if near is None:
        return crs if crs in candidates else candidates[0] if len(candidates) == 1 else None
    for candidate in (crs, *candidates):
        if math.dist(_transformer(candidate, crs).transform(*point), near) < _NEAR:
            return candidate
    return None


def placed(tile: Raster, crs: str | None, near: Point | None) -> Raster:
    """`tile` with its system settled, and with the zone before its eastings only if `crs` has it there."""
    if crs is None:
        return replace(tile, crs=None)
    system = tile.crs and declared_system(tile.crs)
    if system is None:
        system = system_by_position(tile.origin, crs, near)
        if system is None and (system := system_by_position(tile.origin[::-1], crs, near)):
            tile = Raster(np.ascontiguousarray(tile.values.T), tile.origin[::-1], tile.step[::-1])
    x, y = tile.origin
    system = system or crs
    if system in GERMAN_SYSTEMS and (zone := int(x // 1e6)) in _WITHOUT_ZONE:
        x, system = x - zone * 1e6, _WITHOUT_ZONE[zone]
    if crs in _WITH_ZONE and system == _WITHOUT_ZONE[_WITH_ZONE[crs]]:
        x, system = x + _WITH_ZONE[crs] * 1e6, crs
    return Raster(tile.values, (x, y), tile.step, system)
