"""The failures that users are told about, worded once for pages and API."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.db import InterfaceError, OperationalError

from calc.basics.errors import InputError, Problem
from calc.basics.limits import MAX_PROJECT_BYTES
from noiseapp.errors import DISK_FULL, Conflict, is_disk_full

logger = logging.getLogger(__name__)
_MAX_PROBLEMS = 200


@dataclass(frozen=True)
class Failure:
    status: int
    code: str
    title: str
    message: str
    problems: tuple[Problem, ...] = ()


BAD_REQUEST = Failure(400, "invalid", "Ungültige Anfrage", "Der Server konnte die Anfrage nicht verstehen.")
FORBIDDEN = Failure(403, "permission_denied", "Keine Berechtigung", "Dafür fehlt Ihnen die Berechtigung.")
EXPIRED_FORM = Failure(
    403,
    "permission_denied",
    "Das Formular ist abgelaufen",
    "Es wurde nichts gespeichert. Gehen Sie zurück, laden Sie die Seite neu und senden Sie sie noch einmal. "
    "Ihr Browser muss dafür Cookies annehmen.",
)
NOT_FOUND = Failure(
    404, "not_found", "Nicht gefunden", "Das gibt es nicht, oder es gehört zu einer anderen Organisation."
)
TOO_LARGE = Failure(
    413,
    "too_large",
    "Zu viele Daten",
    f"Die Anfrage ist zu groß. Möglich sind {settings.DATA_UPLOAD_MAX_NUMBER_FILES} Dateien auf einmal, "
    f"{settings.DATA_UPLOAD_MAX_NUMBER_FIELDS} Felder und {MAX_PROJECT_BYTES // 2**20} MB Text. "
    "Es wurde nichts gespeichert.",
)
SERVER_ERROR = Failure(
    500,
    "server_error",
    "Programmfehler",
    "Die Anfrage ist an einem Programmfehler gescheitert. Das Protokoll des Servers nennt ihn.",
)
DATABASE_AWAY = Failure(
    503,
    "unavailable",
    "Vorübergehend nicht erreichbar",
    "Die Datenbank antwortet gerade nicht. Bitte versuchen Sie es gleich noch einmal.",
)
NO_SPACE = Failure(507, "disk_full", "Kein Speicherplatz", DISK_FULL)


def failure_of(error: BaseException) -> Failure | None:
    """None for an error that nobody expects."""
    if isinstance(error, Conflict):
        return Failure(409, "conflict", "Inzwischen geändert", str(error), error.problems[:_MAX_PROBLEMS])
    if isinstance(error, InputError):
        return Failure(400, "invalid", "Das geht so nicht", str(error), error.problems[:_MAX_PROBLEMS])
    if isinstance(error, RequestDataTooBig | TooManyFieldsSent | TooManyFilesSent):
        return TOO_LARGE
    if is_disk_full(error) or isinstance(error, OperationalError | InterfaceError):
        logger.error("request failed", exc_info=error)
        return NO_SPACE if is_disk_full(error) else DATABASE_AWAY
    return None


def error_body(code: str, detail: str, problems: Iterable[Problem] = ()) -> dict[str, Any]:
    listed = [
        {key.name: getattr(each, key.name) for key in fields(Problem)} | {"text": str(each)}
        for each in problems
    ]
    return {"code": code, "detail": detail, "problems": listed}


def failure_body(failure: Failure) -> dict[str, Any]:
    return error_body(failure.code, failure.message, failure.problems)
