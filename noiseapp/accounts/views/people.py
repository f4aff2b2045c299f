"""The site administrator's pages on accounts."""

from collections.abc import Callable
from functools import partial

from django.conf import settings
from django.contrib import messages
from django.db.models import Exists, OuterRef, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe
from django_otp.plugins.otp_totp.models import TOTPDevice

from calc.basics.errors import InputError
from noiseapp.accounts import administration, oidc, second_factor
from noiseapp.accounts.access import require_site_administrator, signed_in
from noiseapp.accounts.forms import ConfirmedNameForm
from noiseapp.accounts.models import Organisation, User
from noiseapp.accounts.sessions import sessions_of
from noiseapp.web.forms import errors_as_messages, page_with_form, submitted
from noiseapp.web.paging import page_of

_STEPS: dict[str, tuple[Callable[..., None], str]] = {
    "disable": (partial(administration.set_active, active=False), "Das Konto ist gesperrt."),
    "enable": (partial(administration.set_active, active=True), "Das Konto ist wieder frei."),
    "appoint": (
        partial(administration.set_site_administrator, appointed=True),
        "Das Konto gehört jetzt zur Systemverwaltung.",
    ),
    "dismiss": (
        partial(administration.set_site_administrator, appointed=False),
        "Das Konto gehört nicht mehr zur Systemverwaltung.",
    ),
    "end-sessions": (administration.sign_out_everywhere, "Alle Sitzungen des Kontos sind beendet."),
    "revoke-tokens": (administration.revoke_tokens, "Alle API-Tokens des Kontos sind widerrufen."),
    "reset-second-factor": (administration.reset_second_factor, "Der zweite Faktor ist entfernt."),
    "release": (
        administration.release_for_single_sign_on,
        "Passwort, Sitzungen und API-Tokens des Kontos sind gelöscht. Es lässt sich jetzt neu verknüpfen.",
    ),
}
_CONFIRMED = {
    "appoint": "Zur Systemverwaltung ernennen",
    "reset-second-factor": "Zweiten Faktor zurücksetzen",
    "release": "Für Single Sign-on zurücksetzen",
}
"""Titles of the steps that can put an account or the installation into other hands."""


def administered_account(request: HttpRequest, user_id: int) -> User:
    require_site_administrator(request)
    return get_object_or_404(User, pk=user_id)


@require_safe
def people(request: HttpRequest) -> HttpResponse:
    require_site_administrator(request)
    query = request.GET.get("suche", "").replace("\0", "").strip()[:150]
    found = User.objects.filter(Q(username__icontains=query) | Q(first_name__icontains=query))
    found = found.annotate(has_second_factor=Exists(TOTPDevice.objects.filter(user=OuterRef("pk"))))
    listed = found.prefetch_related("memberships__organisation").order_by("username")
    return render(request, "accounts/people.html", {"people": page_of(request, listed), "query": query})


@page_with_form
def person(request: HttpRequest, user_id: int) -> HttpResponse:
    account = administered_account(request, user_id)
    name = request.POST.get("step", "") if request.method == "POST" else request.GET.get("schritt", "")
    if request.method != "POST" and name not in _CONFIRMED:
        context = {
            "account": account,
            "sessions": sessions_of(account),
            "has_second_factor": bool(second_factor.device_of(account)),
            "is_linked": oidc.is_linked(account),
            "administered": _quoted(administration.administered_alone(account)),
        }
        return render(request, "accounts/person.html", context)
    with errors_as_messages(request):
        if name not in _STEPS or (name == "release" and not settings.OIDC_ISSUER):
            raise InputError("Diesen Schritt gibt es nicht.")
        if name in _CONFIRMED:
            form = ConfirmedNameForm(request, submitted(request))
            form.expect(account.username)
            if not form.is_valid():
                asked = {"account": account, "form": form, "step": name, "title": _CONFIRMED[name]}
                return render(request, "accounts/person_step.html", asked)
        orphans = administration.administered_alone(account) if name == "disable" else []
        step, done = _STEPS[name]
        step(user=account, by=signed_in(request))
        messages.success(request, done)
        if orphans:
            messages.warning(
                request,
                f"Ohne aktive Verwaltung: {_quoted(orphans)}. Unter „Organisationen“ bestimmen Sie eine "
                "Nachfolge.",
            )
        if account == request.user and name == "dismiss":
            return redirect("projects:list")
    return redirect("accounts:person", user_id)


def _quoted(organisations: list[Organisation]) -> str:
    return ", ".join(f"„{organisation}“" for organisation in organisations)
