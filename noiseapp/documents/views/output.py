"""Exports with their preview, and issued revisions."""

import io
from uuid import UUID

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from calc.editing.changes import input_changes
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.calculations.services import judgement_at_hand
from noiseapp.documents import exports
from noiseapp.documents.archive import archive_response
from noiseapp.documents.forms import ExportForm, IssueForm
from noiseapp.documents.revisions import get_revision, pdf_response, revisions_of
from noiseapp.jobs.models import OPEN
from noiseapp.projects.access import get_project, project_for_form
from noiseapp.projects.snapshots import snapshot
from noiseapp.web.forms import cleaned, errors_as_messages, page_with_form
from noiseapp.web.paging import page_of
from reports.gutachten.fields import missing_fields
from reports.replaced import replaced_characters


@require_POST
def start_export(request: HttpRequest, project_id: UUID, revision_id: UUID | None = None) -> HttpResponse:
    project = get_project(request.user, project_id, Role.EDIT)
    revision = get_object_or_404(project.revisions, pk=revision_id) if revision_id else None
    with errors_as_messages(request):
        data = cleaned(ExportForm(request.POST, revision.document if revision else snapshot(project)))
        return redirect(
            exports.request_export(project=project, user=signed_in(request), revision=revision, **data)
        )
    return redirect("documents:report", project_id)


@require_safe
def export(request: HttpRequest, project_id: UUID, export_id: UUID) -> HttpResponse:
    found = exports.get_export(request.user, project_id, export_id)
    context = {"project": found.project, "export": found, "pages": range(1, found.pages + 1)}
    return render(request, "documents/export.html", context)


@require_safe
def export_file(request: HttpRequest, project_id: UUID, export_id: UUID) -> FileResponse:
    return exports.export_response(exports.get_export(request.user, project_id, export_id))


@require_safe
def export_page(request: HttpRequest, project_id: UUID, export_id: UUID, number: int) -> HttpResponse:
    """A page of the PDF as a picture: the preview needs no PDF viewer, and no frame."""
    from reports.rasters import pdf_page_picture

    found = exports.get_export(request.user, project_id, export_id)
    if not 1 <= number <= found.pages:
        raise Http404
    picture = io.BytesIO()
    with found.open() as file:
        pdf_page_picture(file.read(), number - 1).save(picture, "JPEG", quality=80)
    return HttpResponse(picture.getvalue(), "image/jpeg", headers={"Cache-Control": "private, max-age=3600"})


@page_with_form
def revisions(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = project_for_form(request, project_id)
    if request.method == "POST":
        with errors_as_messages(request):
            data = cleaned(IssueForm(request.POST))
            return redirect(exports.request_issue(project=project, user=signed_in(request), **data))
        return redirect(request.path)
    document, last = snapshot(project), project.revisions.first()
    context = {
        "project": project,
        "revisions": page_of(request, revisions_of(project), per_page=10),
        "last": last,
        "next_number": last.number + 1 if last else 1,
        "changes": input_changes(last.document, document) if last else [],
        "missing": missing_fields(document),
        "judgement": judgement_at_hand(project, document),
        "replaced": replaced_characters(document),
        "issuing": exports.exports_of(project).filter(issues=True, job__status__in=OPEN).first(),
        "form": IssueForm(initial={"seen": project.revision}),
        "formats": exports.FORMAT_NAMES,
    }
    return render(request, "documents/revisions.html", context)


@require_safe
def revision_pdf(request: HttpRequest, project_id: UUID, revision_id: UUID) -> FileResponse:
    return pdf_response(get_revision(request.user, project_id, revision_id))


@require_safe
def revision_archive(request: HttpRequest, project_id: UUID, revision_id: UUID) -> FileResponse:
    revision = get_revision(request.user, project_id, revision_id)
    return archive_response(revision.organisation_id, revision.document)
