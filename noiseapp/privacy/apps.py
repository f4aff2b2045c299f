from importlib import import_module

from django.apps import AppConfig


class PrivacyConfig(AppConfig):
    name = "noiseapp.privacy"

    def ready(self) -> None:
        import_module("noiseapp.privacy.receivers")
