from django.urls import URLPattern

app_name = "calculations"
urlpatterns: list[URLPattern] = []
api_urlpatterns: list[URLPattern] = []
