"""Who is signed in where. It reads Django's own session rows, so those of release 1 count too."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.db import models
from django.utils import timezone

from noiseapp.accounts.models import User

SIGN_IN = "sign_in"
"""The session's key for `at`, `method`, `device` and `ip_address`."""


class Method(models.TextChoices):
    PASSWORD = "password", "Passwort"
    OIDC = "oidc", "Single Sign-on"


@dataclass(frozen=True)
class OpenSession:
    key: str
    user_id: int | None
    began_at: datetime
    expires_at: datetime
    method: Method
    ip_address: str


def stored_sessions() -> Iterator[OpenSession]:
    for row in list(Session.objects.order_by("-expire_date")):
        data = row.get_decoded()
        facts: dict[str, Any] = data.get(SIGN_IN, {})
        last_saved = row.expire_date - timedelta(seconds=settings.SESSION_COOKIE_AGE)
        yield OpenSession(
            key=row.session_key,
            user_id=int(data[SESSION_KEY]) if SESSION_KEY in data else None,
            began_at=datetime.fromisoformat(facts["at"]) if facts else last_saved,
            expires_at=row.expire_date,
            method=Method(facts.get("method", Method.PASSWORD)),
            ip_address=facts.get("ip_address", ""),
        )


def sessions_of(user: User) -> list[OpenSession]:
    now = timezone.now()
    return [entry for entry in stored_sessions() if entry.user_id == user.pk and entry.expires_at > now]


def end_sessions(user: User, *, keep: str | None = None) -> None:
    """`keep` is the key of one that goes on."""
    keys = [entry.key for entry in stored_sessions() if entry.user_id == user.pk and entry.key != keep]
    Session.objects.filter(session_key__in=keys).delete()
