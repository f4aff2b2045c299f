"""A site plan: a GeoTIFF, a picture with its world file, or a scan or PDF that is placed by hand."""

import io
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

import numpy as np
from PIL import Image, ImageOps

from calc.basics.errors import InputError
from calc.basics.german import number
from calc.basics.levels import Array
from calc.geometry.transform import transform_points
from calc.terrain.files import TIFF_MARKS
from calc.terrain.geotiff import open_geotiff, read_world_file
from calc.terrain.placement import Point, system_of
from calc.terrain.text_grids import decode

MAX_PLAN_BYTES = 200 * 2**20
MAX_PLAN_PIXELS = 150_000_000
SHOWN_SIDE = 8000
"""Pixels; a larger plan is scaled down to what browsers draw smoothly."""
_WORLD_SUFFIXES = (".tfw", ".tifw", ".pgw", ".pngw", ".jgw", ".jpgw", ".jpw", ".wld")
_PDF_SIDE = 5000
_FAR = 50_000.0
_MOST_SKEW = 1.0
"""Metres, or a pixel if that is more, by which a flat picture may miss its corners."""


@dataclass(frozen=True)
class PlanPicture:
    name: str
    webp: bytes
    corners: Array
    """Top left, top right and bottom left, in the project's coordinates."""
    is_placed: bool = True


def read_plan(
    files: Mapping[str, bytes], crs: str | None, near: Point | None, view: Sequence[float] | None = None
) -> PlanPicture:
    """From one picture and its side files, by name. `near` is a point of the site.

    A plan without a georeference is laid into the bounds `view`, to be placed later.
    """
    sides = {PurePosixPath(name).suffix.lower(): content for name, content in files.items()}
    pictures = [name for name in files if not name.lower().endswith((*_WORLD_SUFFIXES, ".prj", ".xml"))]
    if len(pictures) != 1:
        raise InputError(
            "Wählen Sie genau ein Bild (PDF, TIFF, PNG oder JPEG) und, falls vorhanden, seine World-Datei."
        )
    name = pictures[0]
    try:
        read = _read_tiff if files[name].startswith(TIFF_MARKS) else _read_picture
        if b"%PDF-" in files[name][:1024]:
            read = _read_pdf
        image, (width, height), transform, declared = read(files[name])
        if transform is None:
            world = next((sides[suffix] for suffix in _WORLD_SUFFIXES if suffix in sides), None)
            if world is None and view is not None:
                upright = ImageOps.exif_transpose(image)
                return PlanPicture(name, _webp(upright), _fitted(upright.size, view), is_placed=False)
            if world is None:
                raise InputError("Die Georeferenz fehlt. Wählen Sie auch die World-Datei (.tfw, .pgw, .jgw).")
            transform = read_world_file(world)
        pixels = np.array([(0, 0, 1), (width, 0, 1), (0, height, 1), (width, height, 1)])
        corners = pixels @ np.reshape(transform[:6], (2, 3)).T
        declared = declared or (decode(sides[".prj"]) if ".prj" in sides else None)
        corners = _at_the_site(corners, declared, crs, near, width)
    except InputError as error:
        raise InputError(f"Plan „{name}“: {error}") from None
    return PlanPicture(name, _webp(image), corners)


def _webp(image: Image.Image) -> bytes:
    content = io.BytesIO()
    image.save(content, "WEBP", quality=90, method=0)
    return content.getvalue()


def _fitted(size: tuple[int, int], view: Sequence[float]) -> Array:
    west, south, east, north = view
    half = np.array(size) * 0.45 * min((east - west) / size[0], (north - south) / size[1])
    return np.array([(west + east) / 2, (south + north) / 2]) + half * [(-1, 1), (1, 1), (-1, -1)]


