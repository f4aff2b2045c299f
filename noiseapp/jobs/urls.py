from django.urls import URLPattern, path

from noiseapp.jobs.api import CancelJobView, JobView

app_name = "jobs"
urlpatterns: list[URLPattern] = []
api_urlpatterns = [
    path("jobs/<uuid:job_id>/", JobView.as_view(), name="job"),
    path("jobs/<uuid:job_id>/cancel/", CancelJobView.as_view(), name="job-cancel"),
]
