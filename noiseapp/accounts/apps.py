from importlib import import_module

from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "noiseapp.accounts"

    def ready(self) -> None:
        import_module("noiseapp.accounts.signing_in")  # its receivers write the audit trail
        import_module("noiseapp.accounts.lockout")
