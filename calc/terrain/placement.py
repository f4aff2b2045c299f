"""Which coordinate system a tile or a plan is in."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np

from calc.basics.errors import InputError
from calc.geometry.crs import GERMAN_SYSTEMS, likely_systems, looks_like_degrees
from calc.geometry.transform import WGS84, system, transform_points
from calc.terrain.raster import Flaw, Raster

Point = tuple[float, float]
_WITH_ZONE = {32: "EPSG:4647", 33: "EPSG:5650"}
_NEAR = 100_000.0
"""Well under the 400 km by which the same figures lie apart in two UTM zones."""


@lru_cache(maxsize=32)
def declared_system(wkt: str) -> str | None:
    """The horizontal system of a WKT text, as an EPSG code where it has one; None for a local system."""
    if wkt.lstrip().upper().startswith(("LOCAL_CS", "ENGCRS")):
        return None
    crs = system(wkt)
    code = crs.to_epsg(min_confidence=50)
    return crs.to_wkt() if code is None else f"EPSG:{code}"


def system_of(point: Point, declared: str | None, crs: str, near: Point | None) -> str | None:
    """The system of a file that holds `point` and may declare one, for a project in `crs`.

    Without a declaration it is the system in which the point lies at the site, `near`, if there is one.
    """
    known = declared and declared_system(declared)
    zone = int(point[0] // 1e6)
    if zone in _WITH_ZONE and (known is None or known in GERMAN_SYSTEMS):
        return _WITH_ZONE[zone]
    if known:
        return known
    candidates = [WGS84] if looks_like_degrees(*point) and point[0] < point[1] else likely_systems(*point)
    if near is None:
        return crs if crs in candidates else candidates[0] if len(candidates) == 1 else None
    for candidate in (crs, *candidates):
        with suppress(InputError):
            if math.dist(transform_points(point, candidate, crs).xy[0], near) < _NEAR:
                return candidate
    return None


def placed(tile: Raster, crs: str | None, near: Point | None) -> Raster:
    """`tile` with its system settled, east first, and in `crs` if that differs only by the zone's prefix."""
    if crs is None:
        return replace(tile, crs=None)
    found = system_of(tile.origin, tile.crs, crs, near)
    if found is None and (found := system_of(tile.origin[::-1], None, crs, near)):
        tile = Raster(np.ascontiguousarray(tile.values.T), tile.origin[::-1], tile.step[::-1])
    for zone, prefixed in _WITH_ZONE.items():
        if {found, crs} == {prefixed, f"EPSG:258{zone}"}:
            (x, y), shift = tile.origin, zone * (1e6 if crs == prefixed else -1e6)
            flaws = tile.flaws and tuple(
                Flaw(flaw.message, tuple((w + shift, s, e + shift, n) for w, s, e, n in flaw.boxes))
                for flaw in tile.flaws
            )
            return replace(tile, origin=(x + shift, y), crs=crs, flaws=flaws)
    return replace(tile, crs=found or crs)
