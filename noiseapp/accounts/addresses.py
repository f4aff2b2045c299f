"""Who is trying to sign in, and from where."""

import ipaddress
from typing import Any

from django.conf import settings
from django.http import HttpRequest

_PROXY_HEADERS = ("Forwarded", "Via", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto", "X-Real-IP")


def normal_address(email: str) -> str:
    """An account's name is its e-mail address in lower case."""
    return email.strip().lower()


def login_name(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """What was typed, made uniform so that another spelling of an address earns no further attempts."""
    return normal_address(str((credentials or request.POST).get("username") or ""))[:150].replace("\0", "")


def client_address(request: HttpRequest) -> str | None:
    """The peer. Behind a trusted proxy, the web server has put the client's address in its place."""
    return request.META.get("REMOTE_ADDR")


def is_from_this_computer(request: HttpRequest) -> bool:
    if settings.PUBLIC_URL or any(header in request.headers for header in _PROXY_HEADERS):
        return False
    try:
        return ipaddress.ip_address(client_address(request) or "").is_loopback
    except ValueError:
        return False
