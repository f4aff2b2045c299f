"""The checks tab of a project."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

import calc.project
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.projects.access import get_project
from noiseapp.projects.snapshots import snapshot
from noiseapp.reviews import checking
from noiseapp.reviews.access import listed
from noiseapp.reviews.forms import RegisterForm
from noiseapp.reviews.presenting import report_context
from noiseapp.web.forms import cleaned, errors_as_messages

_SUBMISSIONS_SHOWN = 10


@require_safe
def checks(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id)
    run = project.check_runs.select_related("job").first()
    context = {
        "project": project,
        "can_edit": project.can_edit,
        "register_form": RegisterForm(),
        "revision": project.revisions.first(),
        "submissions": listed(project.submissions.all())[:_SUBMISSIONS_SHOWN],
    }
    return render(request, "reviews/checks.html", context | report_context(request, run))


@require_POST
def start(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Role.EDIT)
    with errors_as_messages(request):
        checking.check_own_project(project=project, user=signed_in(request))
    return redirect("reviews:checks", project_id)


@require_POST
def register(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Role.EDIT)
    with errors_as_messages(request):
        units = uploaded_register(request, snapshot(project))
        checking.store_register(project=project, user=signed_in(request), units=units)
        checking.check_own_project(project=project, user=signed_in(request))
    return redirect("reviews:checks", project_id)


def uploaded_register(request: HttpRequest, document: calc.project.Project) -> checking.Units:
    if "remove" in request.POST:
        return []
    data = cleaned(RegisterForm(request.POST, request.FILES))
    units = checking.register_units(data["extract"], document, 1000 * data["radius"])
    messages.info(request, f"Anlagen des Auszugs im gewählten Umkreis: {len(units)}.")
    return units
