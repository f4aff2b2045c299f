"""Coordinate reference systems: which can be used, what fits into one, and its scale."""

import math
import re
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS, Proj
from pyproj.exceptions import CRSError

from calc.basics.errors import InputError, Problem
from calc.basics.levels import Array

GERMAN_SYSTEMS = {
    "EPSG:25832": "ETRS89 / UTM Zone 32N",
    "EPSG:25833": "ETRS89 / UTM Zone 33N",
    "EPSG:31466": "DHDN / Gauß-Krüger Zone 2",
    "EPSG:31467": "DHDN / Gauß-Krüger Zone 3",
    "EPSG:31468": "DHDN / Gauß-Krüger Zone 4",
    "EPSG:31469": "DHDN / Gauß-Krüger Zone 5",
    "EPSG:4647": "ETRS89 / UTM Zone 32N mit Zonenkennzahl",
    "EPSG:5650": "ETRS89 / UTM Zone 33N mit Zonenkennzahl",
}
GERMANY = (5.5, 47.0, 15.5, 56.0)
"""West, south, east and north, in degrees."""

# Länder keep one zone well beyond its strip: zone 32 reaches Görlitz, 3° past its edge.
_LONGITUDE_MARGIN = 4.0
_LATITUDE_MARGIN = 1.5
_ADVICE = "Verwenden Sie ein projiziertes System in Metern, etwa EPSG:25832 oder EPSG:25833."


@lru_cache(maxsize=64)
def projected_crs(code: str) -> CRS:
    """The system that `code` names, or InputError if distances cannot be measured in it."""

    def refuse(cause: str) -> InputError:
        return InputError(Problem(f"Das Koordinatensystem (crs) „{code}“ {cause}. {_ADVICE}", field="crs"))

    if not re.fullmatch(r"EPSG:[0-9]{4,6}", code, re.IGNORECASE):
        raise refuse("ist kein EPSG-Code")
    try:
        crs = CRS.from_epsg(int(code[5:]))
    except CRSError:
        raise refuse("ist unbekannt") from None
    crs = crs.sub_crs_list[0] if crs.is_compound else crs
    if crs.is_geographic:
        raise refuse("gibt Koordinaten in Grad an, nicht in Metern")
    if not crs.is_projected or crs.coordinate_operation is None:
        raise refuse("ist keine Kartenprojektion")
    method = crs.coordinate_operation.method_name
    if "Mercator" in method and not re.search("Transverse|Oblique", method):
        raise refuse("ist eine Mercator-Projektion wie Web Mercator, die Abstände stark verzerrt")
    if any(axis.unit_name != "metre" for axis in crs.axis_info):
        raise refuse("misst nicht in Metern")
    try:
        Proj(crs)
    except CRSError:
        raise refuse("wird nicht unterstützt") from None
    return crs


@lru_cache(maxsize=64)
def _projection(code: str) -> Proj:
    return Proj(projected_crs(code))


def crs_name(code: str | None) -> str:
    if code is None:
        return "lokales System in Metern"
    return f"{GERMAN_SYSTEMS.get(code.upper()) or projected_crs(code).name} ({code.upper()})"


def fits(code: str, xy: Array, within: tuple[float, float, float, float] | None = None) -> NDArray[np.bool_]:
    """Which points `xy` (n, 2) lie where the system is used, and inside the box `within` if given."""
    projection = _projection(code)
    longitude, latitude = projection(xy[:, 0].tolist(), xy[:, 1].tolist(), inverse=True)
    # Far outside its zone a projection wraps around, which the way back reveals.
    back = np.column_stack(projection(longitude, latitude))
    degrees = np.column_stack([longitude, latitude])
    inside = np.all(np.abs(back - xy) < 1, axis=1)
    area = projected_crs(code).area_of_use
    if area is not None and area.west < area.east:
        margin = np.array([_LONGITUDE_MARGIN, _LATITUDE_MARGIN])
        inside &= np.all(
            (degrees >= area.bounds[:2] - margin) & (degrees <= area.bounds[2:] + margin), axis=1
        )
    if within is not None:
        inside &= np.all((degrees >= within[:2]) & (degrees <= within[2:]), axis=1)
    return inside


def likely_systems(x: float, y: float) -> list[str]:
    """The usual German systems in which this point lies in Germany."""
    return [
        code for code in GERMAN_SYSTEMS if _in_zone(code, x) and fits(code, np.array([[x, y]]), GERMANY)[0]
    ]


def _in_zone(code: str, easting: float) -> bool:
    return abs(easting - _projection(code).crs.to_cf()["false_easting"]) < 500_000


def looks_like_degrees(x: float, y: float) -> bool:
    west, south, east, north = GERMANY
    return (west <= x <= east and south <= y <= north) or (west <= y <= east and south <= x <= north)


def scale_factor(code: str | None, x: float, y: float) -> float:
    """Grid distance over ground distance at a point."""
    if code is None:
        return 1.0
    projection = _projection(code)
    factors = projection.get_factors(*projection(x, y, inverse=True))
    # 0.2 % in distance is 0.02 dB: beyond that, one factor for all directions would show in the result.
    if not abs(factors.tissot_semimajor / factors.tissot_semiminor - 1) < 0.002:
        message = f"Das Koordinatensystem (crs) „{code}“ verzerrt Abstände hier je nach Richtung. {_ADVICE}"
        raise InputError(Problem(message, field="crs"))
    return math.sqrt(factors.areal_scale)
