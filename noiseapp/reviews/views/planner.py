"""Submitting a revision, and a later one after a query."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from calc.basics.errors import InputError
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.reviews import submitting
from noiseapp.reviews.access import authorities, get_party, get_revision, listed
from noiseapp.reviews.forms import ResubmitForm, SubmitForm
from noiseapp.web.forms import add_problems, cleaned, errors_as_messages, page_with_form, submitted


@page_with_form
def submit(request: HttpRequest, revision_id: UUID) -> HttpResponse:
    revision = get_revision(request, revision_id)
    project = revision.project
    form = SubmitForm(submitted(request), project.organisation)
    if form.is_valid():
        data = form.cleaned_data
        try:
            submission = submitting.submit(
                revision=revision,
                user=signed_in(request),
                authority_id=data["authority"].pk,
                file_number=data["file_number"],
                message=data["message"],
            )
            messages.success(request, f"{revision} ist eingereicht.")
            return redirect(submission.planner_url)
        except InputError as error:
            add_problems(form, error)
    awaiting = project.submissions.filter(
        status__in=submitting.AWAITS_A_NEW_VERSION, current__revision_number__lt=revision.number
    )
    context = {
        "project": project,
        "revision": revision,
        "form": form,
        "has_authorities": authorities(project.organisation).exists(),
        "awaiting": listed(awaiting),
    }
    return render(request, "reviews/submit.html", context)


@require_POST
def resubmit(request: HttpRequest, submission_id: UUID) -> HttpResponse:
    party = get_party(request, submission_id, reviews=False, role=Role.EDIT)
    with errors_as_messages(request):
        data = cleaned(ResubmitForm(request.POST))
        revision = get_revision(request, data["revision"])
        submitting.resubmit(party=party, revision=revision, message=data["message"])
        messages.success(request, f"{revision} ist nachgereicht.")
    return redirect(party.url)
