"""What both sides of a submission can do. `reviews` comes from the route and names the side."""

import tempfile
from typing import Any
from uuid import UUID

from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from calc.basics.errors import InputError
from noiseapp.accounts.models import Role
from noiseapp.documents.archive import write_archive
from noiseapp.projects.files import download_name, file_response
from noiseapp.reviews import submitting, workflow
from noiseapp.reviews.access import Party, get_party
from noiseapp.reviews.forms import CommentForm, StatusForm
from noiseapp.reviews.views.pictures import page_picture
from noiseapp.web.forms import add_problems, page_with_form, submitted
from noiseapp.web.paging import page_of


def frame(party: Party, tab: str) -> dict[str, Any]:
    """The context of a submission's head and of its status form."""
    submission = party.submission
    return {
        "party": party,
        "submission": submission,
        "version": submission.version,
        "can_edit": party.can_edit,
        "tab": tab,
        "steps": workflow.possible_steps(party),
        "status_form": StatusForm(initial={"version_number": submission.version.number}),
    }


def log_context(request: HttpRequest, party: Party) -> dict[str, Any]:
    versions = party.submission.versions.defer(
        "snapshot", "stated_result", "sources", "spots", "register_units"
    )
    return frame(party, "log") | {
        "entries": page_of(request, party.log()),
        "versions": versions,
        "awaits_version": party.submission.status in submitting.AWAITS_A_NEW_VERSION,
        "revision": None if party.reviews else submitting.revision_to_resubmit(party.submission),
        "comment_form": CommentForm(None, party, request.GET.get("bezug", "")),
    }


@page_with_form
def log(request: HttpRequest, submission_id: UUID, reviews: bool) -> HttpResponse:
    """The log and the comment form. For a planner it is the submission's only page."""
    party = get_party(
        request, submission_id, reviews=reviews, role=Role.EDIT if request.method == "POST" else Role.READ
    )
    context = log_context(request, party)
    if (data := submitted(request)) is not None:
        form = context["comment_form"] = CommentForm(data, party)
        if form.is_valid():
            try:
                workflow.comment(party=party, **form.cleaned_data)
                return redirect(request.path)
            except InputError as error:
                add_problems(form, error)
    return render(request, "reviews/log.html", context)


@require_POST
def status(request: HttpRequest, submission_id: UUID, reviews: bool) -> HttpResponse:
    party = get_party(request, submission_id, reviews=reviews, role=Role.EDIT)
    form = StatusForm(request.POST)
    if form.is_valid():
        try:
            workflow.change_status(party=party, **form.cleaned_data)
            return redirect(party.url)
        except InputError as error:
            add_problems(form, error)
    # The form comes back with its text, which may be long.
    return render(request, "reviews/log.html", log_context(request, party) | {"status_form": form})


@require_safe
def report_file(request: HttpRequest, submission_id: UUID, number: int, reviews: bool) -> HttpResponseBase:
    party = get_party(request, submission_id, reviews=reviews)
    if "seite" in request.GET:
        return page_picture(party.submission.authority_id, party.version(number), request.GET["seite"])
    return report_response(party, number)


def report_response(party: Party, number: int) -> FileResponse:
    version = party.version(number)
    if not version.sha256:
        raise Http404
    return file_response(party.submission.authority_id, version.sha256, version.filename)


@require_safe
def archive_file(request: HttpRequest, submission_id: UUID, number: int, reviews: bool) -> FileResponse:
    party = get_party(request, submission_id, reviews=reviews)
    version = party.version(number)
    archive = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    write_archive(party.submission.authority_id, version.document, archive)
    archive.seek(0)
    filename = download_name(version.document.name, f"-Fassung-{version.number}.zip")
    return FileResponse(archive, as_attachment=True, filename=filename)
