from django.urls import URLPattern

app_name = "commercial"
urlpatterns: list[URLPattern] = []
api_urlpatterns: list[URLPattern] = []
