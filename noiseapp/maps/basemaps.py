"""Pictures from the base-map services that the settings name.

The server fetches them, so that the browser talks to nobody else and reports get the same picture.
"""

import io
import logging
import time
import urllib.request
from collections.abc import Sequence
from dataclasses import dataclass
from http.client import HTTPException
from typing import Any
from urllib.parse import urlencode

import numpy as np
from django.conf import settings
from django.utils import timezone
from PIL import Image

from calc.basics.errors import InputError
from calc.geometry.transform import system, transform_points
from calc.version import __version__

logger = logging.getLogger(__name__)

MAX_SIDE = 3000
"""Pixels. A larger picture is fetched at this size."""
TIMEOUT_SECONDS = 5
PAUSE_SECONDS = 60
"""How long an unreachable service is left alone, so that nobody waits for it twice."""
_MAX_SECONDS = 20
_MAX_BYTES = 32 * 2**20
_unreachable_until: dict[str, float] = {}


@dataclass(frozen=True)
class BaseMap:
    key: str
    name: str
    url: str
    layers: str
    systems: Sequence[str]
    attribution: str


@dataclass(frozen=True)
class BaseMapPicture:
    image: bytes
    """A JPEG that covers exactly the bounds asked for."""
    attribution: str


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """Only the configured address is ever called."""

    def redirect_request(self, *args: Any, **options: Any) -> None:
        return None


def base_maps() -> list[BaseMap]:
    year = str(timezone.localdate().year)
    return [
        BaseMap(key, **{**service, "attribution": str(service["attribution"]).replace("{year}", year)})
        for key, service in settings.BASE_MAPS.items()
    ]


def base_map_picture(
    crs: str | None, bounds: Sequence[float], size: tuple[int, int], key: str | None = None
) -> BaseMapPicture | None:
    """From the service `key`, by default the first. None if there is none, or it gives no picture."""
    service = next((service for service in base_maps() if key in (None, service.key)), None)
    if crs is None or service is None or time.monotonic() < _unreachable_until.get(service.url, 0):
        return None
    shrink = min(1, MAX_SIDE / max(size))
    width, height = (max(1, round(side * shrink)) for side in size)
    try:
        picture = _picture(service, crs.upper(), bounds, (width, height))
    except (OSError, HTTPException, ValueError, InputError, Image.DecompressionBombError) as error:
        logger.info("no base map", extra={"service": service.key, "cause": type(error).__name__})
        return None
    content = io.BytesIO()
    picture.save(content, "JPEG", quality=88, subsampling=0)
    return BaseMapPicture(content.getvalue(), service.attribution)


def _picture(service: BaseMap, crs: str, bounds: Sequence[float], size: tuple[int, int]) -> Image.Image:
    if crs in service.systems:
        return _get_map(service, crs, bounds, size)
    west, south, east, north = bounds
    offered = service.systems[0]
    corners = transform_points([(west, north), (west, south), (east, south), (east, north)], crs, offered).xy
    low, high = corners.min(axis=0), corners.max(axis=0)
    fetched = _get_map(service, offered, [*low, *high], size)
    pixels = np.abs((corners - (low[0], high[1])) / (high - low)) * size
    return fetched.transform(size, Image.Transform.QUAD, pixels.ravel().tolist(), Image.Resampling.BICUBIC)


def _get_map(service: BaseMap, crs: str, bounds: Sequence[float], size: tuple[int, int]) -> Image.Image:
    west, south, east, north = bounds
    # WMS 1.3.0 follows the system's own axis order, which in Gauß-Krüger is north first.
    box = (south, west, north, east) if system(crs).axis_info[0].direction == "north" else bounds
    query = {
        "SERVICE": "WMS",
        "VERSION": "1.3.0",
        "REQUEST": "GetMap",
        "LAYERS": service.layers,
        "STYLES": "",
        "CRS": crs,
        "BBOX": ",".join(f"{value:.12g}" for value in box),
        "WIDTH": size[0],
        "HEIGHT": size[1],
        "FORMAT": "image/png",
    }
    address = service.url.rstrip("?&")
    content = _download(service, address + ("&" if "?" in address else "?") + urlencode(query))
    with Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as image:
        if image.size != size:
            raise ValueError("the picture has another size")
        return Image.alpha_composite(Image.new("RGBA", size, "white"), image.convert("RGBA")).convert("RGB")


def _download(service: BaseMap, url: str) -> bytes:
    request = urllib.request.Request(url, headers={"User-Agent": f"noiseapp/{__version__}"})
    deadline, content = time.monotonic() + _MAX_SECONDS, bytearray()
    try:
        with urllib.request.build_opener(_NoRedirects).open(request, timeout=TIMEOUT_SECONDS) as response:
            while chunk := response.read1(2**16):
                content += chunk
                if len(content) > _MAX_BYTES or time.monotonic() > deadline:
                    raise TimeoutError
    except OSError as error:
        # A refusal of this one request says nothing about the next.
        if not 400 <= getattr(error, "code", 0) < 429:
            _unreachable_until[service.url] = time.monotonic() + PAUSE_SECONDS
        raise
    return bytes(content)
