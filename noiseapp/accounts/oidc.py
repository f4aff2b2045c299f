"""OpenID Connect by Authlib, and which account a provider's answer stands for."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db import IntegrityError, transaction
from django.http import HttpRequest

from calc.basics.errors import InputError
from noiseapp.accounts import audit
from noiseapp.accounts.addresses import normal_address
from noiseapp.accounts.models import Action, Identity, Invitation, User
from noiseapp.accounts.services import accept_invitation

logger = logging.getLogger(__name__)

_TIMEOUT = 10


@dataclass(frozen=True)
class Claims:
    subject: str
    proven_address: str
    """Empty unless the provider says that it has verified it."""
    name: str


def authorisation_url(request: HttpRequest, return_url: str) -> str:
    """It keeps state, nonce and PKCE verifier in the session."""
    # Whoever is signed in already is here to prove it anew, which the provider's own session must not do.
    again = {"prompt": "login"} if request.user.is_authenticated else {}
    with _talking_to_the_provider():
        return str(_client().authorize_redirect(request, return_url, **again)["Location"])


def claims_from(request: HttpRequest) -> Claims:
    """Of the request that returns from the provider. Authlib checks state, signature, nonce and expiry."""
    if "error" in request.GET:
        raise InputError(f"Die Anmeldung bei {settings.OIDC_NAME} wurde abgebrochen oder abgelehnt.")
    with _talking_to_the_provider():
        client = _client()
        expected = {
            "iss": {"essential": True, "values": [client.server_metadata["issuer"]]},
            "aud": {"essential": True, "values": [settings.OIDC_CLIENT_ID]},
        }
        token = client.authorize_access_token(request, claims_options=expected)
        # Without an ID token, Authlib would have checked nothing.
        found = token["id_token"] and token["userinfo"]
        subject = str(found["sub"])
        if "email" not in found and "userinfo_endpoint" in client.server_metadata:
            found = client.userinfo(token=token)
        if not 0 < len(subject) <= 255 or not subject.isprintable() or str(found["sub"]) != subject:
            raise ValueError("unusable subject")
    address, name = (_printable(found.get(key)) for key in ("email", "name"))
    is_proven = found.get("email_verified") is True or found.get("email_verified") == "true"
    # Lower-casing would turn some foreign letters, such as the Kelvin sign, into another person's address.
    is_proven = is_proven and address == found.get("email") and address.isascii()
    return Claims(subject, normal_address(address) if is_proven else "", name[:150])


@transaction.atomic
def account_for(claims: Claims, invitation: Invitation | None) -> User:
    """An address links only if both sides have proven it. A new account takes an invitation to it."""
    known = Identity.objects.filter(issuer=settings.OIDC_ISSUER, subject=claims.subject).first()
    if known is not None:
        return known.user
    if not claims.proven_address:
        raise InputError(
            f"{settings.OIDC_NAME} hat Ihre E-Mail-Adresse nicht bestätigt, deshalb wird sie keinem Konto "
            f"zugeordnet. {_how_to_link()}"
        )
    user = User.objects.select_for_update(no_key=True).filter(username=claims.proven_address).first()
    if user is None:
        if invitation is None or invitation.email != claims.proven_address:
            raise InputError(
                f"Zu {claims.proven_address} gibt es hier kein Konto. Lassen Sie sich unter dieser Adresse "
                "einladen, und öffnen Sie dann den Link der Einladung."
            )
        user = User(username=invitation.email, email=invitation.email, first_name=claims.name)
        user.set_unusable_password()
        accept_invitation(invitation=invitation, user=user)
    elif user.address_unproven:
        raise InputError(
            f"Zu {claims.proven_address} gibt es ein Konto, dessen Adresse noch nicht bestätigt ist. "
            f"{_how_to_link()}"
        )
    if user.is_active:
        link(user, claims)
    return user


@transaction.atomic
def link(user: User, claims: Claims) -> None:
    user.hold_against_reset()
    try:
        with transaction.atomic():
            Identity.objects.create(user=user, issuer=settings.OIDC_ISSUER, subject=claims.subject)
    except IntegrityError:
        raise InputError(
            f"Das Konto oder die Kennung bei {settings.OIDC_NAME} ist schon anders verknüpft. "
            "Die Systemverwaltung kann die Verknüpfung lösen."
        ) from None
    audit.record(Action.ACCOUNT_STATE, "mit Single Sign-on verknüpft", by=user, account=user)


def is_linked(user: User) -> bool:
    return user.identities.filter(issuer=settings.OIDC_ISSUER).exists()


def _how_to_link() -> str:
    if settings.PASSWORD_LOGIN:
        return (
            "Melden Sie sich mit Ihrem Passwort an, und verknüpfen Sie das Konto unter „Konto“. "
            "Haben Sie keines, wenden Sie sich an die Systemverwaltung."
        )
    return "Bitte wenden Sie sich an die Systemverwaltung."


def _printable(value: object) -> str:
    return "".join(filter(str.isprintable, value)) if isinstance(value, str) else ""


def _client() -> Any:
    """A new one for each request, so that no stale key or address of the provider is kept."""
    from authlib.integrations.django_client import OAuth

    client = OAuth().register(
        "provider",
        client_id=settings.OIDC_CLIENT_ID,
        client_secret=settings.OIDC_CLIENT_SECRET,
        server_metadata_url=f"{settings.OIDC_ISSUER}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid email profile",
            "code_challenge_method": "S256",
            "default_timeout": _TIMEOUT,
        },
    )
    if client.load_server_metadata()["issuer"].rstrip("/") != settings.OIDC_ISSUER:
        raise ValueError("the provider names another issuer than NOISEAPP_OIDC_ISSUER")
    return client


@contextmanager
def _talking_to_the_provider() -> Iterator[None]:
    from authlib.common.errors import AuthlibBaseError
    from joserfc.errors import JoseError

    try:
        yield
    except (AuthlibBaseError, JoseError, OSError, LookupError, RuntimeError, TypeError, ValueError) as error:
        logger.warning("single sign-on failed", extra={"cause": f"{type(error).__name__}: {error}"})
        raise InputError(
            f"{settings.OIDC_NAME} ist nicht erreichbar, oder die Antwort ließ sich nicht prüfen. "
            "Bitte versuchen Sie es noch einmal. Das Protokoll des Servers nennt den Grund."
        ) from None
