"""For the commands that need the database."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.db import OperationalError

from calc.basics.errors import InputError
from noiseapp.environment import WrongSetting
from noiseapp.redaction import redacted


def use_product_settings() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "noiseapp.settings")


@contextmanager
def django_ready() -> Iterator[None]:
    use_product_settings()
    try:
        django.setup()
    except WrongSetting as error:
        raise InputError(str(error)) from None
    except OSError as error:
        raise InputError(f"Der Datenordner (NOISEAPP_DATA_DIR) ist nicht nutzbar: {error}") from None
    try:
        yield
    except OperationalError as error:
        cause = redacted(" ".join(str(error).split()))
        raise InputError(
            f"Die Datenbank (DATABASE_URL, sonst NOISEAPP_DATA_DIR) ist nicht nutzbar: {cause}"
        ) from None
