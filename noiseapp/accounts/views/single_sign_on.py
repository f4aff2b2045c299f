"""The way to the identity provider and back."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from calc.basics.errors import InputError
from noiseapp.accounts import audit, oidc
from noiseapp.accounts.access import signed_in
from noiseapp.accounts.forms import ConfirmedForm
from noiseapp.accounts.mail import absolute_url
from noiseapp.accounts.models import Action
from noiseapp.accounts.services import open_invitations
from noiseapp.accounts.sessions import Method
from noiseapp.accounts.signing_in import sign_in
from noiseapp.accounts.tokens import secret_hash
from noiseapp.web.forms import page_with_form, submitted

_ERRAND = "single_sign_on"


@login_not_required
@never_cache
@require_POST
def start(request: HttpRequest) -> HttpResponse:
    _require_provider()
    target = request.POST.get("next", "")
    is_ours = target.startswith("/") and url_has_allowed_host_and_scheme(target, allowed_hosts=None)
    invitation = secret_hash(request.POST.get("invitation", ""))
    return _leave(request, {"target": target if is_ours else "/", "invitation": invitation})


@never_cache
@page_with_form
def link(request: HttpRequest) -> HttpResponse:
    """Whoever can sign in to both needs no address to match."""
    _require_provider()
    form = ConfirmedForm(request, submitted(request))
    if form.is_valid():
        return _leave(request, {"link": signed_in(request).pk})
    return render(request, "accounts/oidc_link.html", {"form": form})


@login_not_required
@never_cache
@require_GET
def come_back(request: HttpRequest) -> HttpResponse:
    _require_provider()
    errand, user = request.session.pop(_ERRAND, None), None
    if errand is None or errand.get("link", request.user.pk) != request.user.pk:
        raise InputError("Diese Anmeldung ist abgelaufen. Bitte beginnen Sie noch einmal.")
    try:
        claims = oidc.claims_from(request)
        if "link" in errand:
            oidc.link(signed_in(request), claims)
            messages.success(request, f"Ihr Konto ist jetzt mit {settings.OIDC_NAME} verknüpft.")
            return redirect("accounts:account")
        invitation = open_invitations().filter(secret_hash=errand["invitation"])
        was_invited = invitation.exists()
        user = oidc.account_for(claims, invitation.first())
        if not user.is_active:
            raise InputError("Dieses Konto ist gesperrt. Bitte wenden Sie sich an die Systemverwaltung.")
    except InputError as error:
        audit.record(Action.SIGN_IN_FAILED, Method.OIDC.label, by=None, account=user, request=request)
        messages.error(request, str(error))
        return redirect("accounts:account" if request.user.is_authenticated else "accounts:login")
    has_joined = was_invited and not invitation.exists()
    return sign_in(request, user, Method.OIDC, "/" if has_joined else errand["target"])


def _require_provider() -> None:
    if not settings.OIDC_ISSUER:
        raise Http404


def _leave(request: HttpRequest, errand: dict[str, Any]) -> HttpResponse:
    url = oidc.authorisation_url(request, absolute_url(request, reverse("accounts:oidc-return")))
    request.session[_ERRAND] = errand
    # Not a redirect: the policy's form-action would have to name every host that the provider passes on to.
    response = render(request, "accounts/oidc_leaving.html", {"url": url})
    response["Refresh"] = f"0; url={url}"
    return response
