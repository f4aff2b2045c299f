"""Secrets that are shown once and kept only as a hash: API tokens and invitation links."""

import hashlib
import secrets
from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac

from noiseapp.accounts import audit
from noiseapp.accounts.models import Action, ApiToken, User

_LAST_USE_PRECISION = timedelta(minutes=5)


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def secret_hash(secret: str) -> str:
    # 256 random bits cannot be guessed, so a fast hash is enough.
    return hashlib.sha256(secret.encode()).hexdigest()


def mailbox_proof(secret: str) -> str:
    """What an invitation's link carries only in the e-mail, and its sender never sees."""
    return salted_hmac("noiseapp.invitation", secret, algorithm="sha256").hexdigest()[:32]


@transaction.atomic
def create_token(*, user: User, name: str, valid_until: date | None = None, read_only: bool = False) -> str:
    """Returns the secret."""
    user.hold_against_reset()
    secret = f"noiseapp_{new_secret()}"
    ApiToken.objects.create(
        user=user, name=name, secret_hash=secret_hash(secret), valid_until=valid_until, read_only=read_only
    )
    audit.record(Action.TOKEN, "angelegt, nur lesend" if read_only else "angelegt", by=user, account=user)
    return secret


def use_token(secret: str) -> ApiToken | None:
    tokens = ApiToken.objects.filter(secret_hash=secret_hash(secret), user__is_active=True)
    token, now = tokens.select_related("user").first(), timezone.now()
    if token and token.has_expired:
        return None
    if token and (token.last_used_at is None or now - token.last_used_at > _LAST_USE_PRECISION):
        ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
    return token
