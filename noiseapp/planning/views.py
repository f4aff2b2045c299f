from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from calc.basics.errors import InputError
from calc.basics.levels import OCTAVES_HZ
from calc.planning.acceptance import Acceptance
from calc.planning.options import Options
from calc.planning.plan import NightPlan
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.planning import services
from noiseapp.planning.api import BasisSerializer
from noiseapp.planning.forms import HeadroomForm, MeasurementForms, OptimiserForm, WindForm
from noiseapp.planning.models import Kind, Study
from noiseapp.projects.access import get_project
from noiseapp.projects.models import Project
from noiseapp.projects.services import edit_project, require_revision
from noiseapp.projects.snapshots import snapshot
from noiseapp.web.forms import add_problems, cleaned, errors_as_messages, page_with_form, submitted
from noiseapp.web.paging import page_of


def _project(request: HttpRequest, project_id: UUID) -> Project:
    return get_project(request.user, project_id, Role.EDIT if request.method == "POST" else Role.READ)


def _form_page(request: HttpRequest, project: Project, kind: Kind, **context: Any) -> HttpResponse:
    context |= {
        "project": project,
        "kind": kind,
        "page": page_of(request, services.studies_of(project, kind), 10),
    }
    return render(request, f"planning/{kind}_form.html", context)


def _ask(
    request: HttpRequest, project_id: UUID, kind: Kind, form_class: type[OptimiserForm | HeadroomForm]
) -> HttpResponse:
    project = _project(request, project_id)
    document, last = snapshot(project), services.studies_of(project, kind).first()
    form = form_class(submitted(request), document, last.question if last else None)
    if form.is_valid():
        try:
            return redirect(
                services.start_study(
                    project=project, user=signed_in(request), kind=kind, question=form.question()
                )
            )
        except InputError as error:
            add_problems(form, error)
    wind_form = WindForm(initial={"revision": project.revision, **dict(document.wind or {})})
    return _form_page(request, project, kind, form=form, wind=document.wind, wind_form=wind_form)


@page_with_form
def optimiser(request: HttpRequest, project_id: UUID) -> HttpResponse:
    return _ask(request, project_id, Kind.OPTIMISATION, OptimiserForm)


@page_with_form
def headroom(request: HttpRequest, project_id: UUID) -> HttpResponse:
    return _ask(request, project_id, Kind.HEADROOM, HeadroomForm)


@require_POST
def wind(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = _project(request, project_id)
    with errors_as_messages(request):
        entered = {key: value for key, value in cleaned(WindForm(request.POST)).items() if value is not None}
        revision = entered.pop("revision")

        def set_wind(data: dict[str, Any]) -> None:
            require_revision(project, revision)
            data["wind"] = entered or None

        edit_project(project=project, user=signed_in(request), edit=set_wind)
        messages.success(
            request, "Die Windverteilung ist gespeichert." if entered else "Die Windverteilung ist entfernt."
        )
    return redirect("planning:optimiser", project.pk)


@page_with_form
def acceptance(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = _project(request, project_id)
    basis = BasisSerializer(data=request.GET)
    if not basis.is_valid():
        raise InputError("Diese Revision gibt es nicht.")
    revision = basis.validated_data["revision"]
    forms = MeasurementForms(
        submitted(request), form_kwargs={"document": services.document_of(project, revision)}
    )
    refusal = None
    if forms.is_valid():
        question = {"measurements": [form.question() for form in forms if form.has_changed()]}
        try:
            user, kind = signed_in(request), Kind.ACCEPTANCE
            return redirect(
                services.start_study(
                    project=project, user=user, kind=kind, question=question, revision_number=revision
                )
            )
        except InputError as error:
            refusal = str(error)
    revisions = project.revisions.values_list("number", flat=True)
    return _form_page(
        request,
        project,
        Kind.ACCEPTANCE,
        forms=forms,
        refusal=refusal,
        revision=revision,
        revisions=revisions,
    )


def _study(request: HttpRequest, project_id: UUID, study_id: UUID) -> Study:
    return get_object_or_404(_project(request, project_id).studies.select_related("job"), pk=study_id)


@require_safe
def study(request: HttpRequest, project_id: UUID, study_id: UUID) -> HttpResponse:
    found = _study(request, project_id, study_id)
    context: dict[str, Any] = {"project": found.project, "study": found, "kind": found.kind}
    if found.answer and found.kind == Kind.OPTIMISATION:
        context["plan"] = NightPlan.model_validate(found.answer)
        context |= {
            "options": Options.model_validate(found.question),
            "variant_name": services.variant_name(found),
        }
    elif found.answer and found.kind == Kind.ACCEPTANCE:
        context |= {"outcome": Acceptance.model_validate(found.answer), "octaves": OCTAVES_HZ}
    return render(request, f"planning/{found.kind}.html", context)


@require_safe
def study_file(request: HttpRequest, project_id: UUID, study_id: UUID) -> FileResponse:
    return services.study_file(_study(request, project_id, study_id))


@require_POST
def apply_plan(request: HttpRequest, project_id: UUID, study_id: UUID) -> HttpResponse:
    found = _study(request, project_id, study_id)
    variant = services.apply_plan(
        study=found, user=signed_in(request), name=request.POST.get("name", "").strip()
    )
    messages.success(request, "Der Nachtbetrieb ist in diese neue Variante übernommen.")
    return redirect(variant)
