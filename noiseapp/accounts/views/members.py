"""An organisation's members and invitations."""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe
from django_otp.plugins.otp_totp.models import TOTPDevice

from calc.basics.errors import InputError
from noiseapp.accounts import forms, mail, services
from noiseapp.accounts.access import require_role, signed_in
from noiseapp.accounts.models import INVITATION_LIFETIME, Membership, Organisation, Role
from noiseapp.accounts.tokens import mailbox_proof
from noiseapp.web.forms import add_problems, cleaned, errors_as_messages
from noiseapp.web.paging import page_of


@dataclass(frozen=True)
class SentInvitation:
    email: str
    link: str
    mailed: bool
    days: int = INVITATION_LIFETIME.days


def send_invitation(
    request: HttpRequest, organisation: Organisation, email: str, role: int
) -> SentInvitation:
    user = signed_in(request)
    secret = services.invite(organisation=organisation, email=email, role=role, invited_by=user)
    link = mail.absolute_url(request, reverse("accounts:invitation", args=[secret]))
    mailed_link = f"{link}?token={mailbox_proof(secret)}"
    context = {
        "sender": user,
        "organisation": organisation,
        "link": mailed_link,
        "days": INVITATION_LIFETIME.days,
    }
    body = render_to_string("accounts/invitation_mail.txt", context)
    return SentInvitation(email, link, mail.send_now(f"Einladung zu „{organisation}“", body, [email]))


@require_safe
def members(request: HttpRequest, organisation_id: UUID) -> HttpResponse:
    return _members_page(request, require_role(request.user, organisation_id, Role.READ))


@require_POST
@never_cache
def invite(request: HttpRequest, organisation_id: UUID) -> HttpResponse:
    own = require_role(request.user, organisation_id, Role.ADMIN)
    form = forms.InvitationForm(request.POST)
    if form.is_valid():
        try:
            sent = send_invitation(request, own.organisation, **form.cleaned_data)
        except InputError as error:
            add_problems(form, error)
        else:
            return _members_page(request, own, sent=sent)
    return _members_page(request, own, invitation_form=form)


@require_POST
def withdraw_invitation(request: HttpRequest, organisation_id: UUID, invitation_id: UUID) -> HttpResponse:
    organisation = require_role(request.user, organisation_id, Role.ADMIN).organisation
    get_object_or_404(organisation.invitations, pk=invitation_id).delete()
    messages.success(request, "Die Einladung ist zurückgezogen.")
    return redirect("accounts:members", organisation_id)


@require_POST
def change_member(request: HttpRequest, organisation_id: UUID, membership_id: int) -> HttpResponse:
    own = require_role(request.user, organisation_id, Role.ADMIN)
    membership = get_object_or_404(own.organisation.memberships, pk=membership_id)
    with errors_as_messages(request):
        data = cleaned(forms.RoleForm(request.POST))
        role = None if data["remove"] else data["role"]
        services.set_role(membership=membership, role=role, shown_role=data["shown_role"], by=own.user)
        outcome = "ist nicht mehr Mitglied" if role is None else f"hat die Rolle „{Role(role).label}“"
        messages.success(request, f"{membership.user} {outcome}.")
        if role is None and membership == own:
            return redirect("projects:list")
    return redirect("accounts:members", organisation_id)


@require_POST
def leave(request: HttpRequest, organisation_id: UUID) -> HttpResponse:
    own = require_role(request.user, organisation_id, Role.READ)
    with errors_as_messages(request):
        services.set_role(membership=own, role=None, shown_role=own.role, by=own.user)
        messages.success(request, f"Sie haben „{own.organisation}“ verlassen.")
    return redirect("accounts:account")


@require_POST
def rename(request: HttpRequest, organisation_id: UUID) -> HttpResponse:
    organisation = require_role(request.user, organisation_id, Role.ADMIN).organisation
    with errors_as_messages(request):
        services.rename_organisation(organisation=organisation, **cleaned(forms.RenameForm(request.POST)))
        messages.success(request, "Der Name ist gespeichert.")
    return redirect("accounts:members", organisation_id)


def _members_page(request: HttpRequest, own: Membership, **context: Any) -> HttpResponse:
    organisation = own.organisation
    listed = organisation.memberships.select_related("user").annotate(
        has_second_factor=Exists(TOTPDevice.objects.filter(user=OuterRef("user")))
    )
    defaults = {
        "organisation": organisation,
        "is_admin": own.role == Role.ADMIN,
        "roles": Role.choices,
        "members": page_of(request, listed.order_by("user__username")),
        "invitations": services.open_invitations().filter(organisation=organisation).order_by("email"),
        "invitation_form": forms.InvitationForm(),
        "rename_form": forms.RenameForm(initial={"name": organisation.name, "shown_name": organisation.name}),
    }
    return render(request, "accounts/members.html", defaults | context)
