from django.urls import URLPattern

app_name = "projects"
urlpatterns: list[URLPattern] = []
api_urlpatterns: list[URLPattern] = []
