from django.urls import URLPattern, path

from noiseapp.commercial import api, library, questions

app_name = "commercial"
urlpatterns: list[URLPattern] = []

_PROJECT = "projects/<uuid:project_id>"
api_urlpatterns = [
    path("emission-presets/", api.PresetsView.as_view(), name="emission-presets"),
    path(f"{_PROJECT}/previews/source/", api.SourcePreviewView.as_view(), name="source-preview"),
    path(f"{_PROJECT}/previews/building/", api.BuildingPreviewView.as_view(), name="building-preview"),
    path(f"{_PROJECT}/previews/facade/", api.FacadePreviewView.as_view(), name="facade-preview"),
    path(f"{_PROJECT}/library/", library.LibraryView.as_view(), name="library"),
    path(f"{_PROJECT}/library/<uuid:entry_id>/", library.LibraryEntryView.as_view(), name="library-entry"),
    path(f"{_PROJECT}/questions/", questions.QuestionsView.as_view(), name="questions"),
    path(f"{_PROJECT}/questions/<uuid:question_id>/", questions.QuestionView.as_view(), name="question"),
    path(f"{_PROJECT}/scene/", api.SceneView.as_view(), name="scene"),
    path(f"{_PROJECT}/trace/", api.TraceView.as_view(), name="trace"),
]
