"""Results, from the verdicts down to each path's terms."""

from typing import Any
from uuid import UUID

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from calc.basics.levels import OCTAVES_HZ
from calc.project import PERIODS
from calc.project.setting_names import SETTING_CHOICES, SETTING_NAMES
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.calculations import services, tables
from noiseapp.calculations.models import Calculation
from noiseapp.projects.access import get_project
from noiseapp.projects.files import project_file_response
from noiseapp.projects.models import Project
from noiseapp.web.forms import errors_as_messages
from noiseapp.web.paging import page_of


@require_safe
def newest(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id)
    return _result_page(request, project, project.calculations.select_related("job").first())


@require_safe
def detail(request: HttpRequest, project_id: UUID, calculation_id: UUID) -> HttpResponse:
    calculation = services.get_calculation(request.user, project_id, calculation_id)
    return _result_page(request, calculation.project, calculation)


@require_POST
def start(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Role.EDIT)
    with errors_as_messages(request):
        return redirect(services.start_calculation(project=project, user=signed_in(request)))
    return redirect("calculations:list", project_id)


@require_safe
def receiver(request: HttpRequest, project_id: UUID, calculation_id: UUID, number: int) -> HttpResponse:
    calculation = services.get_calculation(request.user, project_id, calculation_id)
    document = calculation.document
    if not calculation.is_done or not 1 <= number <= len(document.receivers):
        raise Http404
    context = _period_context(request, calculation)
    rows = [
        tables.receiver_rows(document, calculation.result, period, calculation.judgement)[number - 1]
        for period in PERIODS
    ]
    paths = tables.path_rows(document, calculation.paths_at(rows[0].receiver.id), context["period"])
    context |= {
        "receiver": rows[0].receiver,
        "rows": rows,
        "shown": rows[PERIODS.index(context["period"])],
        "period_rulings": {row.period: row.ruling for row in rows},
        "previous": number - 1,
        "next": number + 1 if number < len(document.receivers) else None,
        "paths": page_of(request, paths, per_page=200),
        "groups": tables.group_rows(paths),
        "has_profiles": any(row.path.mean_height is not None for row in paths),
        "has_sight": any(row.path.visible is not None for row in paths),
        "has_bands": any(row.path.bands for row in paths),
        "has_rest_periods": any(row.path.rest_surcharge for row in paths),
        "octaves": OCTAVES_HZ,
    }
    return render(request, "calculations/receiver.html", context)


@require_safe
def result_file(request: HttpRequest, project_id: UUID, calculation_id: UUID) -> FileResponse:
    return services.result_response(services.get_calculation(request.user, project_id, calculation_id))


@require_safe
def snapshot_file(request: HttpRequest, project_id: UUID, calculation_id: UUID) -> FileResponse:
    return project_file_response(services.get_calculation(request.user, project_id, calculation_id).document)


def _result_page(request: HttpRequest, project: Project, calculation: Calculation | None) -> HttpResponse:
    history = page_of(request, services.calculations_of(project), per_page=10)
    context = {"project": project, "calculation": calculation, "history": history}
    if calculation is not None and calculation.is_done:
        context |= _overview(request, calculation)
    return render(request, "calculations/result.html", context)


def _period_context(request: HttpRequest, calculation: Calculation) -> dict[str, Any]:
    return {
        "project": calculation.project,
        "calculation": calculation,
        "period": tables.chosen_period(calculation.result, request.GET.get("zeitraum")),
        "propagated": calculation.document.settings.uncertainty == "propagated",
    }


def _overview(request: HttpRequest, calculation: Calculation) -> dict[str, Any]:
    context = _period_context(request, calculation)
    document, result = calculation.document, calculation.result
    rows = tables.receiver_rows(document, result, context["period"], calculation.judgement)
    kinds = {source.kind for source in result.sources}
    used = ["turbine_method", "uncertainty"] if "turbine" in kinds else []
    if "source" in kinds:
        used.append("source_method")
    return context | {
        "rows": rows,
        "period_rulings": {period: calculation.judgement.worst(period) for period in PERIODS},
        "peaks": [row for row in rows if row.assessed.peak],
        "repowering": [row for row in rows if row.assessed.repowering],
        "traffic": [row for row in rows if row.traffic],
        "methods": {
            SETTING_NAMES[key]: SETTING_CHOICES[key][getattr(document.settings, key)]
            for key in (*used, "limit_basis", "rounding")
        },
    }
