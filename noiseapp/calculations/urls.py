from django.urls import path

from noiseapp.calculations import api, variants, views

_PROJECT = "projekte/<uuid:project_id>"
_CALCULATION = f"{_PROJECT}/ergebnisse/<uuid:calculation_id>"
_API_CALCULATION = "projects/<uuid:project_id>/calculations/<uuid:calculation_id>"

app_name = "calculations"
urlpatterns = [
    path(f"{_PROJECT}/ergebnisse/", views.newest, name="list"),
    path(f"{_PROJECT}/berechnen/", views.start, name="start"),
    path(f"{_CALCULATION}/", views.detail, name="detail"),
    path(f"{_CALCULATION}/immissionsorte/<int:number>/", views.receiver, name="receiver"),
    path(f"{_CALCULATION}/ergebnisdatei/", views.result_file, name="result-file"),
    path(f"{_CALCULATION}/projektdatei/", views.snapshot_file, name="snapshot-file"),
    path(f"{_PROJECT}/varianten/", variants.variants, name="variants"),
    path(f"{_PROJECT}/varianten/<uuid:other_id>/", variants.compare, name="compare"),
]
api_urlpatterns = [
    path("projects/<uuid:project_id>/calculations/", api.CalculationsView.as_view(), name="calculations"),
    path(f"{_API_CALCULATION}/", api.CalculationView.as_view(), name="calculation"),
    path(f"{_API_CALCULATION}/result/", api.ResultView.as_view(), name="calculation-result"),
    path(f"{_API_CALCULATION}/snapshot/", api.SnapshotView.as_view(), name="calculation-snapshot"),
]
