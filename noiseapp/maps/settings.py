"""The base maps on offer. docs/terrain-and-maps.md lists the variables."""

from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured

_env = environ.Env()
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
if _env.str("NOISEAPP_WMS_URL", default=""):
    _SERVICES = {
        "custom": {
            "url": _env.str("NOISEAPP_WMS_URL"),
            "layers": _env.str("NOISEAPP_WMS_LAYERS"),
            "systems": [code.strip().upper() for code in _env.list("NOISEAPP_WMS_CRS", default=[])] or _UTM,
            "name": _env.str("NOISEAPP_WMS_NAME", default="") or "Kartendienst",
            "attribution": _env.str("NOISEAPP_WMS_ATTRIBUTION"),
        },
        **_SERVICES,
    }

_chosen = [key.strip().lower() for key in _env.list("NOISEAPP_BASE_MAPS", default=[])] or list(_SERVICES)
if _unknown := set(_chosen) - {"none", *_SERVICES}:
    raise ImproperlyConfigured(
        f"NOISEAPP_BASE_MAPS names {', '.join(sorted(_unknown))}: use none, or any of {', '.join(_SERVICES)}."
    )
BASE_MAPS = {} if "none" in _chosen else {key: _SERVICES[key] for key in _chosen}
BASE_MAPS_NEED_CONSENT = not _env.list("NOISEAPP_BASE_MAPS", default=[])
