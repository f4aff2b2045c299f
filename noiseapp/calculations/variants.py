"""Copies of a project, and two projects side by side."""

from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from calc.basics.errors import InputError
from calc.editing.changes import input_changes
from calc.project import PERIODS
from noiseapp.accounts.access import signed_in
from noiseapp.calculations import services, tables
from noiseapp.calculations.models import Calculation
from noiseapp.projects import listing
from noiseapp.projects.access import project_for_form
from noiseapp.projects.services import copy_project
from noiseapp.web.forms import add_problems, errors_as_messages, page_with_form, submitted
from noiseapp.web.paging import page_of

_OTHER_PROJECTS_OFFERED = 20


class VariantForm(forms.Form):
    name = forms.CharField(label="Name der Variante", max_length=300)


@page_with_form
def variants(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = project_for_form(request, project_id)
    form = VariantForm(submitted(request), initial={"name": f"{project} – Variante"})
    if form.is_valid():
        try:
            copy = copy_project(project=project, user=signed_in(request), name=form.cleaned_data["name"])
        except InputError as error:
            add_problems(form, error)
        else:
            messages.success(request, f"Sie bearbeiten jetzt die Variante. „{project}“ bleibt unverändert.")
            return redirect(copy)
    family, query = listing.family_of(project), request.GET.get("suche", "")
    others = project.organisation.projects.filter(deleted_at=None).exclude(pk__in=family)
    context = {
        "project": project,
        "form": form,
        "query": query,
        "family": page_of(request, listing.with_figures(family)),
        "others": listing.with_figures(listing.search(others, query))[:_OTHER_PROJECTS_OFFERED],
    }
    return render(request, "calculations/variants.html", context)


@page_with_form
def compare(request: HttpRequest, project_id: UUID, other_id: UUID) -> HttpResponse:
    """Only results of the present input are compared. A POST starts those that are missing."""
    projects = [project_for_form(request, project_id), project_for_form(request, other_id)]
    found = [services.current_calculation(project) for project in projects]
    if request.method == "POST":
        for project, calculation in zip(projects, found, strict=True):
            with errors_as_messages(request, prefix=f"„{project}“: "):
                if calculation is None:
                    services.start_calculation(project=project, user=signed_in(request))
        return redirect("calculations:compare", project_id, other_id)
    shown = [
        current or project.calculations.first() for project, current in zip(projects, found, strict=True)
    ]
    context = {
        "project": projects[0],
        "other": projects[1],
        "sides": list(zip(projects, shown, strict=True)),
        "can_start": None in found and all(project.can_edit for project in projects),
    }
    first, second = found
    if first is not None and second is not None and first.is_done and second.is_done:
        context |= _comparison(request, first, second)
    return render(request, "calculations/compare.html", context)


def _comparison(request: HttpRequest, first: Calculation, second: Calculation) -> dict[str, Any]:
    period = tables.chosen_period(first.result, request.GET.get("zeitraum"))
    rows = (
        tables.receiver_rows(side.document, side.result, period, side.judgement) for side in (first, second)
    )
    unnamed = {"name": "", "report": None, "attachments": ()}
    return {
        "period": period,
        "period_rulings": dict.fromkeys(PERIODS),
        "rows": tables.compared_rows(*rows),
        "changes": input_changes(*(side.document.model_copy(update=unnamed) for side in (first, second))),
    }
