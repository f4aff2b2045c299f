from datetime import date
from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import authenticate, password_validation
from django.contrib.auth import forms as auth_forms
from django.http import HttpRequest, QueryDict
from django.utils import timezone

from noiseapp.accounts.access import signed_in
from noiseapp.accounts.addresses import normal_address
from noiseapp.accounts.consent import hosts_needing_consent
from noiseapp.accounts.models import Role, User
from noiseapp.accounts.services import change_own_password
from noiseapp.accounts.sessions import Method
from noiseapp.accounts.signing_in import RECENT, signed_in_recently, signs_in_by_password

PASSWORD_HELP = "Mindestens 10 Zeichen, nicht nur Ziffern und kein gängiges Passwort."


def _email_field(label: str = "E-Mail-Adresse", **attrs: Any) -> forms.EmailField:
    return forms.EmailField(label=label, max_length=150, widget=forms.EmailInput(attrs=attrs))


def _password_field(label: str, help_text: str = "") -> forms.CharField:
    widget = forms.PasswordInput(attrs={"autocomplete": "new-password"})
    return forms.CharField(label=label, strip=False, max_length=1000, widget=widget, help_text=help_text)


def _consent_field(*, required: bool) -> forms.TypedChoiceField:
    return forms.TypedChoiceField(
        label="Hintergrundkarten abrufen?",
        choices=[("yes", "Ja, für Editor und Gutachten"), ("no", "Nein, nur das Koordinatengitter zeigen")],
        coerce=lambda answer: answer == "yes",
        empty_value=None,
        required=required,
        widget=forms.RadioSelect({"required": True}),
        help_text=f"Die Karten kommen von {' und '.join(hosts_needing_consent())}. Der Dienst erfährt dabei "
        "den Kartenausschnitt, also die Lage Ihrer Projekte, und die IP-Adresse dieses Servers. "
        "Die Antwort lässt sich in der Systemverwaltung jederzeit ändern.",
    )


class LoginForm(auth_forms.AuthenticationForm):
    username = _email_field(autofocus=True, autocomplete="username")
    error_messages = {
        **auth_forms.AuthenticationForm.error_messages,
        "invalid_login": "E-Mail-Adresse oder Passwort stimmt nicht.",
    }

    def clean_username(self) -> str:
        return normal_address(self.cleaned_data["username"])


class PasswordChangeForm(auth_forms.PasswordChangeForm):
    new_password1 = _password_field("Neues Passwort", PASSWORD_HELP)
    new_password2 = _password_field("Neues Passwort wiederholen")
    revoke_tokens = forms.BooleanField(label="Auch alle meine API-Tokens widerrufen", required=False)

    def save(self, commit: bool = True) -> User:
        data = self.cleaned_data
        change_own_password(
            user=self.user, password=data["new_password1"], revoke_tokens=data["revoke_tokens"]
        )
        return self.user


class SetPasswordForm(auth_forms.SetPasswordForm):
    new_password1 = PasswordChangeForm.base_fields["new_password1"]
    new_password2 = PasswordChangeForm.base_fields["new_password2"]


class NameForm(forms.Form):
    name = forms.CharField(label="Ihr Name", max_length=150, widget=forms.TextInput({"autocomplete": "name"}))


class NewAccountForm(NameForm):
    password = _password_field("Passwort", PASSWORD_HELP)
    repeated = _password_field("Passwort wiederholen")

    def clean_password(self) -> str:
        password_validation.validate_password(self.cleaned_data["password"])
        return self.cleaned_data["password"]

    def clean_repeated(self) -> str:
        repeated = self.cleaned_data["repeated"]
        if repeated != self.data.get("password"):
            raise forms.ValidationError("Die beiden Passwörter stimmen nicht überein.")
        return repeated

    def new_user(self, email: str) -> User:
        """Not saved yet."""
        address = normal_address(email)
        user = User(username=address, email=address, first_name=self.cleaned_data["name"])
        user.set_password(self.cleaned_data.get("password"))
        return user


