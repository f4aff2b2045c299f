"""The base maps on offer. docs/terrain-and-maps.md lists the variables."""

import re
from typing import Any

from noiseapp import environment
from noiseapp.environment import WrongSetting

_UTM = ["EPSG:25832", "EPSG:25833"]
_BASEMAP_DE = {
    "url": "https://sgx.geodatenzentrum.de/wms_basemapde",
    "systems": _UTM,
    "attribution": "© GeoBasis-DE / BKG ({year}) CC BY 4.0 (https://creativecommons.org/licenses/by/4.0/)",
}
_TOPPLUS = {
    "url": "https://sgx.geodatenzentrum.de/wms_topplus_open",
    "systems": _UTM,
    "attribution": "© BKG ({year}) dl-de/by-2-0 (https://www.govdata.de/dl-de/by-2-0), Datenquellen: "
    "sgx.geodatenzentrum.de/web_public/gdz/datenquellen/Datenquellen_TopPlusOpen.html",
}
_SERVICES: dict[str, dict[str, Any]] = {
    "basemap-grau": {**_BASEMAP_DE, "name": "basemap.de grau", "layers": "de_basemapde_web_raster_grau"},
    "basemap": {**_BASEMAP_DE, "name": "basemap.de farbig", "layers": "de_basemapde_web_raster_farbe"},
    "topplus": {**_TOPPLUS, "name": "TopPlusOpen", "layers": "web"},
}


def _own_service(url: str) -> dict[str, Any]:
    for name in ("NOISEAPP_WMS_LAYERS", "NOISEAPP_WMS_ATTRIBUTION"):
        if not environment.text(name):
            raise WrongSetting(name, "Sie fehlt, und NOISEAPP_WMS_URL braucht sie.")
    systems = [code.upper() for code in environment.words("NOISEAPP_WMS_CRS")] or _UTM
    if not all(re.fullmatch(r"EPSG:\d+", code) for code in systems):
        raise WrongSetting("NOISEAPP_WMS_CRS", f"Erwartet wird eine Liste wie {','.join(_UTM)}.")
    return {
        "url": url,
        "layers": environment.text("NOISEAPP_WMS_LAYERS"),
        "systems": systems,
        "name": environment.text("NOISEAPP_WMS_NAME", "Kartendienst"),
        "attribution": environment.text("NOISEAPP_WMS_ATTRIBUTION"),
    }


if _url := environment.web_address("NOISEAPP_WMS_URL"):
    _SERVICES = {"custom": _own_service(_url), **_SERVICES}

_chosen = [key.lower() for key in environment.words("NOISEAPP_BASE_MAPS")]
if set(_chosen) - {"none", *_SERVICES}:
    raise WrongSetting("NOISEAPP_BASE_MAPS", f"Möglich sind none oder eine Liste aus {', '.join(_SERVICES)}.")
BASE_MAPS = {} if "none" in _chosen else {key: _SERVICES[key] for key in _chosen or _SERVICES}
BASE_MAPS_NEED_CONSENT = not _chosen
