"""GeoTIFF and world files. GDAL only ever sees bytes in memory, and only through its GTiff driver."""

import json
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import numpy as np
from pydantic import Field, FiniteFloat, TypeAdapter, ValidationError
from rasterio import Affine, Env, MemoryFile
from rasterio._err import CPLE_BaseError
from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError

from calc.basics.errors import InputError
from calc.terrain.flaws import MOST_FLAWS
from calc.terrain.raster import Box, Flaw, Raster, as_heights, require_size
from calc.terrain.text_grids import decode

_FLAWS_TAG = "NOISEAPP_FLAWS"
"""Merging hides what was wrong with the tiles, so the merged file says it."""
_Side = Annotated[FiniteFloat, Field(ge=-1e8, le=1e8)]
_Boxes = Annotated[tuple[tuple[_Side, _Side, _Side, _Side], ...], Field(min_length=1, max_length=20_000)]
_STORED_FLAWS: TypeAdapter[list[tuple[str, tuple[Box, ...]]]] = TypeAdapter(
    Annotated[
        list[tuple[Annotated[str, Field(pattern=r"^[^\x00]{1,1000}$")], _Boxes]], Field(max_length=MOST_FLAWS)
    ]
)


@contextmanager
def open_geotiff(content: bytes) -> Iterator[Any]:
    try:
        with (
            warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning),
            Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", GDAL_PAM_ENABLED="NO", GDAL_CACHEMAX=64),
            MemoryFile(content) as file,
            file.open(driver="GTiff") as dataset,
        ):
            yield dataset
    except (RasterioError, CPLE_BaseError, CRSError, UnicodeDecodeError):
        raise InputError("Das GeoTIFF ist beschädigt oder unvollständig.") from None


def read_world_file(content: bytes) -> Affine:
    """From pixel corners to map coordinates. The file itself names the centre of the first pixel."""
    try:
        a, d, b, e, x, y = (float(word.replace(",", ".")) for word in decode(content).split())
    except ValueError:
        raise InputError("Die World-Datei muss sechs Zahlen enthalten, eine in jeder Zeile.") from None
    transform = Affine(a, b, x - (a + b) / 2, d, e, y - (d + e) / 2)
    if transform.is_degenerate or not np.isfinite(transform[:6]).all():
        raise InputError("Die World-Datei nennt keine brauchbare Pixelgröße.")
    return transform


def read_geotiff(content: bytes, world_file: bytes | None) -> Raster:
    with open_geotiff(content) as dataset:
        if dataset.count >= 3 or dataset.dtypes[0] == "uint8" or "complex" in dataset.dtypes[0]:
            raise InputError("Das GeoTIFF ist ein Bild (etwa eine Schummerung) und enthält keine Höhen.")
        require_size(max(dataset.width * dataset.height, int(np.prod(dataset.block_shapes[0]))))
        transform = dataset.transform
        if transform.is_identity:
            if world_file is None:
                raise InputError("Dem TIFF fehlt die Georeferenz. Legen Sie seine World-Datei (.tfw) bei.")
            transform = read_world_file(world_file)
        if transform.b or transform.d or transform.a <= 0 or not transform.e:
            raise InputError("Das Raster ist gedreht. Exportieren Sie es nach Norden ausgerichtet.")
        values = dataset.read(1, masked=True, out_dtype="float32").filled(np.nan)
        values *= dataset.scales[0]
        values += dataset.offsets[0]
        crs = dataset.crs.to_wkt() if dataset.crs else None
        flaws = _stored_flaws(dataset.tags().get(_FLAWS_TAG, ""))
    southern_row = len(values) - 0.5 if transform.e < 0 else 0.5
    heights = as_heights(values[::-1] if transform.e < 0 else values)
    origin = transform.c + transform.a / 2, transform.f + transform.e * southern_row
    return Raster(heights, origin, (transform.a, abs(transform.e)), crs, flaws)


def _stored_flaws(tag: str) -> tuple[Flaw, ...] | None:
    try:
        return tuple(Flaw(*entry) for entry in _STORED_FLAWS.validate_json(tag)) or None
    except ValidationError:
        return None


def north_up_transform(raster: Raster) -> Affine:
    west, _, _, north = raster.bounds
    return Affine(raster.step[0], 0, west, 0, -raster.step[1], north)


def geotiff_bytes(raster: Raster) -> bytes:
    rows, columns = raster.values.shape
    layout = {"width": columns, "height": rows, "count": 1, "dtype": "float32", "nodata": np.nan}
    packing = {"tiled": True, "compress": "deflate", "predictor": 3, "zlevel": 1}
    with MemoryFile() as file:
        with file.open(
            "GTiff", crs=raster.crs, transform=north_up_transform(raster), **layout, **packing
        ) as out:
            out.write(raster.values[::-1], 1)
            if raster.flaws:
                out.update_tags(
                    **{_FLAWS_TAG: json.dumps([(flaw.message, flaw.boxes) for flaw in raster.flaws])}
                )
        return bytes(file.read())
