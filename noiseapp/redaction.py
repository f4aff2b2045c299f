"""Takes secrets out of text that goes to a log. Django, waitress and Celery quote paths and addresses."""

import os
import re
from urllib.parse import unquote, unquote_plus

HIDDEN = "***"
_SLASH = r"(?:/|%(?:25)*2F)"
_PATTERNS = [
    re.compile(pattern)
    for pattern in (
        # Links, also where they are encoded in a `next` parameter.
        rf"(?i)({_SLASH}(?:einladung|passwort){_SLASH})[^\s'\"]+",
        r"(?i)((?:token|password|passwort|secret|key)(?:=|%3D))[^\s&'\",)]+",
        r"(://[^\s:/@]*:)\S{1,256}(?=@)",
        r"\b((?:Bearer|Basic) )\S{8,}",
        # Wherever they stand: API tokens, the secrets of invitations, and those of password resets.
        r"(noiseapp_)[\w-]{43}",
        r"(%2F|(?<![\w-]))(?=[\w-]{43}(?![\w-]))(?=[\w-]*[A-Z])(?=[\w-]*[a-z])[\w-]{43}",
        r"()\b[0-9a-z]{6,7}-[0-9a-f]{32}\b",
    )
]
_SECRET_VARIABLES = ("NOISEAPP_SECRET_KEY", "NOISEAPP_OIDC_CLIENT_SECRET", "PGPASSWORD", "POSTGRES_PASSWORD")
_ADDRESS_VARIABLES = (
    "DATABASE_URL",
    "REDIS_URL",
    "EMAIL_URL",
    "NOISEAPP_WMS_URL",
    "HTTPS_PROXY",
    "https_proxy",
)
_SHORTEST = 4
"""Hiding a shorter password wherever its letters occur would give it away."""


def redacted(text: str) -> str:
    for secret in _configured_secrets():
        text = text.replace(secret, HIDDEN)
    for pattern in _PATTERNS:
        text = pattern.sub(rf"\1{HIDDEN}", text)
    return text


def _configured_secrets() -> list[str]:
    found = {os.environ.get(name, "") for name in _SECRET_VARIABLES}
    for name in _ADDRESS_VARIABLES:
        address = os.environ.get(name, "")
        for password in re.findall(r"(?i)(?:://[^:/]*:(.+)@|(?:password|token|key)=([^&]+))", address):
            written = "".join(password)
            found |= {written, unquote(written), unquote_plus(written)}
    return sorted((secret for secret in found if len(secret) >= _SHORTEST), key=len, reverse=True)
