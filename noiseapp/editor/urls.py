from django.urls import URLPattern, include, path

from noiseapp.editor import entry_views, page, views

app_name = "editor"
_ROUTES = [
    path("", page.workbench, name="workbench"),
    path("stand/", views.state, name="state"),
    path("speichern/", views.save, name="save"),
    path("pegel/", views.levels, name="levels"),
    path("vorschau/", views.preview, name="preview"),
    path("rangfolge/", views.ranking, name="ranking"),
    path("zahlen/", entry_views.numbers, name="numbers"),
    path("koordinaten/", entry_views.places, name="places"),
    path("ort/", entry_views.place, name="place"),
    path("zeilen/", entry_views.rows, name="rows"),
    path("katalog/", entry_views.catalogue, name="catalogue"),
    path("katalog/typ/", entry_views.copied_type, name="catalogue-type"),
    path("modus/", entry_views.mode, name="mode"),
    path("modi/", entry_views.mode_table, name="mode-table"),
    path("umrechnung/", entry_views.conversion, name="conversion"),
]
urlpatterns = [path("projekte/<uuid:project_id>/editor/", include(_ROUTES))]
api_urlpatterns: list[URLPattern] = []
