"""The list of projects, and each project's settings."""

from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from calc.basics.errors import InputError
from calc.geometry.crs import crs_name
from noiseapp.accounts.access import active_organisation, memberships_of, signed_in
from noiseapp.accounts.models import Role
from noiseapp.projects import listing, services
from noiseapp.projects.access import get_project, project_for_form
from noiseapp.projects.examples import EXAMPLES, example_document
from noiseapp.projects.files import project_file_response
from noiseapp.projects.forms import NewProjectForm, SettingsForm
from noiseapp.projects.snapshots import snapshot
from noiseapp.web.forms import add_problems, page_with_form, submitted
from noiseapp.web.paging import page_of


@require_safe
def project_list(request: HttpRequest, deleted: bool = False) -> HttpResponse:
    memberships = memberships_of(request)
    if not memberships:
        return render(request, "projects/no_organisation.html")
    projects = memberships[0].organisation.projects.filter(deleted_at__isnull=not deleted)
    query = request.GET.get("suche", "")
    context = {
        "projects": page_of(request, listing.with_figures(listing.search(projects, query))),
        "query": query,
        "deleted": deleted,
        "can_edit": memberships[0].role >= Role.EDIT,
        "erasable_in": memberships[0].organisation_id if memberships[0].may_administer else None,
        "examples": EXAMPLES,
    }
    return render(request, "projects/list.html", context)


@page_with_form
def new_project(request: HttpRequest) -> HttpResponse:
    organisation = active_organisation(request, Role.EDIT)
    form = NewProjectForm(submitted(request))
    if form.is_valid():
        try:
            sent = form.cleaned_data
            document = services.empty_document(sent["name"], sent["crs"] or None, sent["kind"] or None)
        except InputError as error:
            add_problems(form, error)
        else:
            user = signed_in(request)
            return redirect(services.create_project(organisation=organisation, user=user, document=document))
    return render(request, "projects/new.html", {"form": form, "examples": EXAMPLES})


@require_POST
def open_example(request: HttpRequest, key: str) -> HttpResponse:
    organisation = active_organisation(request, Role.EDIT)
    if key not in EXAMPLES:
        raise Http404
    document = example_document(key)
    return redirect(
        services.create_project(organisation=organisation, user=signed_in(request), document=document)
    )


@page_with_form
def project_settings(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = project_for_form(request, project_id)
    document = snapshot(project)
    form = SettingsForm(submitted(request), document)
    if form.save(project, signed_in(request)):
        messages.success(request, "Die Einstellungen sind gespeichert.")
        return redirect("projects:settings", project_id)
    context = {"project": project, "form": form, "crs": crs_name(document.crs)}
    return render(request, "projects/settings.html", context)


@require_safe
def export(request: HttpRequest, project_id: UUID) -> FileResponse:
    return project_file_response(snapshot(get_project(request.user, project_id)))


@require_POST
def delete(request: HttpRequest, project_id: UUID) -> HttpResponse:
    services.delete_project(project=get_project(request.user, project_id, Role.EDIT))
    return redirect("projects:restore", project_id)


@page_with_form
def restore(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Role.EDIT, deleted=True)
    if request.method != "POST":
        return render(request, "projects/deleted.html", {"deleted": project})
    services.restore_project(project=project)
    messages.success(request, f"„{project}“ ist wiederhergestellt.")
    return redirect("projects:list")
