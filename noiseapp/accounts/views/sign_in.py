"""The pages that need no login."""

import shlex
from typing import Any

from axes.utils import reset as lift_lockout
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.core.cache import cache
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.crypto import constant_time_compare
from django.utils.decorators import method_decorator
from django.views import View
from django.views.decorators.cache import never_cache

from noiseapp.accounts import forms
from noiseapp.accounts.access import ACTIVE_ORGANISATION, require_password_login
from noiseapp.accounts.addresses import normal_address
from noiseapp.accounts.lockout import hashed_name
from noiseapp.accounts.mail import absolute_url
from noiseapp.accounts.models import User
from noiseapp.accounts.services import accept_invitation, open_invitations
from noiseapp.accounts.sessions import Method
from noiseapp.accounts.setup import create_first_account, may_set_up, needs_setup
from noiseapp.accounts.signing_in import open_session, sign_in
from noiseapp.accounts.tokens import mailbox_proof, secret_hash
from noiseapp.web.forms import form_view, page_with_form, submitted

_SECONDS_BETWEEN_RESET_MAILS = 300


@method_decorator(login_not_required, name="dispatch")
@form_view
class LoginView(auth_views.LoginView):
    template_name = "accounts/login.html"
    form_class = forms.LoginForm

    def dispatch(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponseBase:
        return redirect("accounts:setup") if needs_setup() else super().dispatch(request, *args, **options)

    def post(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        require_password_login()
        return super().post(request, *args, **options)

    def form_valid(self, form: Any) -> HttpResponse:
        return sign_in(self.request, form.get_user(), Method.PASSWORD, self.get_success_url())


class WithPasswordLogin(View):
    def dispatch(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponseBase:
        require_password_login()
        return super().dispatch(request, *args, **options)


@login_not_required
@never_cache
@page_with_form
def setup(request: HttpRequest) -> HttpResponse:
    if not needs_setup():
        return redirect("accounts:login")
    if not may_set_up(request):
        raise PermissionDenied(
            "noiseapp ist noch nicht eingerichtet. Öffnen Sie dazu die Adresse mit dem Einrichtungscode, "
            "die der Server beim Start ausgibt."
        )
    form = forms.SetupForm(submitted(request))
    if form.is_valid():
        user = form.new_user(form.cleaned_data["email"])
        create_first_account(
            user=user,
            organisation_name=form.cleaned_data["organisation"],
            base_maps=form.cleaned_data.get("base_maps"),
        )
        if settings.PASSWORD_LOGIN:
            open_session(request, user, Method.PASSWORD)
        return redirect("projects:list")
    return render(request, "accounts/setup.html", {"form": form})


@login_not_required
@never_cache
@page_with_form
def invitation(request: HttpRequest, secret: str) -> HttpResponse:
    """The link alone never signs anyone in to an account that exists: its sender has seen it too.

    For the same reason it proves no address, and an account that was made from it joins nothing else
    until it is reset. The link in the e-mail carries a proof, which its sender has not seen.
    """
    found = open_invitations().filter(secret_hash=secret_hash(secret)).first()
    if found is None:
        return render(request, "accounts/invitation.html", status=404)
    user = User.objects.filter(username=found.email).first()
    form = forms.NewAccountForm(submitted(request)) if user is None and settings.PASSWORD_LOGIN else None
    if form is not None and form.is_valid():
        user = form.new_user(found.email)
        user.address_unproven = not constant_time_compare(request.GET.get("token", ""), mailbox_proof(secret))
        accept_invitation(invitation=found, user=user)
        open_session(request, user, Method.PASSWORD)
    elif user is not None and user == request.user and not user.address_unproven and request.method == "POST":
        accept_invitation(invitation=found, user=user)
    else:
        context = {
            "invitation": found,
            "form": form,
            "secret": secret,
            "has_account": user is not None,
            "is_invited": user == request.user,
            "needs_proof": user is not None and user.address_unproven,
            "email_enabled": settings.EMAIL_ENABLED,
            "reset_command": f"noiseapp manage changepassword {shlex.quote(found.email)}",
        }
        return render(request, "accounts/invitation.html", context)
    request.session[ACTIVE_ORGANISATION] = str(found.organisation_id)
    messages.success(request, f"Sie sind jetzt Mitglied von „{found.organisation}“.")
    if others := [
        f"„{name}“"
        for name in user.memberships.exclude(organisation=found.organisation).values_list(
            "organisation__name", flat=True
        )
    ]:
        # Somebody else may have made the account, and would read what is stored in their organisation.
        messages.info(
            request,
            f"Ihr Konto gehört außerdem zu {', '.join(others)}. "
            "Eine Organisation, die Sie nicht kennen, verlassen Sie unter „Konto und API-Tokens“.",
        )
    return redirect("projects:list")


@method_decorator(login_not_required, name="dispatch")
@form_view
class PasswordResetView(WithPasswordLogin, auth_views.PasswordResetView):
    template_name = "accounts/password_reset.html"
    email_template_name = "accounts/password_reset_mail.txt"
    subject_template_name = "accounts/password_reset_subject.txt"
    success_url = reverse_lazy("accounts:login")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(**context, email_enabled=settings.EMAIL_ENABLED)

    def form_valid(self, form: Any) -> HttpResponse:
        if not settings.EMAIL_ENABLED:
            return self.form_invalid(form)
        messages.info(
            self.request,
            "Wenn es zu dieser Adresse ein Konto gibt, ist eine E-Mail mit einem Link unterwegs.",
        )
        key = f"reset:{secret_hash(normal_address(form.cleaned_data['email']))}"
        if not cache.add(key, True, _SECONDS_BETWEEN_RESET_MAILS):
            return redirect(self.get_success_url())
        self.extra_email_context = {"base_url": absolute_url(self.request, "/").rstrip("/")}
        return super().form_valid(form)


@method_decorator(login_not_required, name="dispatch")
@form_view
class NewPasswordView(WithPasswordLogin, auth_views.PasswordResetConfirmView):
    template_name = "accounts/new_password.html"
    form_class = forms.SetPasswordForm
    success_url = reverse_lazy("accounts:login")

    def form_valid(self, form: Any) -> HttpResponse:
        lift_lockout(username=hashed_name(form.user.username))
        messages.success(
            self.request,
            "Das Passwort ist geändert. Alle Sitzungen, API-Tokens und versandten Einladungen "
            "dieses Kontos sind widerrufen. "
            "Sie können sich jetzt anmelden.",
        )
        return super().form_valid(form)
