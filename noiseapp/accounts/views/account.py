"""The user's own name, password, sessions and API tokens."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.contrib.auth import views as auth_views
from django.contrib.messages.views import SuccessMessageMixin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from noiseapp.accounts import administration, audit, forms, oidc, second_factor
from noiseapp.accounts.access import ACTIVE_ORGANISATION, require_role, signed_in
from noiseapp.accounts.models import Action, Role
from noiseapp.accounts.sessions import sessions_of
from noiseapp.accounts.signing_in import signs_in_by_password
from noiseapp.accounts.tokens import create_token
from noiseapp.accounts.views.sign_in import WithPasswordLogin
from noiseapp.web.forms import form_view, page_with_form, submitted
from noiseapp.web.paging import page_of


@page_with_form
def account(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = forms.NameForm(submitted(request), initial={"name": user.get_full_name()})
    if form.is_valid():
        user.first_name, user.last_name = form.cleaned_data["name"], ""
        user.save(update_fields=["first_name", "last_name"])
        messages.success(request, "Der Name ist gespeichert.")
        return redirect("accounts:account")
    return _account_page(request, name_form=form)


@require_POST
@never_cache
def new_token(request: HttpRequest) -> HttpResponse:
    form = forms.TokenForm(request.POST)
    if not form.is_valid():
        return _account_page(request, token_form=form)
    data = form.cleaned_data
    secret = create_token(
        user=signed_in(request),
        name=data["label"],
        valid_until=data["valid_until"],
        read_only=data["read_only"],
    )
    return _account_page(request, secret=secret)


@require_POST
def revoke_token(request: HttpRequest, token_id: UUID) -> HttpResponse:
    token = get_object_or_404(signed_in(request).api_tokens, pk=token_id)
    token.delete()
    audit.record(Action.TOKEN, "widerrufen", by=token.user, account=token.user)
    messages.success(request, f"Das Token „{token}“ ist widerrufen.")
    return redirect("accounts:account")


@require_POST
def end_other_sessions(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    administration.sign_out_everywhere(user=user, by=user, keep=request.session.session_key)
    messages.success(request, "Auf anderen Geräten sind Sie jetzt abgemeldet.")
    return redirect("accounts:account")


@require_POST
def switch_organisation(request: HttpRequest, organisation_id: UUID) -> HttpResponse:
    require_role(request.user, organisation_id, Role.READ)
    request.session[ACTIVE_ORGANISATION] = str(organisation_id)
    return redirect("projects:list")


@form_view
class PasswordChangeView(WithPasswordLogin, SuccessMessageMixin, auth_views.PasswordChangeView):
    template_name = "accounts/password_change.html"
    form_class = forms.PasswordChangeForm
    success_url = reverse_lazy("accounts:account")
    success_message = "Das Passwort ist geändert. Auf anderen Geräten sind Sie jetzt abgemeldet."

    def get_form_kwargs(self) -> dict[str, Any]:
        if not signed_in(self.request).has_usable_password():
            raise PermissionDenied("Ihr Konto hat kein Passwort. Sie melden sich per Single Sign-on an.")
        return super().get_form_kwargs()


def _account_page(request: HttpRequest, **context: Any) -> HttpResponse:
    user = signed_in(request)
    defaults = {
        "name_form": forms.NameForm(initial={"name": user.get_full_name()}),
        "token_form": forms.TokenForm(),
        "tokens": page_of(request, user.api_tokens.order_by("-created_at")),
        "sessions": sessions_of(user),
        "has_password": signs_in_by_password(user),
        "has_second_factor": bool(second_factor.device_of(user)),
        "is_linked": oidc.is_linked(user),
    }
    return render(request, "accounts/account.html", defaults | context)
