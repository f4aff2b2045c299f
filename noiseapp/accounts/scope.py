"""The organisation that a request outside any project is meant for."""

from uuid import UUID

from django.core.exceptions import PermissionDenied
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request

from calc.basics.errors import InputError
from noiseapp.accounts.access import organisations_of, require_role
from noiseapp.accounts.models import Organisation, Role

ORGANISATION_PARAMETER = OpenApiParameter(
    "organisation", UUID, description="Needed only by members of several organisations."
)


def requested_organisation(request: Request, role: Role = Role.READ) -> Organisation:
    if named := request.query_params.get("organisation"):
        try:
            organisation_id = UUID(named)
        except ValueError:
            raise InputError("Der Parameter organisation muss die UUID einer Organisation sein.") from None
        return require_role(request.user, organisation_id, role).organisation
    candidates = list(organisations_of(request.user, role)[:2])
    if not candidates:
        raise PermissionDenied(f"Dafür brauchen Sie die Rolle „{role.label}“.")
    if len(candidates) > 1:
        raise InputError("Sie gehören zu mehreren Organisationen. Nennen Sie eine mit ?organisation=<UUID>.")
    return candidates[0]
