"""The pages that ask before they erase."""

from collections.abc import Callable
from functools import partial
from uuid import UUID

from django.contrib import auth, messages
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from calc.basics.errors import InputError
from noiseapp.accounts.access import require_role, signed_in
from noiseapp.accounts.administration import administered_alone
from noiseapp.accounts.forms import ConfirmedNameForm, TypedNameForm
from noiseapp.accounts.models import Role, User
from noiseapp.accounts.views.people import administered_account
from noiseapp.privacy import erasure
from noiseapp.privacy.access import organisation_to_erase, project_to_erase
from noiseapp.privacy.usage import usage_of
from noiseapp.projects.access import get_project
from noiseapp.reviews.access import get_party
from noiseapp.reviews.models import OPEN
from noiseapp.web.forms import add_problems, page_with_form, submitted


@page_with_form
def project(request: HttpRequest, project_id: UUID) -> HttpResponse:
    if request.method == "POST":
        erasure.erase_project(project=project_to_erase(request, project_id), by=signed_in(request))
        messages.success(request, "Das Projekt ist endgültig gelöscht.")
        return redirect("projects:bin")
    found = get_project(request.user, project_id, Role.ADMIN, deleted=True)
    return render(request, "privacy/erase_projects.html", {"projects": [found]})


@page_with_form
def whole_bin(request: HttpRequest, organisation_id: UUID) -> HttpResponse:
    own = require_role(request.user, organisation_id, Role.ADMIN)
    binned = own.organisation.projects.exclude(deleted_at=None)
    if request.method != "POST":
        return render(request, "privacy/erase_projects.html", {"projects": binned, "whole_bin": True})
    # Only those that the page listed: a colleague may have put another one in since.
    shown = set(request.POST.getlist("project"))
    only = [key for key in binned.values_list("pk", flat=True) if str(key) in shown]
    count = erasure.empty_bin(organisation=own.organisation, by=own.user, only=only)
    messages.success(request, f"Endgültig gelöschte Projekte: {count}.")
    return redirect("projects:bin")


@page_with_form
def case(request: HttpRequest, submission_id: UUID) -> HttpResponse:
    party = get_party(request, submission_id, reviews=True, role=Role.ADMIN)
    found, form = party.submission, TypedNameForm(submitted(request))
    form.expect(found.file_number or "löschen")
    if _erased(form, partial(erasure.erase_case, submission=found, by=party.user)):
        messages.success(request, "Der Vorgang ist endgültig gelöscht.")
        return redirect("reviews:inbox")
    context = {"case": found, "is_open": found.status in OPEN, "form": form}
    return render(request, "privacy/erase_case.html", context)


@page_with_form
def organisation(request: HttpRequest, organisation_id: UUID) -> HttpResponse:
    found, user = organisation_to_erase(request, organisation_id), signed_in(request)
    form = ConfirmedNameForm(request, submitted(request))
    form.expect(found.name)
    if _erased(form, partial(erasure.erase_organisation, organisation=found, by=user)):
        messages.success(request, "Die Organisation ist endgültig gelöscht.")
        return redirect("accounts:organisations" if user.is_superuser else "projects:list")
    return render(request, "privacy/erase_organisation.html", {"usage": usage_of(found), "form": form})


@page_with_form
def own_account(request: HttpRequest) -> HttpResponse:
    return _account(request, signed_in(request))


@page_with_form
def account(request: HttpRequest, user_id: int) -> HttpResponse:
    return _account(request, administered_account(request, user_id))


def _account(request: HttpRequest, user: User) -> HttpResponse:
    form, is_own = ConfirmedNameForm(request, submitted(request)), user == request.user
    form.expect(user.username)
    if _erased(form, partial(erasure.erase_account, user=user, by=signed_in(request))):
        if is_own:
            request.user = AnonymousUser()
            auth.logout(request)
        messages.success(request, "Das Konto ist endgültig gelöscht.")
        return redirect("accounts:login" if is_own else "accounts:people")
    context = {"account": user, "form": form, "administered": administered_alone(user)}
    return render(request, "privacy/erase_account.html", context)


def _erased(form: TypedNameForm, erase: Callable[[], None]) -> bool:
    if not form.is_valid():
        return False
    try:
        erase()
    except InputError as error:
        add_problems(form, error)
        return False
    return True
