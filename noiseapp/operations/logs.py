"""Logs as one JSON object a line, with a line for each request."""

import json
import logging
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse

from noiseapp.redaction import redacted

logger = logging.getLogger("noiseapp.requests")

_EXTRA_KEYS = ("method", "route", "status", "milliseconds", "job", "kind", "seconds", "service", "cause")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": redacted(_message(record)),
            **{key: getattr(record, key) for key in _EXTRA_KEYS if hasattr(record, key)},
        }
        if record.exc_info:
            entry["exception"] = redacted(self.formatException(record.exc_info))
        if "cause" in entry:
            entry["cause"] = redacted(str(entry["cause"]))
        return json.dumps(entry, default=str)


def _message(record: logging.LogRecord) -> str:
    """With the route in place of the request's path, which may be a secret link that was mistyped."""
    request = getattr(record, "request", None)
    if not isinstance(request, HttpRequest) or request.path == "/":
        return record.getMessage()
    route = request.resolver_match.route if request.resolver_match else "(no route)"
    return record.getMessage().replace(request.path.encode("unicode_escape").decode(), route)


class Handler(logging.StreamHandler):
    def handleError(self, record: logging.LogRecord) -> None:
        """Python would print the record's arguments as they are."""
        with suppress(OSError, ValueError):
            self.stream.write(
                json.dumps({"level": "ERROR", "logger": record.name, "message": "log entry lost"}) + "\n"
            )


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
