"""The reviewer's pages of a submission."""

from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from calc.assessment.audit import listing_of
from calc.basics.errors import InputError
from calc.basics.levels import OCTAVES_HZ
from calc.emission.elements import all_sources
from calc.emission.turbines import emission_surcharge, mode_octaves
from calc.geometry.crs import crs_name
from noiseapp.accounts.models import Role
from noiseapp.projects.files import file_response
from noiseapp.reviews import workflow
from noiseapp.reviews.access import Party, get_party
from noiseapp.reviews.forms import AssignmentForm, ChecklistForm, RegisterForm
from noiseapp.reviews.models import LogEntry, ReviewNote
from noiseapp.reviews.presenting import report_context, shown_lines
from noiseapp.reviews.views.answers import AnswersForm
from noiseapp.reviews.views.checks import uploaded_register
from noiseapp.reviews.views.shared import frame
from noiseapp.web.forms import add_problems, cleaned, errors_as_messages, page_with_form, submitted

_NOTES_SHOWN = 6


def _editor(request: HttpRequest, submission_id: UUID) -> Party:
    return get_party(request, submission_id, reviews=True, role=Role.EDIT)


@require_safe
def overview(request: HttpRequest, submission_id: UUID) -> HttpResponse:
    party = get_party(request, submission_id, reviews=True)
    comments = party.log().filter(kind=LogEntry.Kind.COMMENT, target__startswith="findings:")
    context = frame(party, "overview") | report_context(
        request, party.submission.version.check_with_job(), comments
    )
    context |= {"assignment_form": AssignmentForm(None, party), "register_form": RegisterForm()}
    context["answers_form"] = AnswersForm(None, party.submission.version)
    return render(request, "reviews/overview.html", context)


@require_safe
def inputs(request: HttpRequest, submission_id: UUID) -> HttpResponse:
    party = get_party(request, submission_id, reviews=True)
    version = party.submission.version
    document, settings = version.document, version.document.settings
    used = {(t.type, mode) for t in document.turbines for mode in (t.day_mode, t.night_mode)}
    modes = [
        {
            "type": turbine_type.id,
            "mode": mode,
            "surcharge": emission_surcharge(mode, settings),
            "octaves": mode_octaves(mode, settings).tolist() if mode.octaves else [None] * len(OCTAVES_HZ),
            "lines": shown_lines(version, f"modes/{turbine_type.id}/{mode.id}"),
        }
        for turbine_type in document.turbine_types
        for mode in turbine_type.modes
        if (turbine_type.id, mode.id) in used
    ]
    powers = {source.id: source.lwa for source in version.report.result.sources} if version.report else {}
    context = {
        "document": document,
        "crs": crs_name(document.crs),
        "bands": OCTAVES_HZ,
        "settings_lines": shown_lines(version, "settings"),
        "day_unread": document.review.day_unread if document.review else (),
        "listing": listing_of(document),
        "modes": modes,
        "turbines": [(t, shown_lines(version, f"turbines/{t.id}")) for t in document.turbines],
        "receivers": [(r, shown_lines(version, f"receivers/{r.id}")) for r in document.receivers],
        "sources": [(source, powers.get(source.id)) for source in all_sources(document)],
    }
    return render(request, "reviews/inputs.html", frame(party, "inputs") | context)


@page_with_form
def checklist(request: HttpRequest, submission_id: UUID) -> HttpResponse:
    party = get_party(
        request, submission_id, reviews=True, role=Role.EDIT if request.method == "POST" else Role.READ
    )
    version = party.submission.version
    form = ChecklistForm(submitted(request), version)
    if form.is_valid():
        data = form.cleaned_data
        try:
            seen = data["version_number"], data["revision"]
            workflow.save_checklist(party=party, answers=form.answers(), opinion=data["opinion"], seen=seen)
        except InputError as error:
            add_problems(form, error)
        else:
            messages.success(request, "Die Checkliste ist gespeichert.")
            if request.POST.get("format") in workflow.NOTE_FORMATS:
                with errors_as_messages(request):
                    workflow.order_note(party=party, file_format=request.POST["format"])
            return redirect(request.path)
    notes = ReviewNote.objects.filter(version__submission=party.submission).select_related("job")
    context = {"form": form, "notes": notes[:_NOTES_SHOWN]}
    return render(request, "reviews/checklist.html", frame(party, "checklist") | context)


@require_safe
def note_file(request: HttpRequest, submission_id: UUID, note_id: UUID) -> FileResponse:
    return note_response(get_party(request, submission_id, reviews=True), note_id)


def note_response(party: Party, note_id: UUID) -> FileResponse:
    note = get_object_or_404(
        ReviewNote.objects.exclude(sha256=""), pk=note_id, version__submission=party.submission
    )
    return file_response(party.organisation, note.sha256, note.filename)


@require_POST
def assign(request: HttpRequest, submission_id: UUID) -> HttpResponse:
    party = _editor(request, submission_id)
    with errors_as_messages(request):
        workflow.assign(party=party, **cleaned(AssignmentForm(request.POST, party)))
        messages.success(request, "Zuständigkeit und Frist sind gespeichert.")
    return redirect(party.url)


@require_POST
def recheck(request: HttpRequest, submission_id: UUID) -> HttpResponse:
    party = _editor(request, submission_id)
    with errors_as_messages(request):
        workflow.recheck(party=party)
    return redirect(party.url)


@require_POST
def register(request: HttpRequest, submission_id: UUID) -> HttpResponse:
    party = _editor(request, submission_id)
    with errors_as_messages(request):
        workflow.recheck(party=party, register=uploaded_register(request, party.submission.version.document))
    return redirect(party.url)


@require_POST
def copy(request: HttpRequest, submission_id: UUID) -> HttpResponse:
    project = workflow.private_copy(party=_editor(request, submission_id))
    messages.success(
        request, "Diese Kopie sieht nur Ihre Organisation. Die eingereichte Fassung bleibt unverändert."
    )
    return redirect(project)
