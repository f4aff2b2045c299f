"""The site administrator's page: organisations, which of them are authorities, and base maps."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import Count, Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from calc.basics.errors import InputError
from noiseapp.accounts import audit
from noiseapp.accounts.access import require_site_administrator, signed_in
from noiseapp.accounts.administration import name_successor
from noiseapp.accounts.consent import decide_on_base_maps, hosts_needing_consent
from noiseapp.accounts.forms import ConsentForm, InvitationForm, OrganisationForm, SuccessorForm
from noiseapp.accounts.models import Action, BaseMapConsent, Organisation, Role
from noiseapp.accounts.views.members import send_invitation
from noiseapp.web.forms import add_problems, cleaned, page_with_form, submitted
from noiseapp.web.paging import page_of


@never_cache
@page_with_form
def organisations(request: HttpRequest) -> HttpResponse:
    require_site_administrator(request)
    form = OrganisationForm(submitted(request))
    if not form.is_valid():
        return _page(request, form=form)
    data = form.cleaned_data
    organisation = Organisation.objects.create(name=data["name"], is_authority=data["is_authority"])
    return _page(request, sent=send_invitation(request, organisation, data["email"], Role.ADMIN))


@require_POST
@never_cache
def invite_first_member(request: HttpRequest, organisation_id: UUID) -> HttpResponse:
    """Only while it has none: a site administrator cannot join an organisation uninvited."""
    require_site_administrator(request)
    organisation = get_object_or_404(Organisation, pk=organisation_id, memberships=None)
    data = cleaned(InvitationForm({"email": request.POST.get("email"), "role": Role.ADMIN}))
    organisation.invitations.all().delete()
    return _page(request, sent=send_invitation(request, organisation, **data))


@never_cache
@page_with_form
def successor(request: HttpRequest, organisation_id: UUID) -> HttpResponse:
    """Only while it has no active administrator."""
    require_site_administrator(request)
    organisation = get_object_or_404(Organisation, pk=organisation_id)
    if organisation.active_administrators().exists():
        raise Http404
    form = SuccessorForm(request, submitted(request))
    form.expect(organisation.name)
    if form.is_valid():
        email = form.cleaned_data["email"]
        try:
            member = name_successor(organisation=organisation, email=email, by=signed_in(request))
        except InputError as error:
            add_problems(form, error)
        else:
            if member is None:
                return _page(request, sent=send_invitation(request, organisation, email, Role.ADMIN))
            messages.success(request, f"{member} verwaltet jetzt „{organisation}“.")
            return redirect("accounts:organisations")
    members = (
        organisation.memberships.filter(user__is_active=True)
        .select_related("user")
        .order_by("user__username")
    )
    return render(
        request, "accounts/successor.html", {"organisation": organisation, "members": members, "form": form}
    )


@require_POST
def set_authority(request: HttpRequest, organisation_id: UUID) -> HttpResponse:
    require_site_administrator(request)
    organisation = get_object_or_404(Organisation, pk=organisation_id)
    organisation.is_authority = request.POST.get("is_authority") == "1"
    organisation.save(update_fields=["is_authority"])
    kind = "jetzt eine Behörde" if organisation.is_authority else "keine Behörde mehr"
    audit.record(Action.SETTINGS, kind, by=signed_in(request), organisation=organisation.pk)
    messages.success(request, f"„{organisation}“ ist {kind}.")
    return redirect("accounts:organisations")


@require_POST
def set_base_maps(request: HttpRequest) -> HttpResponse:
    require_site_administrator(request)
    given = cleaned(ConsentForm(request.POST))["base_maps"]
    decide_on_base_maps(given=given, user=signed_in(request))
    messages.success(request, "Die Antwort zu den Hintergrundkarten ist gespeichert.")
    return redirect("accounts:organisations")


def _page(request: HttpRequest, **context: Any) -> HttpResponse:
    administers = Q(memberships__role=Role.ADMIN, memberships__user__is_active=True)
    listed = Organisation.objects.annotate(
        member_count=Count("memberships"), administrator_count=Count("memberships", filter=administers)
    ).order_by("name", "pk")
    consent = BaseMapConsent.objects.first()
    answer = {"base_maps": "yes" if consent.given else "no"} if consent else {}
    defaults = {
        "organisations": page_of(request, listed),
        "form": OrganisationForm(),
        "consent": consent,
        "consent_form": ConsentForm(initial=answer) if hosts_needing_consent() else None,
    }
    return render(request, "accounts/organisations.html", defaults | context)
