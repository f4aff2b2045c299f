from django.urls import URLPattern

app_name = "maps"
urlpatterns: list[URLPattern] = []
api_urlpatterns: list[URLPattern] = []