def _read_pdf(content: bytes) -> tuple[Image.Image, tuple[int, int], Any, str | None]:
    """Its first page."""
    from pypdfium2 import PdfiumError

    from reports.rasters import pdf_page_picture

    try:
        image = pdf_page_picture(content, 0, _PDF_SIDE).convert("RGBA")
    except (PdfiumError, ValueError):
        raise InputError("Das PDF ist beschädigt oder durch ein Kennwort geschützt.") from None
    return image, image.size, None, None


def _at_the_site(
    corners: Array, declared: str | None, crs: str | None, near: Point | None, width: int
) -> Array:
    if not (np.abs(corners) < 1e8).all():
        raise InputError("Die Georeferenz enthält unmögliche Koordinaten.")
    if crs is not None:
        x, y = corners.mean(axis=0).tolist()
        corners = transform_points(corners, system_of((x, y), declared, crs.upper(), near) or crs, crs).xy
    if (
        near is not None
        and np.abs(np.clip(near, corners.min(axis=0), corners.max(axis=0)) - near).max() > _FAR
    ):
        plan, site = (" / ".join(number(value, 0) for value in point) for point in (corners[0], near))
        raise InputError(f"Er liegt bei {plan}, das Projekt aber bei {site}. Stimmt das Koordinatensystem?")
    # Another projection bends the picture. The nearest parallelogram misses each corner by this much.
    skew = (corners[0] + corners[3] - corners[1] - corners[2]) / 4
    if np.hypot(*skew) > max(_MOST_SKEW, np.hypot(*(corners[1] - corners[0])) / width):
        raise InputError("Er wäre verzerrt. Exportieren Sie ihn im Koordinatensystem des Projekts.")
    return corners[:3] + np.outer([-1, 1, 1], skew)


def _shown_size(width: int, height: int) -> tuple[int, int]:
    if width * height > MAX_PLAN_PIXELS:
        raise _too_large()
    shrink = min(1, SHOWN_SIDE / max(width, height))
    return max(1, round(width * shrink)), max(1, round(height * shrink))


def _too_large() -> InputError:
    return InputError(f"Das Bild hat mehr als {MAX_PLAN_PIXELS // 10**6} Millionen Bildpunkte.")


def _read_picture(content: bytes) -> tuple[Image.Image, tuple[int, int], Any, str | None]:
    try:
        with (
            warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning),
            Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as image,
        ):
            size = _shown_size(*image.size)
            return image.convert("RGBA").resize(size), image.size, None, None
    except Image.DecompressionBombError:
        raise _too_large() from None
    except (OSError, ValueError, SyntaxError):
        raise InputError("Das ist kein lesbares Bild im Format PDF, TIFF, PNG oder JPEG.") from None


def _read_tiff(content: bytes) -> tuple[Image.Image, tuple[int, int], Any, str | None]:
    from rasterio.enums import ColorInterp, Resampling

    with open_geotiff(content) as dataset:
        _shown_size(*dataset.block_shapes[0])
        shape = _shown_size(dataset.width, dataset.height)[::-1]
        if dataset.dtypes[0] != "uint8":
            raise InputError(
                "Das TIFF ist kein Bild mit 8 Bit je Farbe. Höhen gehören auf die Seite Gelände."
            )
        if dataset.colorinterp[0] == ColorInterp.palette:
            colours = dataset.colormap(1)
            palette = np.array([colours.get(index, (0, 0, 0))[:3] for index in range(256)], dtype=np.uint8)
            pixels = palette[dataset.read(1, out_shape=shape)]
        else:
            bands = [1, 2, 3] if dataset.count >= 3 else [1, 1, 1]
            pixels = np.dstack(
                [dataset.read(band, out_shape=shape, resampling=Resampling.average) for band in bands]
            )
        image = Image.fromarray(np.dstack([pixels, dataset.read_masks(1, out_shape=shape)]))
        transform = None if dataset.transform.is_identity else dataset.transform
        return (
            image,
            (dataset.width, dataset.height),
            transform,
            dataset.crs.to_wkt() if dataset.crs else None,
        )
