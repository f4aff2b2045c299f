"""Giving, setting up and removing the second factor."""

from base64 import b32encode
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.crypto import salted_hmac
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from django_otp.plugins.otp_totp.models import TOTPDevice

from calc.basics.errors import InputError
from noiseapp.accounts import administration, audit, forms, second_factor, signing_in
from noiseapp.accounts.access import require_role, signed_in
from noiseapp.accounts.models import Action, Role
from noiseapp.accounts.sessions import end_sessions
from noiseapp.web.forms import add_problems, errors_as_messages, page_with_form, submitted


@login_not_required
@never_cache
@page_with_form
def login_code(request: HttpRequest) -> HttpResponse:
    user = signing_in.awaited_user(request)
    if user is None:
        return redirect_to_login("/")
    form = forms.CodeForm(submitted(request))
    if form.is_valid():
        try:
            device = second_factor.verify(user, form.cleaned_data["code"])
        except InputError as error:
            audit.record(Action.SIGN_IN_FAILED, "zweiter Faktor", by=None, account=user, request=request)
            add_problems(form, error)
        else:
            if (left := user.recovery_codes.count()) < 3:
                messages.warning(
                    request, f"Übrige Wiederherstellungscodes: {left}. Unter „Konto“ erzeugen Sie neue."
                )
            return signing_in.finish_sign_in(request, user, device)
    return render(request, "accounts/login_code.html", {"form": form})


@never_cache
@page_with_form
def own_second_factor(request: HttpRequest) -> HttpResponse:
    return _manage(request) if second_factor.device_of(signed_in(request)) else _set_up(request)


@require_POST
def require(request: HttpRequest, organisation_id: UUID) -> HttpResponse:
    organisation = require_role(request.user, organisation_id, Role.ADMIN).organisation
    required = request.POST.get("required") == "1"
    with errors_as_messages(request):
        second_factor.set_requirement(organisation=organisation, required=required, by=signed_in(request))
        messages.success(request, f"Der zweite Faktor ist jetzt {'Pflicht' if required else 'freiwillig'}.")
    return redirect("accounts:members", organisation_id)


def _set_up(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    # Derived, so that a scanned key outlasts a reload and no other session learns it.
    offered = salted_hmac("totp", request.session.session_key or "", algorithm="sha256").hexdigest()[:40]
    form = forms.NewSecondFactorForm(request, submitted(request), initial={"key": offered})
    if form.is_valid():
        try:
            device, codes = second_factor.activate(
                user=user, key=form.cleaned_data["key"], code=form.cleaned_data["code"]
            )
        except InputError as error:
            add_problems(form, error)
        else:
            request.session.cycle_key()  # so that this key is never offered again
            signing_in.note_second_factor(request, device)
            end_sessions(user, keep=request.session.session_key)
            if form.cleaned_data["revoke_tokens"]:
                administration.revoke_tokens(user=user, by=user)
            return render(request, "accounts/recovery_codes.html", {"codes": codes})
    # After a mistyped code the key stays, since the app has it already.
    if "key" in form.errors:
        form = forms.NewSecondFactorForm(request, None, initial=form.initial)
    key = form.cleaned_data["key"] if form.is_bound else form.initial["key"]
    context = {"form": form, "is_required": second_factor.is_required_of(user)}
    return render(
        request, "accounts/second_factor_new.html", context | _shown(TOTPDevice(user=user, key=key))
    )


def _shown(device: TOTPDevice) -> dict[str, Any]:
    import segno

    letters = b32encode(device.bin_key).decode()
    return {
        "letters": " ".join(letters[start : start + 4] for start in range(0, len(letters), 4)),
        "picture": segno.make(device.config_url, micro=False).svg_data_uri(scale=4, light="#fff"),
    }


def _manage(request: HttpRequest) -> HttpResponse:
    user, form = signed_in(request), forms.CodeForm(submitted(request))
    is_required = second_factor.is_required_of(user)
    if form.is_valid():
        try:
            second_factor.verify(user, form.cleaned_data["code"])
        except InputError as error:
            add_problems(form, error)
        else:
            if "remove" not in request.POST:
                codes = second_factor.renew_recovery_codes(user)
                return render(request, "accounts/recovery_codes.html", {"codes": codes})
            second_factor.remove(user=user, by=user)
            messages.success(request, "Der bisherige zweite Faktor ist entfernt.")
            return redirect("accounts:second-factor" if is_required else "accounts:account")
    context = {"form": form, "is_required": is_required, "codes_left": user.recovery_codes.count()}
    return render(request, "accounts/second_factor.html", context)
