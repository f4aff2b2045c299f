from django.urls import path

from noiseapp.operations.health import health
from noiseapp.operations.user_guide import user_guide

app_name = "operations"
urlpatterns = [
    path("health/", health, name="health"),
    path("hilfe/", user_guide, name="help"),
    path("hilfe/<slug:slug>/", user_guide, name="help-chapter"),
]
