"""Logs as one JSON object a line, with a line for each request."""

import json
import logging
import time
from collections.abc import Callable
from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse

logger = logging.getLogger("noiseapp.requests")

_EXTRA_KEYS = ("method", "route", "status", "milliseconds", "job", "kind", "seconds", "service", "cause")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            **{key: getattr(record, key) for key in _EXTRA_KEYS if hasattr(record, key)},
        }
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry, default=str)


def request_log(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        started = time.monotonic()
        response = respond(request)
        # The route's pattern, not the path: links to invitations and password resets are secrets.
        route = request.resolver_match.route if request.resolver_match else None
        details = {"method": request.method, "route": route, "status": response.status_code}
        logger.info("request", extra={**details, "milliseconds": round(1000 * (time.monotonic() - started))})
        return response

    return middleware
