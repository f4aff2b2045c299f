import hashlib
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from calc.basics.errors import InputError
from calc.basics.limits import MAX_PROJECT_BYTES
from calc.emission.turbines import mode_octaves, spectrum_mismatch
from calc.project import Mode
from noiseapp.accounts.access import active_organisation, organisations_of, require_role, signed_in
from noiseapp.accounts.models import Role
from noiseapp.catalogue import services
from noiseapp.catalogue.access import get_data_sheet, get_type
from noiseapp.catalogue.copying import add_to_project
from noiseapp.catalogue.facts import SETTINGS, mode_facts
from noiseapp.catalogue.forms import BASIS_NAMES, ModeForm, ModeTableForm, TypeForm
from noiseapp.catalogue.iec import read_iec
from noiseapp.catalogue.listing import Entry, catalogue_type, catalogue_types
from noiseapp.catalogue.mode_table import read_mode_table
from noiseapp.catalogue.models import TurbineType
from noiseapp.catalogue.plots import BAND_NAMES, plots
from noiseapp.projects.access import get_project, visible_projects
from noiseapp.projects.files import file_response
from noiseapp.web.forms import add_problems, cleaned, errors_as_messages, page_with_form, submitted
from noiseapp.web.paging import page_of

_RECENT_PROJECTS = 100


class _FileForm(forms.Form):
    file = forms.FileField(label="Datei")


class _ProjectForm(forms.Form):
    project = forms.UUIDField(label="Projekt")


class _RevisionForm(forms.Form):
    revision = forms.IntegerField(label="Stand", min_value=0, max_value=2**31 - 1)


@require_safe
def type_list(request: HttpRequest) -> HttpResponse:
    organisation, query = active_organisation(request), request.GET.get("suche", "").strip()
    entries = [entry for entry in catalogue_types(organisation) if query.casefold() in entry.label.casefold()]
    context = {
        "page": page_of(request, entries),
        "query": query,
        "can_edit": _can_edit(request, organisation.pk),
    }
    return render(request, "catalogue/list.html", context)


@require_safe
def type_page(request: HttpRequest, key: str) -> HttpResponse:
    entry = get_type(request.user, key)
    modes = entry.turbine_type.modes
    organisation_id = entry.row.organisation_id if entry.row else active_organisation(request).pk
    context: dict[str, Any] = {
        "entry": entry,
        "can_edit": _can_edit(request, organisation_id),
        "projects": visible_projects(request.user).filter(organisation=organisation_id)[:_RECENT_PROJECTS],
        "bands": BAND_NAMES,
        "uses_reference": any(mode.octaves is None for mode in modes),
        "basis_names": BASIS_NAMES,
        "modes": [(mode, mode_octaves(mode, SETTINGS).tolist(), spectrum_mismatch(mode)) for mode in modes],
    }
    if modes:
        selected = _named_mode(request, entry) or modes[0]
        context |= {
            "selected": selected,
            "facts": mode_facts(entry, selected),
            "plots": plots(entry.turbine_type, selected),
        }
    return render(request, "catalogue/type.html", context)


@page_with_form
def new_type(request: HttpRequest) -> HttpResponse:
    organisation = active_organisation(request, Role.EDIT)
    form = TypeForm(submitted(request))
    if form.is_valid():
        try:
            return redirect(
                "catalogue:mode", services.create_type(organisation=organisation, data=form.cleaned_type).key
            )
        except InputError as error:
            add_problems(form, error)
    return render(request, "catalogue/type_form.html", {"form": form})


@page_with_form
def edit_type(request: HttpRequest, key: str) -> HttpResponse:
    entry = get_type(request.user, key, Role.EDIT)
    form = TypeForm(submitted(request), stored=entry.data)
    if form.is_valid():
        try:
            return redirect(
                services.update_type(entry=entry, revision=_revision(request), data=form.cleaned_type)
            )
        except InputError as error:
            add_problems(form, error)
    return render(request, "catalogue/type_form.html", {"form": form, "entry": entry})


@page_with_form
def edit_mode(request: HttpRequest, key: str) -> HttpResponse:
    """The mode that `?modus=` names, or a new one."""
    entry = get_type(request.user, key, Role.EDIT)
    mode, data = _named_mode(request, entry), entry.data
    at = entry.turbine_type.modes.index(mode) if mode else len(data["modes"])
    stored, origins = (data["modes"][at], entry.origins[mode.id]) if mode else (None, None)
    form = ModeForm(submitted(request), stored=stored, origins=origins)
    if form.is_valid():
        data["modes"][at : at + 1] = [form.cleaned_mode]
        id = form.cleaned_mode["id"]
        try:
            services.update_type(
                entry=entry, revision=_revision(request), data=data, origins={id: form.origins}
            )
            return redirect(f"{entry.get_absolute_url()}?{urlencode({'modus': id})}")
        except InputError as error:
            add_problems(form, error)
    return render(request, "catalogue/mode_form.html", {"form": form, "entry": entry, "mode": mode})