class SetupForm(NewAccountForm):
    organisation = forms.CharField(label="Büro oder Behörde", max_length=200)
    email = _email_field(autocomplete="username")
    field_order = ["organisation", "name", "email"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if not settings.PASSWORD_LOGIN:
            del self.fields["password"], self.fields["repeated"]
            self.fields["email"].help_text = f"Die Adresse, unter der {settings.OIDC_NAME} Sie kennt."
        if hosts_needing_consent():
            # The browser insists on an answer. A script that sends none has not consented.
            self.fields["base_maps"] = _consent_field(required=False)


class ConsentForm(forms.Form):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["base_maps"] = _consent_field(required=True)


class TokenForm(forms.Form):
    label = forms.CharField(label="Bezeichnung", max_length=100, help_text="Wofür Sie das Token verwenden.")
    valid_until = forms.DateField(
        label="Gültig bis einschließlich",
        required=False,
        widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
        help_text="Ohne Datum gilt es, bis Sie es widerrufen.",
    )
    read_only = forms.BooleanField(label="Nur lesen", required=False)

    def clean_valid_until(self) -> date | None:
        day: date | None = self.cleaned_data["valid_until"]
        if day is not None and day < timezone.localdate():
            raise forms.ValidationError("Dieser Tag ist schon vorbei.")
        return day


class ConfirmedForm(forms.Form):
    """For a step that an unattended session must not allow: it takes the password or a fresh sign-in."""

    def __init__(self, request: HttpRequest, data: QueryDict | None, **options: Any) -> None:
        super().__init__(data, **options)
        self.request, self.user = request, signed_in(request)
        if signs_in_by_password(self.user) and not signed_in_recently(request, Method.OIDC):
            widget = forms.PasswordInput({"autocomplete": "current-password"})
            self.fields["password"] = forms.CharField(
                label="Ihr Passwort", strip=False, max_length=1000, widget=widget
            )

    @property
    def needs_fresh_sign_in(self) -> bool:
        return "password" not in self.fields and not signed_in_recently(self.request)

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        # Through django-axes, so that guesses count here as they do at the sign-in.
        if authenticate(self.request, username=self.user.username, password=password) is None:
            raise forms.ValidationError("Das Passwort stimmt nicht.")
        return password

    def clean(self) -> None:
        if self.needs_fresh_sign_in:
            raise forms.ValidationError(
                f"Ihre Anmeldung liegt über {RECENT.seconds // 60} Minuten zurück. "
                "Bitte melden Sie sich neu an."
            )


class TypedNameForm(forms.Form):
    """Typing the name guards against a slip of the hand."""

    name = forms.CharField(max_length=400, widget=forms.TextInput({"autocomplete": "off"}))

    def expect(self, name: str) -> None:
        self.expected = " ".join(name.split())
        self.fields["name"].label = f"Geben Sie zur Bestätigung „{self.expected}“ ein"

    def clean_name(self) -> str:
        typed: str = self.cleaned_data["name"]
        if " ".join(typed.split()).casefold() != self.expected.casefold():
            raise forms.ValidationError("Die Eingabe stimmt nicht überein. Es ist nichts geändert.")
        return typed


class ConfirmedNameForm(ConfirmedForm, TypedNameForm):
    """For erasing an account or an organisation, and for handing one over."""


class SuccessorForm(ConfirmedNameForm):
    email = _email_field("E-Mail-Adresse der Nachfolge")
    field_order = ["email"]


def _code_field(label: str, help_text: str = "") -> forms.CharField:
    widget = forms.TextInput(
        {"autocomplete": "one-time-code", "autocapitalize": "none", "spellcheck": "false"}
    )
    return forms.CharField(label=label, max_length=40, widget=widget, help_text=help_text)


class CodeForm(forms.Form):
    code = _code_field("Code", "Die sechs Ziffern aus Ihrer App oder ein Wiederherstellungscode.")
    code.widget.attrs["autofocus"] = True


class NewSecondFactorForm(ConfirmedForm):
    key = forms.RegexField(r"\A[0-9a-f]{40}\Z", widget=forms.HiddenInput)
    code = _code_field("Code aus der App")
    revoke_tokens = forms.BooleanField(label="Auch alle meine API-Tokens widerrufen", required=False)

    def __init__(self, request: HttpRequest, data: QueryDict | None, **options: Any) -> None:
        super().__init__(request, data, **options)
        self.order_fields(["code", "password"])


class InvitationForm(forms.Form):
    email = _email_field()
    role = forms.TypedChoiceField(label="Rolle", choices=Role.choices, coerce=int, initial=Role.EDIT)


class RoleForm(forms.Form):
    role = forms.TypedChoiceField(choices=Role.choices, coerce=int)
    shown_role = forms.TypedChoiceField(choices=Role.choices, coerce=int)
    remove = forms.BooleanField(required=False)


class RenameForm(forms.Form):
    name = forms.CharField(label="Name der Organisation", max_length=200)
    shown_name = forms.CharField(widget=forms.HiddenInput)


class OrganisationForm(forms.Form):
    name = forms.CharField(label="Name der Organisation", max_length=200)
    email = _email_field("E-Mail-Adresse ihrer Verwaltung")
    is_authority = forms.BooleanField(label="Behörde: nimmt Gutachten zur Prüfung an", required=False)
