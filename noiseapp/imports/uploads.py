"""Files that wait for their import."""

import uuid
from datetime import timedelta
from typing import Any

from django.core.files import File
from django.core.files.storage import default_storage
from django.utils import timezone

from calc.basics.errors import InputError
from noiseapp.accounts.models import User
from noiseapp.fileio.limits import MAX_FILE_BYTES
from noiseapp.fileio.text import tidy
from noiseapp.imports.models import Upload
from noiseapp.projects.models import Project

KEPT_FOR = timedelta(days=1)
KEPT_PER_USER = 10


def keep_upload(*, project: Project, user: User, file: "File[Any]") -> Upload:
    if file.size > MAX_FILE_BYTES:
        raise InputError(f"Die Datei ist größer als {MAX_FILE_BYTES // 2**20} MB.")
    expired = Upload.objects.filter(created_at__lt=timezone.now() - KEPT_FOR)
    surplus = Upload.objects.filter(user=user).order_by("-created_at")[KEPT_PER_USER - 1 :]
    for upload in {*expired, *surplus}:
        discard(upload)
    upload = Upload(
        project=project, user=user, name=tidy(file.name or "")[:255], path=f"imports/{uuid.uuid4()}"
    )
    try:
        upload.path = default_storage.save(upload.path, file)
        upload.save()
    except Exception:
        default_storage.delete(upload.path)
        raise
    return upload


def content_of(upload: Upload) -> bytes:
    try:
        with default_storage.open(upload.path) as file:
            return bytes(file.read())
    except FileNotFoundError:
        raise InputError(
            "Die hochgeladene Datei ist nicht mehr da. Bitte laden Sie sie erneut hoch."
        ) from None


def discard(upload: Upload) -> None:
    upload.delete()
    default_storage.delete(upload.path)
