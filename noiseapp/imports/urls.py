from django.urls import path

from noiseapp.imports import api, views

app_name = "imports"
urlpatterns = [
    path("projekte/<uuid:project_id>/import/", views.start, name="start"),
    path("projekte/<uuid:project_id>/import/<uuid:upload_id>/", views.preview, name="preview"),
    path("projekte/<uuid:project_id>/export/<slug:kind>.<slug:format>", views.export, name="export"),
]
api_urlpatterns = [
    path("projects/<uuid:project_id>/imports/", api.ImportView.as_view(), name="imports"),
    path(
        "projects/<uuid:project_id>/exports/<slug:kind>.<slug:suffix>",
        api.ExportView.as_view(),
        name="exports",
    ),
]
