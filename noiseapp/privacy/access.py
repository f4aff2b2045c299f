from uuid import UUID

from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from noiseapp.accounts.access import require_role, signed_in
from noiseapp.accounts.models import Organisation, Role
from noiseapp.projects.models import Project


def project_to_erase(request: HttpRequest, project_id: UUID) -> Project:
    """In the bin or not, so that an administrator learns why one outside it is refused."""
    project = get_object_or_404(Project, pk=project_id)
    require_role(request.user, project.organisation_id, Role.ADMIN)
    return project


def organisation_to_erase(request: HttpRequest, organisation_id: UUID) -> Organisation:
    """A site administrator may too: an organisation whose people have all gone has nobody else."""
    if signed_in(request).is_superuser:
        return get_object_or_404(Organisation, pk=organisation_id)
    return require_role(request.user, organisation_id, Role.ADMIN).organisation
