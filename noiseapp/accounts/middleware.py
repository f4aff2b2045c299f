"""Holds every session to today's rules for signing in, also one that began before they were set."""

from collections.abc import Callable
from typing import Any

from django.contrib import auth
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from noiseapp.accounts import second_factor
from noiseapp.accounts.authentication import SECOND_FACTOR_MISSING
from noiseapp.accounts.models import User
from noiseapp.accounts.sessions import SIGN_IN, Method
from noiseapp.accounts.signing_in import is_allowed

_OPEN_WITHOUT_SECOND_FACTOR = {
    *(f"accounts:{name}" for name in ("second-factor", "login", "logout", "oidc-start", "oidc-return")),
    *(f"operations:{name}" for name in ("help", "help-chapter")),
    *(f"privacy:{name}" for name in ("imprint", "notice", "accessibility")),
}


class SignInRulesMiddleware(MiddlewareMixin):
    """It comes before LoginRequiredMiddleware, which then turns away a session that was ended here."""

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: object) -> HttpResponse | None:
        route = request.resolver_match.view_name if request.resolver_match else ""
        user = request.user
        # The health check must answer without the database.
        if route == "operations:health" or not isinstance(user, User):
            return None
        facts, device = request.session.get(SIGN_IN, {}), second_factor.device_of(user)
        if not is_allowed(facts.get("method", Method.PASSWORD)) or (
            device and facts.get("device") != device.pk
        ):
            auth.logout(request)
        elif not device and route not in _OPEN_WITHOUT_SECOND_FACTOR and second_factor.is_required_of(user):
            if request.path.startswith("/api/") or request.headers.get("Accept") == "application/json":
                raise PermissionDenied(SECOND_FACTOR_MISSING)
            return redirect("accounts:second-factor")
        return None
