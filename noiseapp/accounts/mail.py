"""E-mail, where the administrator has configured it."""

import logging
from collections.abc import Iterable

from django.conf import settings
from django.core.mail import send_mass_mail
from django.db import transaction
from django.http import HttpRequest

logger = logging.getLogger(__name__)


def absolute_url(request: HttpRequest | None, path: str) -> str:
    if settings.PUBLIC_URL or request is None:
        return settings.PUBLIC_URL + path
    return request.build_absolute_uri(path)


def send_now(subject: str, body: str, recipients: Iterable[str]) -> bool:
    """One message for each recipient. False if e-mail is not configured or the server failed."""
    if not settings.EMAIL_ENABLED:
        return False
    one_line = " ".join(subject.split())
    try:
        send_mass_mail([(one_line, body, None, [address]) for address in recipients if address])
    except (OSError, ValueError):
        logger.exception("mail not sent")
        return False
    return True


def send(subject: str, body: str, recipients: Iterable[str]) -> None:
    """Send once the surrounding transaction commits. A failure is logged and undoes nothing."""
    addresses = list(recipients)
    transaction.on_commit(lambda: send_now(subject, body, addresses))
