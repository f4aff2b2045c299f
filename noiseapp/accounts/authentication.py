from django.contrib.auth.models import AbstractBaseUser
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from noiseapp.accounts import second_factor
from noiseapp.accounts.models import ApiToken
from noiseapp.accounts.tokens import use_token

SECOND_FACTOR_MISSING = (
    "Ihre Organisation verlangt einen zweiten Faktor. Melden Sie sich im Browser an und richten Sie ihn ein."
)


class TokenAuthentication(BaseAuthentication):
    """`Authorization: Bearer …` or `Authorization: Token …`."""

    def authenticate(self, request: Request) -> tuple[AbstractBaseUser, ApiToken] | None:
        scheme, _, secret = request.headers.get("Authorization", "").strip().partition(" ")
        if scheme.lower() not in ("bearer", "token"):
            return None
        token = use_token(secret.strip())
        if token is None:
            raise AuthenticationFailed("Das Token ist ungültig, abgelaufen oder widerrufen.")
        if second_factor.is_required_of(token.user) and not second_factor.device_of(token.user):
            raise PermissionDenied(SECOND_FACTOR_MISSING)
        if token.read_only and request.method not in SAFE_METHODS:
            raise PermissionDenied("Dieses Token darf nur lesen.")
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"
