"""Each app's `urls` has its pages in `urlpatterns` and its REST routes in `api_urlpatterns`."""

from importlib import import_module

from django.urls import include, path

from noiseapp.api import urls as api

_APPS = [
    import_module(f"noiseapp.{app}.urls")
    for app in (
        "accounts",
        "calculations",
        "catalogue",
        "commercial",
        "documents",
        "editor",
        "imports",
        "jobs",
        "maps",
        "operations",
        "planning",
        "privacy",
        "projects",
        "reviews",
    )
]
_API_ROUTES = [route for app in _APPS for route in getattr(app, "api_urlpatterns", ())]

urlpatterns = [
    path("api/v1/", include(([*api.urlpatterns, *_API_ROUTES], "api"))),
    *(path("", include(app)) for app in _APPS),
]

handler400 = "noiseapp.web.errors.bad_request"
handler403 = "noiseapp.web.errors.permission_denied"
handler404 = "noiseapp.web.errors.not_found"
handler500 = "noiseapp.web.errors.server_error"
