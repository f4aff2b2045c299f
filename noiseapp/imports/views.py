from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.core.files.base import ContentFile
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from calc.basics.errors import MAX_PROBLEMS_SHOWN, InputError, Problem
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Role
from noiseapp.fileio.export import FORMATS
from noiseapp.fileio.point_rows import MODE_KEYS
from noiseapp.fileio.reading import KIND_NAMES, Kind, Question, listed
from noiseapp.imports.choices import ImportChoices
from noiseapp.imports.controls import Controls, NumbersForm, posted_choices
from noiseapp.imports.downloads import export_response
from noiseapp.imports.models import Upload
from noiseapp.imports.planning import Plan, apply_plan, plan_import
from noiseapp.imports.preview_map import map_data
from noiseapp.imports.uploads import content_of, discard, keep_upload
from noiseapp.projects.access import get_project
from noiseapp.projects.models import Project
from noiseapp.projects.snapshots import snapshot
from noiseapp.web.forms import add_problems, page_with_form, submitted

_ROWS_SHOWN = 200
_DOUBTS_SHOWN = 8
_FORMAT_NAMES = {"csv": "CSV für Excel", "xlsx": "XLSX", "geojson": "GeoJSON"}
_FATES = {
    "new": ("neu", "good"),
    "updated": ("wird geändert", "info"),
    "unchanged": ("schon im Projekt", ""),
    "same_id": ("Kennung vorhanden", "warn"),
    "same_place": ("Standort besetzt", "warn"),
    "unfit": ("ausgelassen", "warn"),
}


class UploadForm(forms.Form):
    kind = forms.ChoiceField(
        label="Was enthält die Datei?", choices=list(KIND_NAMES.items()), widget=forms.RadioSelect
    )
    file = forms.FileField(label="Datei", required=False)
    text = forms.CharField(
        label="Oder Zeilen aus einer Tabelle einfügen",
        required=False,
        strip=False,
        widget=forms.Textarea(attrs={"rows": 5, "spellcheck": "false", "wrap": "off"}),
    )

    def clean(self) -> None:
        if not self.errors and not (self.cleaned_data["file"] or self.cleaned_data["text"].strip()):
            self.add_error("file", "Bitte wählen Sie eine Datei oder fügen Sie Zeilen ein.")


@page_with_form
def start(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Role.EDIT if request.method == "POST" else Role.READ)
    form = UploadForm(submitted(request), request.FILES or None, initial={"kind": _kind(request)})
    if form.is_valid():
        data = form.cleaned_data
        file = data["file"] or ContentFile(data["text"].encode(errors="replace"), "Eingefügte Zeilen")
        try:
            return _to_preview(keep_upload(project=project, user=signed_in(request), file=file), data["kind"])
        except InputError as error:
            add_problems(form, error)
    document = snapshot(project)
    exports = [
        (
            kind,
            name,
            len(getattr(document, kind)),
            [(format, _FORMAT_NAMES[format]) for format in FORMATS[kind]],
        )
        for kind, name in KIND_NAMES.items()
    ]
    return render(request, "imports/start.html", {"project": project, "form": form, "exports": exports})


@page_with_form
def preview(request: HttpRequest, project_id: UUID, upload_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Role.EDIT)
    upload = get_object_or_404(Upload, pk=upload_id, project=project, user=signed_in(request))
    kind, content, posted = _kind(request), content_of(upload), request.POST
    problems: list[Problem] = []
    try:
        choices = posted_choices(posted, kind)
    except InputError as error:
        choices, problems = ImportChoices(), list(error.problems)
    plan = plan_import(project, content, kind, choices)
    problems += plan.reading.problems
    is_stale = "import" in posted and posted["import"] != plan.digest
    if "import" in posted and plan.changes and not (problems or is_stale):
        try:
            apply_plan(project=project, user=signed_in(request), plan=plan)
        except InputError as error:
            problems += error.problems
        else:
            return _after_import(request, project, upload, content, plan)
    context = _preview_context(request, plan, problems) | {
        "project": project,
        "upload": upload,
        "is_stale": is_stale,
    }
    return render(request, "imports/preview.html", context)


