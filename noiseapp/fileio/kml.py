"""KML placemarks, a layer for each folder. Links to other files are not followed."""

import html
import re
from typing import Any
from xml.etree.ElementTree import Element

import shapely
from shapely.geometry.base import BaseGeometry

from calc.geometry.transform import WGS84
from noiseapp.fileio.features import Feature, Layer
from noiseapp.fileio.table import FOLDER_SEPARATOR
from noiseapp.fileio.text import tidy
from noiseapp.fileio.xml_stream import walk


def read_kml(content: bytes) -> list[Layer]:
    folders: dict[str, list[Feature]] = {}
    for number, (placemark, ancestors) in enumerate(walk(content, ("Placemark",)), start=1):
        names = (tidy(each.findtext("name") or "") for each in ancestors if each.tag == "Folder")
        try:
            feature = Feature(number, _geometry(placemark), _attributes(placemark))
        except (ValueError, shapely.errors.ShapelyError):
            feature = Feature(number, None, _attributes(placemark), is_damaged=True)
        folders.setdefault(FOLDER_SEPARATOR.join(filter(None, names)), []).append(feature)
    return [Layer(name, WGS84, features) for name, features in folders.items()]


def _geometry(placemark: Element) -> BaseGeometry | None:
    # In every other mode the third coordinate is ignored, or says nothing about the ground.
    size = 3 if (placemark.findtext(".//altitudeMode") or "").strip() == "absolute" else 2

    def points(element: Element) -> list[list[float]]:
        text = re.sub(r"\s*,\s*", ",", element.findtext(".//coordinates") or "")
        found = [[float(part) for part in point.split(",")] for point in text.split()]
        if any(len(point) not in (2, 3) for point in found):
            raise ValueError(text)
        return [point[:size] for point in found]

    parts = [
        *(shapely.MultiPoint(points(point)) for point in placemark.iter("Point")),
        *(shapely.LineString(points(line)) for line in placemark.iter("LineString")),
        *(
            shapely.Polygon(points(outer), [points(inner) for inner in polygon.iter("innerBoundaryIs")])
            for polygon in placemark.iter("Polygon")
            for outer in polygon.iter("outerBoundaryIs")
        ),
    ]
    return shapely.GeometryCollection(list(shapely.get_parts(parts))) if parts else None


def _attributes(placemark: Element) -> dict[str, Any]:
    attributes: dict[str, Any] = {"Name": placemark.findtext("name")}
    attributes |= _described((placemark.findtext("description") or "")[:20_000])
    attributes |= {data.get("name", ""): data.findtext("value") for data in placemark.iter("Data")}
    return attributes | {data.get("name", ""): data.text for data in placemark.iter("SimpleData")}


def _described(description: str) -> dict[str, str]:
    """Lines such as "Nabenhöhe: 160", or the rows of the HTML table that GIS programs write."""
    text = re.sub(r"(?i)</t[dh]>\s*<td[^<>]*>", ": ", description)
    text = html.unescape(re.sub("<[^<>]*>", "", re.sub(r"(?i)<(br|/tr|/p|/li)[^<>]*>", "\n", text)))
    pairs = re.findall(r"^([^:=\n]{1,60})[:=]+ ?([^\n]*)$", text, re.MULTILINE)
    return {name.strip(): value for name, value in pairs} or {"Beschreibung": text[:300]}
