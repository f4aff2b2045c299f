"""Pictures from the base-map services that the settings name.

The server fetches them, so that the browser talks to nobody else and reports get the same picture.
"""

import base64
import io
import logging
import time
import urllib.request
from collections.abc import Sequence
from dataclasses import dataclass
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import unquote, urlencode, urlsplit

import numpy as np
from django.conf import settings
from django.utils import timezone
from PIL import Image

from calc.basics.errors import InputError
from calc.geometry.transform import system, transform_points
from calc.version import __version__
from noiseapp.accounts.consent import may_fetch_base_maps

logger = logging.getLogger(__name__)

MAX_SIDE = 3000
"""Pixels. A larger picture is fetched at this size."""
TIMEOUT_SECONDS = 5
REPORT_TIMEOUT_SECONDS = 30
"""A job can wait longer than somebody who pans a map."""
PAUSE_SECONDS = 60
"""How long an unreachable service is left alone, so that nobody waits for it twice."""
_TIMEOUTS_FOR_A_DOWNLOAD = 4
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


class NoPicture(Exception):
    """Its text is a German sentence on why the service gave none."""


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """Only the configured address is ever called."""

    def redirect_request(self, *args: Any, **options: Any) -> None:
        return None


def base_maps() -> list[BaseMap]:
    """Those on offer: none without consent."""
    if not may_fetch_base_maps():
        return []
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
    try:
        return fetch_picture(service, crs, bounds, size, TIMEOUT_SECONDS)
    except NoPicture:
        return None


def fetch_picture(
    service: BaseMap, crs: str, bounds: Sequence[float], size: tuple[int, int], timeout: float
) -> BaseMapPicture:
    """Asks even a service that has just failed. Logs the cause and raises NoPicture if it gives none."""
    shrink = min(1, MAX_SIDE / max(size))
    width, height = (max(1, round(side * shrink)) for side in size)
    try:
        picture = _picture(service, crs.upper(), bounds, (width, height), timeout)
    except (OSError, HTTPException, ValueError, InputError, Image.DecompressionBombError) as error:
        logger.warning(
            "no base map", extra={"service": service.key, "cause": f"{type(error).__name__}: {error}"}
        )
        raise NoPicture(_explained(error)) from None
    content = io.BytesIO()
    picture.save(content, "JPEG", quality=88, subsampling=0)
    return BaseMapPicture(content.getvalue(), service.attribution)


def _explained(error: Exception) -> str:
    if isinstance(error, HTTPError):
        return f"Der Kartendienst hat die Anfrage abgelehnt (HTTP {error.code})."
    if isinstance(getattr(error, "reason", error), TimeoutError):
        return "Der Kartendienst hat nicht rechtzeitig geantwortet."
    if isinstance(error, OSError | HTTPException) and not isinstance(error, Image.UnidentifiedImageError):
        return "Der Kartendienst ist nicht erreichbar."
    return "Der Kartendienst hat kein brauchbares Bild geliefert."


def _picture(
    service: BaseMap, crs: str, bounds: Sequence[float], size: tuple[int, int], timeout: float
) -> Image.Image:
    if crs in service.systems:
        return _get_map(service, crs, bounds, size, timeout)
    west, south, east, north = bounds
    offered = service.systems[0]
    corners = transform_points([(west, north), (west, south), (east, south), (east, north)], crs, offered).xy
    low, high = corners.min(axis=0), corners.max(axis=0)
    fetched = _get_map(service, offered, [*low, *high], size, timeout)
    pixels = np.abs((corners - (low[0], high[1])) / (high - low)) * size
    return fetched.transform(size, Image.Transform.QUAD, pixels.ravel().tolist(), Image.Resampling.BICUBIC)


def _get_map(
    service: BaseMap, crs: str, bounds: Sequence[float], size: tuple[int, int], timeout: float
) -> Image.Image:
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
    content = _download(service, address + ("&" if "?" in address else "?") + urlencode(query), timeout)
    with Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as image:
        if image.size != size:
            raise ValueError("the picture has another size")
        return Image.alpha_composite(Image.new("RGBA", size, "white"), image.convert("RGBA")).convert("RGB")


def _request(url: str) -> urllib.request.Request:
    headers = {"User-Agent": f"noiseapp/{__version__}"}
    parts = urlsplit(url)
    # urllib would take a user and password for a part of the host's name.
    credentials, _, host = parts.netloc.rpartition("@")
    if credentials:
        headers["Authorization"] = f"Basic {base64.b64encode(unquote(credentials).encode()).decode()}"
    return urllib.request.Request(parts._replace(netloc=host).geturl(), headers=headers)


def _download(service: BaseMap, url: str, timeout: float) -> bytes:
    request = _request(url)
    deadline, content = time.monotonic() + _TIMEOUTS_FOR_A_DOWNLOAD * timeout, bytearray()
    try:
        with urllib.request.build_opener(_NoRedirects).open(request, timeout=timeout) as response:
            while chunk := response.read1(2**16):
                content += chunk
                if len(content) > _MAX_BYTES:
                    raise OSError("the answer is too large")
                if time.monotonic() > deadline:
                    raise TimeoutError("the download took too long")
    except OSError as error:
        # A refusal of this one request says nothing about the next.
        if not 400 <= getattr(error, "code", 0) < 429:
            _unreachable_until[service.url] = time.monotonic() + PAUSE_SECONDS
        raise
    _unreachable_until.pop(service.url, None)
    return bytes(content)