@require_safe
def export(request: HttpRequest, project_id: UUID, kind: str, format: str) -> HttpResponse:
    return export_response(get_project(request.user, project_id), kind, format)


def _kind(request: HttpRequest) -> Kind:
    for kind in KIND_NAMES:
        if kind == request.GET.get("art", "turbines"):
            return kind
    raise Http404


def _to_preview(upload: Upload, kind: str) -> HttpResponse:
    return redirect(f"{reverse('imports:preview', args=[upload.project_id, upload.pk])}?art={kind}")


def _preview_context(request: HttpRequest, plan: Plan, problems: list[Problem]) -> dict[str, Any]:
    reading, choices = plan.reading, plan.choices
    faults = [problem for problem in problems if not isinstance(problem, Question)]
    refused, lost = {problem.message for problem in faults}, set(reading.lost)
    doubts = [
        *(f"Ausgelassen: {line}" for line in reading.lost if line not in refused),
        *(line for line in reading.doubts if line not in refused),
    ]
    rows = [_shown(plan, *pair) for pair in plan.fates] or [_shown(plan, "", row) for row in reading.rows]
    rows.sort(key=lambda row: not row["is_doubtful"])
    radius = choices.radius and choices.radius / 1000
    return {
        "plan": plan,
        "reading": reading,
        "kind_names": KIND_NAMES,
        "controls": Controls(plan, request.POST),
        "numbers": NumbersForm(
            initial={
                "radius": radius,
                "height": choices.height,
                "storey_height": choices.storey_height,
                "ground": choices.ground,
            }
        ),
        "problems": problems,
        "faults": faults[:MAX_PROBLEMS_SHOWN],
        "more_faults": len(faults[MAX_PROBLEMS_SHOWN:]),
        "questions": [problem for problem in problems if isinstance(problem, Question)],
        "doubts": doubts[:_DOUBTS_SHOWN],
        "more_doubts": doubts[_DOUBTS_SHOWN:],
        "skipped": [line for line in reading.skipped if line not in lost],
        "rows": rows[:_ROWS_SHOWN],
        "more_rows": len(rows[_ROWS_SHOWN:]),
        "taken": plan.counts["new"] + plan.counts["updated"],
        "map": map_data(plan),
    }


def _shown(plan: Plan, fate: str, row: dict[str, Any]) -> dict[str, Any]:
    shown = row | {"fate": _FATES.get(fate), "is_doubtful": row["id"] in plan.reading.doubtful_ids}
    if plan.reading.kind == "turbines" and fate in ("new", "updated"):
        shown |= {f"{key}_level": plan.matcher.level(row["type"], row[key]) for key in MODE_KEYS}
    return shown


def _after_import(
    request: HttpRequest, project: Project, upload: Upload, content: bytes, plan: Plan
) -> HttpResponse:
    """On to what a verdict still needs: the file's other sheet, another file, or else the editor."""
    kind, counts = plan.reading.kind, plan.counts
    changed = f", {counts['updated']} geändert" if counts["updated"] else ""
    messages.success(request, f"{KIND_NAMES[kind]}: {counts['new']} hinzugefügt{changed}.")
    if lost := plan.reading.lost:
        places = listed(line.partition(": ")[0] for line in lost)
        messages.warning(request, f"Wegen eines Fehlers ausgelassen und nicht im Projekt: {places}.")
    other: Kind = "receivers" if kind == "turbines" else "turbines"
    lacks_other = kind != "buildings" and not getattr(plan.document, other) and not plan.document.sources
    if lacks_other and plan.reading.skipped:
        rest = plan_import(project, content, other, ImportChoices()).reading
        if rest.rows and not {row["id"] for row in rest.rows} >= {row["id"] for row in plan.reading.rows}:
            return _to_preview(upload, other)
    discard(upload)
    if lacks_other and kind == "turbines":
        return redirect(f"{reverse('imports:start', args=[project.pk])}?art={other}")
    return redirect(project)
