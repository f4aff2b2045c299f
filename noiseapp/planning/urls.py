from django.urls import URLPattern

app_name = "planning"
urlpatterns: list[URLPattern] = []
api_urlpatterns: list[URLPattern] = []
