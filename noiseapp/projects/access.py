"""Who may reach a project."""

from uuid import UUID

from django.contrib.auth.models import AnonymousUser
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from noiseapp.accounts.access import organisations_of, require_role
from noiseapp.accounts.models import Role, User
from noiseapp.projects.models import Project


def get_project(
    user: User | AnonymousUser, project_id: UUID | str, role: Role = Role.READ, *, deleted: bool = False
) -> Project:
    """404 for strangers, 403 for members below `role`. With `deleted`, it is looked for in the bin."""
    projects = Project.objects.select_related("organisation").filter(deleted_at__isnull=not deleted)
    project = get_object_or_404(projects, pk=project_id)
    project.can_edit = require_role(user, project.organisation_id, role).role >= Role.EDIT
    return project


def project_for_form(request: HttpRequest, project_id: UUID) -> Project:
    """Readers may see the form; saving it takes an editor."""
    return get_project(request.user, project_id, Role.EDIT if request.method == "POST" else Role.READ)


def visible_projects(user: User | AnonymousUser, *, deleted: bool = False) -> QuerySet[Project]:
    return Project.objects.filter(organisation__in=organisations_of(user), deleted_at__isnull=not deleted)
