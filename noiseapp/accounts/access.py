"""Who may reach an organisation's things. Strangers get 404, members with too low a role 403."""

from uuid import UUID

from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest

from noiseapp.accounts.models import Membership, Organisation, Role, User

ACTIVE_ORGANISATION = "organisation"
"""The session's key."""


def require_role(user: User | AnonymousUser, organisation_id: UUID, role: Role) -> Membership:
    membership = Membership.objects.filter(user=user.pk or 0, organisation=organisation_id).first()
    if membership is None:
        raise Http404
    if membership.role < role:
        raise PermissionDenied(f"Dafür brauchen Sie die Rolle „{role.label}“.")
    return membership


def signed_in(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise PermissionDenied("Bitte melden Sie sich an.")
    return request.user


def require_site_administrator(request: HttpRequest) -> None:
    if not signed_in(request).is_superuser:
        raise PermissionDenied("Das darf nur die Systemverwaltung.")


def require_password_login() -> None:
    if not settings.PASSWORD_LOGIN:
        raise PermissionDenied(
            f"Passwörter sind hier abgeschaltet. Melden Sie sich mit {settings.OIDC_NAME} an."
        )


def organisations_of(user: User | AnonymousUser, role: Role = Role.READ) -> QuerySet[Organisation]:
    return Organisation.objects.filter(memberships__user=user.pk or 0, memberships__role__gte=role)


def memberships_of(request: HttpRequest) -> list[Membership]:
    """The user's memberships, the one that they last chose first."""
    chosen = request.session.get(ACTIVE_ORGANISATION)
    memberships = Membership.objects.filter(user=request.user.pk or 0).select_related("organisation")
    return sorted(memberships.order_by("pk"), key=lambda entry: str(entry.organisation_id) != chosen)


def active_organisation(request: HttpRequest, role: Role = Role.READ) -> Organisation:
    """The organisation that pages outside a project work in."""
    memberships = memberships_of(request)
    if not memberships:
        raise PermissionDenied("Ihr Konto gehört zu keiner Organisation. Lassen Sie sich in eine einladen.")
    require_role(request.user, memberships[0].organisation_id, role)
    return memberships[0].organisation
