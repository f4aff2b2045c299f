from django.urls import path

from noiseapp.projects import views
from noiseapp.projects.api import objects, projects

app_name = "projects"
urlpatterns = [
    path("", views.project_list, name="list"),
    path("papierkorb/", views.project_list, {"deleted": True}, name="bin"),
    path("papierkorb/<uuid:project_id>/", views.restore, name="restore"),
    path("projekte/neu/", views.new_project, name="new"),
    path("projekte/beispiele/<slug:key>/", views.open_example, name="example"),
    path("projekte/<uuid:project_id>/einstellungen/", views.project_settings, name="settings"),
    path("projekte/<uuid:project_id>/projektdatei/", views.export, name="export"),
    path("projekte/<uuid:project_id>/loeschen/", views.delete, name="delete"),
]
api_urlpatterns = [
    path("projects/", projects.ProjectsView.as_view(), name="projects"),
    path("projects/<uuid:project_id>/", projects.ProjectView.as_view(), name="project"),
    path("projects/<uuid:project_id>/export/", projects.ExportView.as_view(), name="project-export"),
    path("projects/<uuid:project_id>/restore/", projects.RestoreView.as_view(), name="project-restore"),
    path("projects/<uuid:project_id>/variants/", projects.VariantsView.as_view(), name="project-variants"),
    path("projects/<uuid:project_id>/changes/", projects.ChangesView.as_view(), name="project-changes"),
    *objects.urlpatterns,
]
