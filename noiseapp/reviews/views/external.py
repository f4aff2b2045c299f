"""Reports made elsewhere: upload or enter one, then confirm what was read."""

import shutil
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from calc.basics.errors import InputError
from calc.basics.german import LOAD_NAMES, PERIOD_NAMES
from noiseapp.accounts.access import active_organisation, signed_in
from noiseapp.accounts.models import Organisation, Role
from noiseapp.projects.files import file_response
from noiseapp.reviews import drafts
from noiseapp.reviews.access import Party, get_draft, get_party
from noiseapp.reviews.corrections import CorrectionForm
from noiseapp.reviews.forms import ConfirmForm, ManualForm, PasteForm, UploadForm
from noiseapp.reviews.hand_entry import enter
from noiseapp.reviews.models import Draft, Submission
from noiseapp.reviews.views.pictures import page_picture
from noiseapp.web.forms import add_problems, errors_as_messages, page_with_form, submitted

_MEANINGS = LOAD_NAMES | {"dismantled": "Rückbau"}


def _scope(request: HttpRequest, submission_id: UUID | None) -> tuple[Organisation, Submission | None]:
    """The organisation, and the review that the report is a new version for."""
    if submission_id is None:
        return active_organisation(request, Role.EDIT), None
    party = _external_party(request, submission_id)
    return party.organisation, party.submission


def _external_party(request: HttpRequest, submission_id: UUID) -> Party:
    party = get_party(request, submission_id, reviews=True, role=Role.EDIT)
    if party.submission.planner_id is not None:
        raise Http404
    return party


@page_with_form
def upload(request: HttpRequest, submission_id: UUID | None = None) -> HttpResponse:
    organisation, replaces = _scope(request, submission_id)
    form = UploadForm(submitted(request), request.FILES or None)
    if form.is_valid():
        try:
            draft = drafts.new_draft(organisation, form.cleaned_data["file"], replaces)
            drafts.start_reading(draft=draft, user=signed_in(request))
            return redirect(draft)
        except InputError as error:
            add_problems(form, error)
    return render(
        request,
        "reviews/upload.html",
        {"form": form, "replaces": replaces, "reads_scans": shutil.which("tesseract")},
    )


@page_with_form
def manual(request: HttpRequest, submission_id: UUID | None = None) -> HttpResponse:
    organisation, replaces = _scope(request, submission_id)
    form = ManualForm(submitted(request), request.FILES or None)
    if form.is_valid():
        try:
            reading, corrections = enter(form)
            draft = drafts.new_draft(organisation, form.cleaned_data["report"], replaces)
            draft.document, draft.sources, draft.corrections = reading.document, reading.sources, corrections
            draft.save()
            return redirect(draft)
        except InputError as error:
            add_problems(form, error)
    return render(request, "reviews/manual.html", {"form": form, "replaces": replaces})


@page_with_form
def draft_page(request: HttpRequest, draft_id: UUID) -> HttpResponse:
    draft = get_draft(request, draft_id)
    if draft.document is None:
        return render(request, "reviews/reading.html", {"draft": draft})
    data = submitted(request)
    values, paste = CorrectionForm(data, draft), PasteForm(data, prefix="paste")
    form = ConfirmForm(data, initial={"revision": draft.revision})
    if all([values.is_valid(), paste.is_valid(), form.is_valid()]) and _save(draft, values, paste, form):
        if "confirm" in request.POST and (submission := _confirm(request, draft, form)):
            return redirect(submission)
        if "confirm" not in request.POST:
            messages.success(request, "Die Änderungen sind im Entwurf gespeichert.")
        # The rows may be others now, so the forms start afresh from what is stored.
        kept = form.cleaned_data | {"revision": draft.revision}
        values, paste, form = (
            CorrectionForm(None, draft),
            PasteForm(prefix="paste"),
            ConfirmForm(initial=kept),
        )
    context = {"draft": draft, "values": values, "paste": paste, "form": form}
    context |= {"loads": _MEANINGS, "periods": PERIOD_NAMES}
    return render(request, "reviews/draft.html", context)


def _save(draft: Draft, values: CorrectionForm, paste: PasteForm, form: forms.Form) -> bool:
    try:
        revision = form.cleaned_data["revision"]
        drafts.edit_draft(
            draft=draft, revision=revision, edit=lambda data: values.apply(data) + paste.apply(data)
        )
    except InputError as error:
        add_problems(paste if error.problems[0].field in paste.fields else form, error)
        return False
    return True


def _confirm(request: HttpRequest, draft: Draft, form: ConfirmForm) -> Submission | None:
    file_number, applicant = form.cleaned_data["file_number"], form.cleaned_data["applicant"]
    with errors_as_messages(request):
        if not file_number and draft.replaces is None:
            raise InputError("Bitte geben Sie ein Aktenzeichen an.")
        return drafts.confirm(
            draft=draft, user=signed_in(request), file_number=file_number, applicant=applicant
        )
    return None


@require_POST
def reread(request: HttpRequest, draft_id: UUID) -> HttpResponse:
    draft = get_draft(request, draft_id)
    chosen = [
        c["number"] for c in draft.calculations if str(c["number"]) in request.POST.getlist("calculation")
    ]
    with errors_as_messages(request):
        if not chosen:
            raise InputError("Bitte wählen Sie mindestens eine der Berechnungen.")
        drafts.start_reading(
            draft=draft, user=signed_in(request), calculations=chosen, meanings=_meanings(request, draft)
        )
    return redirect(draft)


def _meanings(request: HttpRequest, draft: Draft) -> drafts.Meanings:
    """Those that the reviewer has set, now or before."""
    earlier = draft.job.params.get("meanings", ()) if draft.job else ()
    meanings = {number: (load, period) for number, load, period in earlier}
    for calculation in draft.calculations:
        load, period = (request.POST.get(f"{key}-{calculation['number']}", "") for key in ("load", "period"))
        is_changed = (load, period) != (calculation.get("load"), calculation.get("period"))
        if is_changed and load in _MEANINGS and period in PERIOD_NAMES:
            meanings[calculation["number"]] = load, period
    return meanings


@require_POST
def correct(request: HttpRequest, submission_id: UUID) -> HttpResponse:
    party = _external_party(request, submission_id)
    with errors_as_messages(request):
        return redirect(drafts.start_correction(party))
    return redirect(party.url)


@require_POST
def discard(request: HttpRequest, draft_id: UUID) -> HttpResponse:
    draft = get_draft(request, draft_id)
    drafts.discard(draft)
    return redirect(draft.replaces if draft.corrects and draft.replaces else "reviews:external")


@require_safe
def draft_file(request: HttpRequest, draft_id: UUID) -> HttpResponseBase:
    draft = get_draft(request, draft_id)
    if not draft.sha256:
        raise Http404
    if "seite" in request.GET:
        return page_picture(draft.organisation_id, draft, request.GET["seite"])
    return file_response(draft.organisation_id, draft.sha256, draft.filename)
