from django.urls import URLPattern

app_name = "editor"
urlpatterns: list[URLPattern] = []
api_urlpatterns: list[URLPattern] = []