@page_with_form
def paste_modes(request: HttpRequest, key: str) -> HttpResponse:
    """Adds a table's modes, once the user has seen how this very text is read."""
    entry = get_type(request.user, key, Role.EDIT)
    form = ModeTableForm(submitted(request))
    context: dict[str, Any] = {"form": form, "entry": entry, "bands": BAND_NAMES}
    if form.is_valid():
        stored, text = entry.turbine_type, form.cleaned_data["text"]
        previewed = hashlib.sha256(f"{entry.revision} {text}".encode(errors="replace")).hexdigest()
        try:
            table = read_mode_table(
                text,
                taken=[mode.id for mode in stored.modes],
                basis=form.cleaned_data["basis"],
                rotor_diameter=stored.rotor_diameter,
            )
            if table.modes and "add" in request.POST and request.POST.get("previewed") == previewed:
                data = entry.data | {"modes": [*entry.data["modes"], *table.modes]}
                services.update_type(entry=entry, revision=entry.revision, data=data, origins=table.origins)
                messages.success(request, f"Übernommen: {', '.join(mode['id'] for mode in table.modes)}.")
                return redirect(entry)
            context |= {"table": table, "previewed": previewed}
        except InputError as error:
            add_problems(form, error)
    return render(request, "catalogue/paste_modes.html", context)


@require_POST
def delete_mode(request: HttpRequest, key: str) -> HttpResponse:
    entry = get_type(request.user, key, Role.EDIT)
    with errors_as_messages(request):
        modes = [mode for mode in entry.data["modes"] if mode["id"] != request.POST.get("modus")]
        services.update_type(entry=entry, revision=_revision(request), data=entry.data | {"modes": modes})
    return redirect(entry)


@require_POST
def delete_type(request: HttpRequest, key: str) -> HttpResponse:
    entry = get_type(request.user, key, Role.EDIT)
    TurbineType.objects.filter(pk=entry.key).delete()
    messages.success(request, f"„{entry.label}“ ist gelöscht. Projekte behalten ihre Kopie.")
    return redirect("catalogue:list")


@require_POST
def copy_type(request: HttpRequest, key: str) -> HttpResponse:
    entry = get_type(request.user, key)
    organisation = entry.row.organisation if entry.row else active_organisation(request)
    require_role(request.user, organisation.pk, Role.EDIT)
    return redirect(services.copy_type(organisation=organisation, entry=entry))


@require_POST
def import_iec(request: HttpRequest) -> HttpResponse:
    organisation = active_organisation(request, Role.EDIT)
    with errors_as_messages(request):
        upload = cleaned(_FileForm(files=request.FILES))["file"]
        data, origins, notes = read_iec(upload.read(MAX_PROJECT_BYTES + 1))
        entry = services.create_type(organisation=organisation, data=data, origins=origins)
        messages.success(request, "\n".join([f"„{entry.label}“ ist eingelesen.", *notes[:20]]))
        return redirect(entry)
    return redirect("catalogue:list")


@require_POST
def use_in_project(request: HttpRequest, key: str) -> HttpResponse:
    entry = get_type(request.user, key)
    with errors_as_messages(request):
        project = get_project(request.user, cleaned(_ProjectForm(request.POST))["project"], Role.EDIT)
        id = add_to_project(
            project=project, user=signed_in(request), entry=catalogue_type(project.organisation, key)
        )
        messages.success(request, f"Der Typ steht als „{id}“ im Projekt.")
        return redirect(project)
    return redirect(entry)


@require_POST
def add_data_sheet(request: HttpRequest, key: str) -> HttpResponse:
    entry = get_type(request.user, key, Role.EDIT)
    with errors_as_messages(request):
        services.attach_data_sheet(entry=entry, upload=cleaned(_FileForm(files=request.FILES))["file"])
    return redirect(entry)


@require_safe
def data_sheet(request: HttpRequest, key: str, sheet_id: UUID) -> FileResponse:
    sheet = get_data_sheet(request.user, key, sheet_id)
    return file_response(sheet.turbine_type.organisation_id, sheet.sha256, sheet.filename)


@require_POST
def delete_data_sheet(request: HttpRequest, key: str, sheet_id: UUID) -> HttpResponse:
    get_data_sheet(request.user, key, sheet_id, Role.EDIT).delete()
    return redirect("catalogue:type", key)


def _named_mode(request: HttpRequest, entry: Entry) -> Mode | None:
    try:
        return entry.turbine_type.mode(request.GET["modus"]) if "modus" in request.GET else None
    except KeyError:
        raise Http404 from None


def _revision(request: HttpRequest) -> int:
    return int(cleaned(_RevisionForm(request.POST))["revision"])


def _can_edit(request: HttpRequest, organisation_id: UUID) -> bool:
    return organisations_of(request.user, Role.EDIT).filter(pk=organisation_id).exists()
