"""The one way into a session, whatever proved the first factor."""

from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.contrib import auth
from django.contrib.auth.signals import user_logged_out, user_login_failed
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django_otp.plugins.otp_totp.models import TOTPDevice

from noiseapp.accounts import audit
from noiseapp.accounts.addresses import client_address, login_name
from noiseapp.accounts.models import Action, User
from noiseapp.accounts.second_factor import device_of
from noiseapp.accounts.sessions import SIGN_IN, Method

RECENT = timedelta(minutes=10)
"""How long a first factor counts: for entering the second, and in place of asking for the password."""
_BACKEND = "django.contrib.auth.backends.ModelBackend"
_WAITING = "awaits_second_factor"


def sign_in(request: HttpRequest, user: User, method: Method, target: str) -> HttpResponse:
    """After the first factor. An account with a second one has no session until that is given too."""
    if device_of(user) is None:
        open_session(request, user, method)
        return HttpResponseRedirect(target)
    auth.logout(request)
    request.session[_WAITING] = {
        "user": user.pk,
        "password": user.get_session_auth_hash(),
        "method": method,
        "target": target,
        "at": timezone.now().isoformat(),
    }
    return redirect("accounts:login-code")


def awaited_user(request: HttpRequest) -> User | None:
    """Who has given the first factor, unless that is long ago or the account was reset or disabled since."""
    waiting = request.session.get(_WAITING)
    if waiting is None or not _is_recent(waiting) or not is_allowed(waiting["method"]):
        return None
    user = User.objects.filter(pk=waiting["user"], is_active=True).first()
    return user if user and constant_time_compare(user.get_session_auth_hash(), waiting["password"]) else None


def finish_sign_in(request: HttpRequest, user: User, device: TOTPDevice) -> HttpResponse:
    waiting = request.session.pop(_WAITING)
    open_session(request, user, Method(waiting["method"]), device)
    return HttpResponseRedirect(waiting["target"])


def open_session(request: HttpRequest, user: User, method: Method, device: TOTPDevice | None = None) -> None:
    auth.login(request, user, _BACKEND)
    request.session[SIGN_IN] = {
        "at": timezone.now().isoformat(),
        "method": method,
        "device": device and device.pk,
        "ip_address": client_address(request) or "",
    }
    detail = f"{method.label} und zweiter Faktor" if device else method.label
    audit.record(Action.SIGNED_IN, detail, by=user, account=user, request=request)


def note_second_factor(request: HttpRequest, device: TOTPDevice) -> None:
    earlier = request.session.get(SIGN_IN, {"at": timezone.now().isoformat(), "method": Method.PASSWORD})
    request.session[SIGN_IN] = earlier | {"device": device.pk}


def is_allowed(method: str) -> bool:
    return bool(settings.PASSWORD_LOGIN or method == Method.OIDC)


def signs_in_by_password(user: User) -> bool:
    return settings.PASSWORD_LOGIN and user.has_usable_password()


def signed_in_recently(request: HttpRequest, method: Method | None = None) -> bool:
    facts = request.session.get(SIGN_IN)
    return facts is not None and _is_recent(facts) and method in (None, facts["method"])


def _is_recent(facts: dict[str, Any]) -> bool:
    return timezone.now() - datetime.fromisoformat(facts["at"]) < RECENT


@receiver(user_logged_out)
def _note_sign_out(request: HttpRequest, user: User | None, **_: object) -> None:
    if user is not None and user.pk is not None:
        audit.record(Action.SIGNED_OUT, by=user, account=user, request=request)


@receiver(user_login_failed)
def _note_failure(credentials: dict[str, Any], request: HttpRequest | None = None, **_: object) -> None:
    """Without the name that was typed, which may be a password in the wrong field."""
    if request is not None:
        account = User.objects.filter(username=login_name(request, credentials)).first()
        audit.record(Action.SIGN_IN_FAILED, Method.PASSWORD.label, by=None, account=account, request=request)
