"""Who may reach an organisation's things. Strangers get 404, members with too low a role 403."""

from uuid import UUID

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.http import Http404

from noiseapp.accounts.models import Membership, Role, User


def require_role(user: User | AnonymousUser, organisation_id: UUID, role: Role) -> Membership:
    membership = Membership.objects.filter(user=user.pk or 0, organisation=organisation_id).first()
    if membership is None:
        raise Http404
    if membership.role < role:
        raise PermissionDenied(f"Dafür brauchen Sie die Rolle „{role.label}“.")
    return membership
