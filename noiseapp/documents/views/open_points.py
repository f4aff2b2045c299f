"""The page that lists what is open before a report is issued."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from calc.assessment.judgement import judge
from calc.assessment.objections import Objection
from calc.basics.errors import InputError
from calc.engine import require_assessable
from calc.result import Reservation
from noiseapp.accounts.access import signed_in
from noiseapp.calculations.services import current_calculation, result_at_hand, start_calculation
from noiseapp.documents import open_points
from noiseapp.projects.access import project_for_form
from noiseapp.projects.snapshots import snapshot
from noiseapp.web.forms import errors_as_messages, page_with_form, submitted
from reports.replaced import replaced_characters
from reports.scope import Scope


@page_with_form
def overview(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = project_for_form(request, project_id)
    if "calculate" in request.POST:
        with errors_as_messages(request):
            start_calculation(project=project, user=signed_in(request))
        return redirect(request.path)
    document = snapshot(project)
    result = result_at_hand(project, document)
    judgement = judge(document, result) if result else None
    form = open_points.AnswersForm(submitted(request), document, judgement.reservations if judgement else ())
    for text in open_points.orphaned_answers(form, request.POST):
        messages.error(
            request,
            "Das Projekt wurde inzwischen geändert. Diese Antwort passt zu keinem Vorbehalt mehr und ist "
            f"nicht gespeichert: „{text}“",
        )
    if form.save(project, signed_in(request)):
        messages.success(request, "Ihre Antworten sind gespeichert.")
        return redirect(request.path)
    obstacles = []
    try:
        require_assessable(document)
    except InputError as error:
        obstacles = [
            (str(p), open_points.link_to(project, p.collection or "receivers", p.subject, p.field))
            for p in error.problems
        ]

    def link(entry: Objection | Reservation) -> open_points.Link:
        return open_points.link_to(project, entry.collection, entry.subject, entry.field)

    context = {
        "project": project,
        "form": form,
        "judgement": judgement,
        "obstacles": obstacles,
        "calculation": None
        if result
        else current_calculation(project)
        or project.calculations.filter(checksum=project.checksum, verdict="").first(),
        "objections": [(entry, link(entry)) for entry in judgement.objections] if judgement else [],
        "groups": [
            [(e, field, link(e), None) for e, field in group]
            for group in open_points.grouped(form, form.reservations)
        ],
        "particulars": list(open_points.particulars_with_links(project, document)),
        "unnamed_limits": [
            open_points.link_to(project, "receivers", receiver.id, "limit_kind")
            for receiver in Scope(document).own_limits
            if receiver.limit_kind is None
        ],
        "notes": result.notes if result else [],
        "replaced": replaced_characters(document),
    }
    return render(request, "documents/open_points.html", context)
