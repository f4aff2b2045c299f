"""Whole projects in and out."""

from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from calc.basics.errors import InputError
from noiseapp.accounts.access import active_organisation, signed_in
from noiseapp.accounts.models import Role
from noiseapp.documents.archive import archive_response
from noiseapp.documents.forms import ImportForm
from noiseapp.documents.importing import import_project
from noiseapp.projects.access import get_project
from noiseapp.projects.snapshots import snapshot
from noiseapp.web.forms import add_problems, page_with_form, submitted


@page_with_form
def upload(request: HttpRequest) -> HttpResponse:
    organisation = active_organisation(request, Role.EDIT)
    form = ImportForm(submitted(request), request.FILES or None)
    if form.is_valid():
        try:
            imported = import_project(organisation=organisation, user=signed_in(request), **form.cleaned_data)
        except InputError as error:
            add_problems(form, error)
        else:
            for warning in imported.warnings:
                messages.warning(request, warning)
            return redirect(imported.project)
    return render(request, "documents/import.html", {"form": form})


@require_safe
def archive(request: HttpRequest, project_id: UUID) -> FileResponse:
    project = get_project(request.user, project_id)
    return archive_response(project.organisation_id, snapshot(project))
