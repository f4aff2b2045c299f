from django.urls import path
from drf_spectacular.views import SpectacularJSONAPIView

from noiseapp.api.views import IndexView, docs

urlpatterns = [
    path("", IndexView.as_view(), name="index"),
    path("schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    path("docs/", docs, name="docs"),
]
