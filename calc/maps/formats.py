"""A map as the files that a GIS reads."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import IO, Any

import numpy as np

from calc.basics.levels import Array
from calc.geometry.crs import projected_crs
from calc.geometry.transform import WGS84, transform_points
from calc.maps.compute import NoiseGrid
from calc.maps.contours import isophones
from calc.maps.impact import ImpactArea

NO_DATA = -9999
_ROWS_AT_ONCE = 64


def write_geotiff(noise: NoiseGrid, file: IO[bytes]) -> None:
    import rasterio

    grid = noise.grid
    transform = rasterio.Affine(grid.spacing, 0, grid.west, 0, -grid.spacing, grid.bounds[3])
    layout = {"width": grid.columns, "height": grid.rows, "count": 1, "dtype": "float32", "nodata": NO_DATA}
    # Written by Python, so that a full disk is an OSError and not only a line in GDAL's log.
    with rasterio.MemoryFile() as memory:
        with memory.open("GTiff", crs=noise.crs, transform=transform, **layout) as image:
            levels = noise.levels[None, ::-1]
            image.write(np.where(np.isnan(levels), np.float32(NO_DATA), levels))
            image.units = ("dB(A)",)
            image.update_tags(**asdict(noise.quantity))
        file.write(memory.getbuffer())


def write_ascii_grid(noise: NoiseGrid, file: IO[bytes]) -> None:
    """Levels to 0.01 dB. Each value that occurs is formatted once, which is many times faster."""
    grid = noise.grid
    header = {"ncols": grid.columns, "nrows": grid.rows, "xllcorner": grid.west, "yllcorner": grid.south}
    header |= {"cellsize": grid.spacing, "NODATA_value": NO_DATA}
    lowest, highest = (round(float(extreme(noise.levels)) * 100) for extreme in (np.nanmin, np.nanmax))
    texts = [str(NO_DATA), *(f"{hundredths / 100:.2f}" for hundredths in range(lowest - 1, highest + 2))]
    width = max(map(len, texts))
    words = np.array([f"{text:>{width}} " for text in texts], dtype="S")
    file.write("".join(f"{key} {value:.15g}\n" for key, value in header.items()).encode())
    for first in range(0, grid.rows, _ROWS_AT_ONCE):
        rows = noise.levels[::-1][first : first + _ROWS_AT_ONCE]
        characters = words.take(np.fmax(np.rint(rows * 100) - (lowest - 2), 0).astype(np.intp)).view(np.uint8)
        characters[:, -1] = ord("\n")
        file.write(characters.tobytes())


RASTER_WRITERS = {"tif": write_geotiff, "asc": write_ascii_grid}


def projection_file(crs: str) -> str:
    """The content of the .prj beside an ESRI ASCII grid."""
    return projected_crs(crs).to_wkt("WKT1_ESRI")


def isophone_features(noise: NoiseGrid, levels: Iterable[float] | None = None) -> list[dict[str, Any]]:
    return [
        _feature("MultiLineString", isophone.lines, level=isophone.level, **asdict(noise.quantity))
        for isophone in isophones(noise, levels)
    ]


def impact_features(areas: Sequence[ImpactArea]) -> list[dict[str, Any]]:
    return [
        _feature(
            "MultiPolygon",
            area.polygons,
            level=area.rule.level,
            limit=area.rule.limit,
            areas=", ".join(area.rule.areas),
            complete=area.is_complete,
            **asdict(area.rule.quantity),
        )
        for area in areas
        if area.polygons
    ]


def _feature(kind: str, coordinates: Sequence[Any], **properties: Any) -> dict[str, Any]:
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": kind, "coordinates": coordinates},
    }


def geojson(features: Sequence[dict[str, Any]], crs: str | None, *, keep_crs: bool = False) -> str:
    """In WGS84, as RFC 7946 demands, unless the project has no CRS or is to keep it."""
    collection: dict[str, Any] = {"type": "FeatureCollection"}
    if crs and keep_crs:
        collection["crs"] = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{crs[5:]}"}}

    def positions(line: Array) -> Any:
        if crs is None or keep_crs:
            return line.round(2).tolist()
        return transform_points(line, crs, WGS84).xy.round(7).tolist()

    return json.dumps({**collection, "features": features}, default=positions, separators=(",", ":")) + "\n"
