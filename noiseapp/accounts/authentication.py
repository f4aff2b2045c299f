from django.contrib.auth.models import AbstractBaseUser
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from noiseapp.accounts.models import ApiToken
from noiseapp.accounts.tokens import use_token


class TokenAuthentication(BaseAuthentication):
    """`Authorization: Bearer …` or `Authorization: Token …`."""

    def authenticate(self, request: Request) -> tuple[AbstractBaseUser, ApiToken] | None:
        scheme, _, secret = request.headers.get("Authorization", "").strip().partition(" ")
        if scheme.lower() not in ("bearer", "token"):
            return None
        token = use_token(secret.strip())
        if token is None:
            raise AuthenticationFailed("Das Token ist ungültig oder wurde widerrufen.")
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"
