from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class JobsConfig(AppConfig):
    name = "noiseapp.jobs"

    def ready(self) -> None:
        autodiscover_modules("handlers")
