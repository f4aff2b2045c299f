import time
from typing import Any

from django.conf import settings
from django.core.cache import cache
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

_WINDOW = 60


class Throttle(BaseThrottle):
    """Requests a minute for each user. A script that uses up its share does not stop the user's pages.

    It keeps one counter, where DRF's own throttles copy a list of every recent request on each request.
    """

    def allow_request(self, request: Request, view: Any) -> bool:
        scope = "token" if request.auth else "session"
        key = f"throttle:{scope}:{request.user.pk}:{int(time.time() // _WINDOW)}"
        cache.add(key, 0, timeout=2 * _WINDOW)
        return cache.incr(key) <= settings.API_REQUESTS_PER_MINUTE[scope]

    def wait(self) -> float:
        return _WINDOW - time.time() % _WINDOW
