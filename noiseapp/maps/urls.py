from django.urls import path

from noiseapp.maps import views
from noiseapp.maps.api import backdrops, noise_maps, terrain

app_name = "maps"
_PAGE = "projekte/<uuid:project_id>/gelaende/"
urlpatterns = [
    path(_PAGE, views.terrain_page, name="terrain"),
    path(f"{_PAGE}relief/", views.relief, name="relief"),
    path(f"{_PAGE}datei/", views.download, name="download"),
    path(f"{_PAGE}hochladen/", views.upload, name="upload"),
    path(f"{_PAGE}hoehen/", views.follow, name="follow"),
    path(f"{_PAGE}entfernen/", views.remove, name="remove"),
]

_PROJECT = "projects/<uuid:project_id>/"
_MAP = f"{_PROJECT}maps/<uuid:map_id>/"
_PLAN = f"{_PROJECT}plans/<uuid:plan_id>/"
api_urlpatterns = [
    path(f"{_PROJECT}maps/", noise_maps.NoiseMapsView.as_view(), name="maps"),
    path(_MAP, noise_maps.NoiseMapView.as_view(), name="map"),
    path(f"{_MAP}lines/", noise_maps.MapLinesView.as_view(), name="map-lines"),
    path(f"{_MAP}bands/", noise_maps.MapBandsView.as_view(), name="map-bands"),
    path(f"{_MAP}files/<slug:file_format>/", noise_maps.MapFileView.as_view(), name="map-file"),
    path(f"{_PROJECT}terrain-uploads/", terrain.TerrainUploadsView.as_view(), name="terrain-uploads"),
    path(f"{_PROJECT}terrain-profile/", terrain.TerrainProfileView.as_view(), name="terrain-profile"),
    path(f"{_PROJECT}plans/", backdrops.PlansView.as_view(), name="plans"),
    path(_PLAN, backdrops.PlanView.as_view(), name="plan"),
    path(f"{_PLAN}picture/", backdrops.PlanPictureView.as_view(), name="plan-picture"),
    path("base-maps/", backdrops.BaseMapsView.as_view(), name="base-maps"),
    path("base-maps/<slug:key>/picture/", backdrops.BaseMapPictureView.as_view(), name="base-map-picture"),
]
