from django.contrib.auth.views import LogoutView
from django.urls import path

from noiseapp.accounts.api import OrganisationsView
from noiseapp.accounts.views import account, members, people, second_factor, sign_in, single_sign_on, site

_ORGANISATION = "organisationen/<uuid:organisation_id>"

app_name = "accounts"
urlpatterns = [
    path("einrichten/", sign_in.setup, name="setup"),
    path("anmelden/", sign_in.LoginView.as_view(), name="login"),
    path("anmelden/code/", second_factor.login_code, name="login-code"),
    path("anmelden/oidc/", single_sign_on.start, name="oidc-start"),
    path("anmelden/oidc/antwort/", single_sign_on.come_back, name="oidc-return"),
    path("abmelden/", LogoutView.as_view(), name="logout"),
    path("einladung/<slug:secret>/", sign_in.invitation, name="invitation"),
    path("passwort/", sign_in.PasswordResetView.as_view(), name="password-reset"),
    path("passwort/<uidb64>/<token>/", sign_in.NewPasswordView.as_view(), name="new-password"),
    path("konto/", account.account, name="account"),
    path("konto/passwort/", account.PasswordChangeView.as_view(), name="password-change"),
    path("konto/zweiter-faktor/", second_factor.own_second_factor, name="second-factor"),
    path("konto/verknuepfen/", single_sign_on.link, name="oidc-link"),
    path("konto/sitzungen/beenden/", account.end_other_sessions, name="end-sessions"),
    path("verwaltung/konten/", people.people, name="people"),
    path("verwaltung/konten/<int:user_id>/", people.person, name="person"),
    path("konto/tokens/", account.new_token, name="new-token"),
    path("konto/tokens/<uuid:token_id>/widerrufen/", account.revoke_token, name="revoke-token"),
    path("organisationen/", site.organisations, name="organisations"),
    path("organisationen/hintergrundkarten/", site.set_base_maps, name="base-maps"),
    path(f"{_ORGANISATION}/", members.members, name="members"),
    path(f"{_ORGANISATION}/wechseln/", account.switch_organisation, name="switch"),
    path(f"{_ORGANISATION}/verlassen/", members.leave, name="leave"),
    path(f"{_ORGANISATION}/umbenennen/", members.rename, name="rename"),
    path(f"{_ORGANISATION}/zweiter-faktor/", second_factor.require, name="require-second-factor"),
    path(f"{_ORGANISATION}/behoerde/", site.set_authority, name="authority"),
    path(f"{_ORGANISATION}/erste-einladung/", site.invite_first_member, name="invite-first"),
    path(f"{_ORGANISATION}/nachfolge/", site.successor, name="successor"),
    path(f"{_ORGANISATION}/einladungen/", members.invite, name="invite"),
    path(
        f"{_ORGANISATION}/einladungen/<uuid:invitation_id>/zurueckziehen/",
        members.withdraw_invitation,
        name="withdraw-invitation",
    ),
    path(f"{_ORGANISATION}/mitglieder/<int:membership_id>/", members.change_member, name="member"),
]
api_urlpatterns = [path("organisations/", OrganisationsView.as_view(), name="organisations")]
