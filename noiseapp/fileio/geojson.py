"""GeoJSON: in degrees as RFC 7946 has it, or with the older `crs` member that GIS programs still write."""

import re
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from calc.basics.errors import InputError
from calc.basics.json_text import read_json
from calc.geometry.transform import WGS84
from noiseapp.fileio.features import Feature, Layer
from noiseapp.fileio.text import quoted

_MALFORMED = (ShapelyError, ValueError, TypeError, KeyError, IndexError, AttributeError, OverflowError)


def read_geojson(text: str) -> Layer:
    data = read_json(text)
    if isinstance(data, dict) and data.get("format") == "noiseapp-project":
        raise InputError("Das ist eine Projektdatei. Sie wird als ganzes Projekt geöffnet, nicht eingelesen.")
    if not isinstance(data, dict) or data.get("type") not in ("FeatureCollection", "Feature"):
        raise InputError("Das ist kein GeoJSON: Erwartet wird eine „FeatureCollection“.")
    items = data.get("features") if data["type"] == "FeatureCollection" else [data]
    if not isinstance(items, list):
        raise InputError("Im GeoJSON fehlt die Liste „features“.")
    features = [_feature(number, item) for number, item in enumerate(items, start=1)]
    return Layer("", _declared(data["crs"]) if "crs" in data else _implied(features), features)


def _feature(number: int, item: Any) -> Feature:
    attributes = {}
    try:
        attributes.update({"fid": item["id"]} if "id" in item else {})
        attributes.update((item.get("properties") or {}).items())
        with np.errstate(all="ignore"):
            geometry = shape(item["geometry"]) if item.get("geometry") else None
    except _MALFORMED:
        return Feature(number, None, attributes, is_damaged=True)
    if isinstance(attributes.get("fid"), str) and not {"id", "name"} & {name.lower() for name in attributes}:
        attributes["Nr."] = attributes.pop("fid")
    return Feature(number, geometry, attributes)


def _declared(member: Any) -> str | None:
    if member is None:
        return None
    text = str(member.get("properties") if isinstance(member, dict) else member)
    if re.search("CRS:?84", text):
        return WGS84
    if match := re.search(r"(?:EPSG|code)\D+(?:\d+(?:\.\d+)*[:/])?(\d{4,6})\b", text, re.IGNORECASE):
        return f"EPSG:{match[1]}"
    raise InputError(f"Das Koordinatensystem {quoted(text)} ist unbekannt.")


def _implied(features: list[Feature]) -> str | None:
    """Many programs leave the member out although they write metres."""
    xy = shapely.get_coordinates([feature.geometry for feature in features])
    in_degrees = len(xy) and (np.abs(xy) <= (180, 90)).all() and xy.max(axis=1).min() > 35
    return WGS84 if in_degrees and np.ptp(xy, axis=0).max() < 12 and (xy % 0.5).any() else None
