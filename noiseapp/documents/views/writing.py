"""What the author adds: fields, texts and attachments."""

from itertools import zip_longest
from pathlib import PurePosixPath
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from calc.basics.errors import InputError
from calc.project import Attachment
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.calculations.services import judgement_at_hand, result_at_hand
from noiseapp.documents import forms
from noiseapp.documents.attachments import KIND_NAMES, add_attachments, attachment_response, is_picture
from noiseapp.documents.exports import exports_of, request_export
from noiseapp.documents.letterhead import adopt_letterhead, last_letterhead
from noiseapp.projects.access import get_project, project_for_form
from noiseapp.projects.changes import Change
from noiseapp.projects.models import Project
from noiseapp.projects.services import apply_changes
from noiseapp.projects.snapshots import snapshot
from noiseapp.web.forms import add_problems, cleaned, errors_as_messages, page_with_form, submitted
from noiseapp.web.paging import page_of
from reports.gutachten.fields import missing_fields
from reports.gutachten.placeholders import placeholders
from reports.gutachten.text_blocks import text_problems
from reports.replaced import replaced_characters

_EXPORTS_SHOWN = 5
_CARDS_SHOWN = 24


@page_with_form
def report(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = project_for_form(request, project_id)
    if "letterhead" in request.POST:
        with errors_as_messages(request):
            source_id = cleaned(forms.LetterheadForm(request.POST))["letterhead"]
            adopt_letterhead(project=project, user=signed_in(request), source_id=source_id)
        return redirect(request.path)
    document = snapshot(project)
    lacks_office = not (document.report and document.report.office)
    form = forms.FieldsForm(submitted(request), document)
    if form.save(project, signed_in(request)):
        return _after_saving(request, project)
    context = {
        "project": project,
        "form": form,
        "logo": next((entry for entry in document.attachments if entry.kind == "logo"), None),
        "letterhead": last_letterhead(project) if lacks_office and project.can_edit else None,
        "missing": missing_fields(document),
        "judgement": judgement_at_hand(project, document),
        "replaced": replaced_characters(document),
        "export_form": forms.ExportForm(None, document),
        "exports": exports_of(project)[:_EXPORTS_SHOWN],
    }
    return render(request, "documents/report.html", context)


@page_with_form
def texts(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = project_for_form(request, project_id)
    document = snapshot(project)
    form = forms.TextsForm(submitted(request), document)
    if form.save(project, signed_in(request)):
        return _after_saving(request, project)
    result = result_at_hand(project, document)
    context = {
        "project": project,
        "form": form,
        "problems": text_problems(document),
        "placeholders": placeholders(document, result),
        "has_result": result is not None,
    }
    return render(request, "documents/texts.html", context)


@page_with_form
def attachments(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = project_for_form(request, project_id)
    document = snapshot(project)
    form = forms.UploadForm(submitted(request), request.FILES or None, document)
    form.initial["kind"] = request.GET.get("art")
    if form.is_valid():
        data = form.cleaned_data
        try:
            add_attachments(project=project, user=signed_in(request), files=data.pop("uploads"), **data)
        except InputError as error:
            add_problems(form, error)
        else:
            messages.success(request, "Die Dateien sind angehängt.")
            return redirect(request.path)
    page = page_of(request, document.attachments, per_page=_CARDS_SHOWN)
    cards = [_card(entry) for entry in page]
    context = {
        "project": project,
        "form": form,
        "page": page,
        "cards": cards,
        "receivers": document.receivers,
    }
    return render(request, "documents/attachments.html", context)


@require_POST
def change_attachment(request: HttpRequest, project_id: UUID) -> HttpResponse:
    """Saves every card of the page that was changed. `remove` counts the cards from 1."""
    project = get_project(request.user, project_id, Role.EDIT)
    document = snapshot(project)
    keys = ("shown", "caption", "receiver")
    cards = list(zip_longest(*map(request.POST.getlist, keys), fillvalue="")) or [("", "", "")]
    for number, values in enumerate(cards[:_CARDS_SHOWN], start=1):
        card = dict(zip(keys, values, strict=True)) | {"remove": request.POST.get("remove") == str(number)}
        typed = f"Die Beschriftung „{card['caption']}“ ist nicht gespeichert. " if card["caption"] else ""
        with errors_as_messages(request, prefix=typed):
            _save_card(request, project, cleaned(forms.AttachmentForm(card, None, document)))
    return redirect("documents:attachments", project_id)


def _save_card(request: HttpRequest, project: Project, card: dict[str, Any]) -> None:
    shown, entered = card["shown"], {key: card[key] or None for key in ("caption", "receiver")}
    if card["remove"] or any(shown.get(key) != value for key, value in entered.items()):
        after = None if card["remove"] else shown | entered
        change = Change("attachments", shown["id"], shown, after)
        apply_changes(project=project, user=signed_in(request), changes=[change])
        messages.success(request, f"„{shown['id']}“ ist {'gespeichert' if after else 'entfernt'}.")


@require_safe
def attachment_file(request: HttpRequest, project_id: UUID, sha256: str) -> FileResponse:
    return attachment_response(get_project(request.user, project_id), sha256)


def _card(entry: Attachment) -> dict[str, Any]:
    return {
        "entry": entry,
        "kind": KIND_NAMES[entry.kind],
        "name": PurePosixPath(entry.file).name,
        "is_picture": is_picture(entry),
        "shown": entry.model_dump_json(),
    }


def _after_saving(request: HttpRequest, project: Project) -> HttpResponse:
    if "preview" in request.POST:
        with errors_as_messages(request, prefix="Gespeichert, aber ohne Vorschau: "):
            return redirect(request_export(project=project, user=signed_in(request)))
    else:
        messages.success(request, "Ihre Änderungen sind gespeichert.")
    return redirect(request.path)
