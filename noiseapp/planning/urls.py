from django.urls import include, path

from noiseapp.planning import api, views
from noiseapp.planning.models import Kind

app_name = "planning"

_pages = [
    path("nachtbetrieb/", views.optimiser, name="optimiser"),
    path("nachtbetrieb/wind/", views.wind, name="wind"),
    path("zubau/", views.headroom, name="headroom"),
    path("abnahme/", views.acceptance, name="acceptance"),
    path("studien/<uuid:study_id>/", views.study, name="study"),
    path("studien/<uuid:study_id>/datei/", views.study_file, name="study-file"),
    path("studien/<uuid:study_id>/variante/", views.apply_plan, name="apply-plan"),
]
urlpatterns = [path("projekte/<uuid:project_id>/", include(_pages))]

_api = [
    path(
        "optimisations/", api.list_view(Kind.OPTIMISATION, "Optimise the night modes"), name="optimisations"
    ),
    path("optimisations/<uuid:study_id>/", api.detail_view(Kind.OPTIMISATION), name="optimisation"),
    path(
        "optimisations/<uuid:study_id>/variant/", api.PlanVariantView.as_view(), name="optimisation-variant"
    ),
    path(
        "headroom-maps/",
        api.list_view(Kind.HEADROOM, "Map the room for one more turbine"),
        name="headroom-maps",
    ),
    path("headroom-maps/<uuid:study_id>/", api.detail_view(Kind.HEADROOM), name="headroom-map"),
    path(
        "headroom-maps/<uuid:study_id>/file/",
        api.file_view(Kind.HEADROOM, "application/geo+json"),
        name="headroom-map-file",
    ),
    path(
        "acceptances/", api.list_view(Kind.ACCEPTANCE, "Assess an acceptance measurement"), name="acceptances"
    ),
    path("acceptances/<uuid:study_id>/", api.detail_view(Kind.ACCEPTANCE), name="acceptance"),
    path(
        "acceptances/<uuid:study_id>/file/",
        api.file_view(Kind.ACCEPTANCE, "application/pdf"),
        name="acceptance-file",
    ),
]
api_urlpatterns = [path("projects/<uuid:project_id>/", include(_api))]
