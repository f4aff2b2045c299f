from typing import Any

from calc.version import __version__
from noiseapp import environment

API_REQUESTS_PER_MINUTE = {"token": environment.count("NOISEAPP_API_RATE", default=1200), "session": 6000}

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_SCHEMA_CLASS": "noiseapp.api.schema.Schema",
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "noiseapp.accounts.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["noiseapp.api.parsers.JsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "noiseapp.api.parsers.Negotiation",
    "DEFAULT_PAGINATION_CLASS": "noiseapp.api.paging.Paging",
    "DEFAULT_THROTTLE_CLASSES": ["noiseapp.api.throttling.Throttle"],
    "EXCEPTION_HANDLER": "noiseapp.api.errors.handle_exception",
    "URL_FORMAT_OVERRIDE": None,
    # Bad input is quoted in messages, and may hold halves of characters that UTF-8 cannot encode.
    "UNICODE_JSON": False,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "noiseapp",
    "DESCRIPTION": "Noise prognoses under the TA Lärm. Create a token under *Konto*, and send it as "
    "`Authorization: Bearer …`.",
    "VERSION": __version__,
    "TAGS": [{"name": name} for name in ("projects", "calculations", "reports", "jobs", "organisations")],
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "COMPONENT_SPLIT_REQUEST": True,
    # Choices stay inside their fields, so that equal field names in different apps cannot collide.
    "POSTPROCESSING_HOOKS": ["noiseapp.api.schema.tuples_as_lists"],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}
