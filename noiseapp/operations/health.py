"""/health/: whether the database, the file storage and the broker answer."""

import secrets
from collections.abc import Callable

import redis
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import Error as DatabaseFault
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from noiseapp.jobs.models import Job


def _database() -> None:
    Job.objects.exists()


def _storage() -> None:
    default_storage.delete(default_storage.save(f".health-{secrets.token_hex(8)}", ContentFile(b"ok")))


def _broker() -> None:
    url = settings.REDIS_URL.replace("redis+socket://", "unix://").replace("virtual_host=", "db=")
    with redis.Redis.from_url(url, socket_timeout=2, socket_connect_timeout=2) as client:
        client.ping()


def _state(probe: Callable[[], None]) -> str:
    try:
        probe()
    except (DatabaseFault, OSError, redis.RedisError):
        return "down"
    return "ok"


@login_not_required
@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    probes = {"database": _database, "storage": _storage} | (
        {"broker": _broker} if settings.REDIS_URL else {}
    )
    checks = {name: _state(probe) for name, probe in probes.items()}
    healthy = all(state == "ok" for state in checks.values())
    return JsonResponse({"status": "ok" if healthy else "down", **checks}, status=200 if healthy else 503)
