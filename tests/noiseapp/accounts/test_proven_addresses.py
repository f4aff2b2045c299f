"""An account that another organisation's administrator may have made gets nothing here."""

import getpass
import re
from importlib import import_module

import pytest
from calc.errors import InputError
from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.core.management import call_command
from django.test import Client
from django.urls import reverse

from noiseapp.accounts import services
from noiseapp.accounts.models import ApiToken, BaseMapConsent, Invitation, Organisation, Role, User
from noiseapp.accounts.tokens import create_token
from noiseapp.projects.services import create_project
from tests.noiseapp.accounts.people import ACCOUNT, client_of
from tests.noiseapp.web.pages import text_of
from tests.support import PASSWORD, project

ADDRESS, NEW = "gutachten@example.org", "ein anderes Kennwort"
NEW_TWICE = {"new_password1": NEW, "new_password2": NEW}


@pytest.fixture(autouse=True)
def _mail(db, settings, monkeypatch):
    settings.EMAIL_ENABLED = True
    monkeypatch.setattr("noiseapp.accounts.views.sign_in._SECONDS_BETWEEN_RESET_MAILS", 0)


@pytest.fixture
def other(db):
    return Organisation.objects.create(name="Anderes Büro")


@pytest.fixture
def invite(make_member):
    """Returns the link that the administrator is shown."""

    def send(organisation, sender=None, email=ADDRESS):
        sender = sender or client_of(make_member(organisation, Role.ADMIN))
        url = reverse("accounts:invite", args=[organisation.pk])
        return sender.post(url, {"email": email, "role": Role.ADMIN}).context["sent"].link

    return send


@pytest.fixture
def squatter(invite, other):
    """The browser of whoever made the account from the shown link."""
    client = Client()
    client.post(invite(other), ACCOUNT)
    client.token = client.post("/konto/tokens/", {"label": "Skript"}).context["secret"]
    return client


@pytest.fixture(params=["mail", "command", "script"])
def reset(request, settings, mailoutbox, monkeypatch):
    settings.EMAIL_ENABLED = request.param == "mail"

    def mail():
        client = Client()
        client.post("/passwort/", {"email": ADDRESS})
        client.post(client.get(mailed_link(mailoutbox)).url, NEW_TWICE)

    def command():
        monkeypatch.setattr(getpass, "getpass", lambda prompt: NEW)
        call_command("changepassword", ADDRESS)

    def script():
        user = account()
        user.set_password(NEW)
        user.save(update_fields=["password"])

    return {"mail": mail, "command": command, "script": script}[request.param]


def account():
    return User.objects.get(username=ADDRESS)


def mailed_link(mailoutbox):
    return re.search(r"http://\S+", mailoutbox[-1].body)[0]


def signed_in(password):
    client = Client()
    client.post("/anmelden/", {"username": ADDRESS, "password": password})
    return client


def api_status(token):
    return Client().get("/api/v1/projects/", headers={"Authorization": f"Bearer {token}"}).status_code


def test_after_a_reset_the_owner_joins_and_the_squatter_has_nothing(
    reset, squatter, invite, organisation, other
):
    create_project(organisation=organisation, user=None, document=project(name="Nordfeld"))
    link, back_door = invite(organisation), invite(other, squatter, "zweit@example.org")
    assert api_status(squatter.token) == 200
    reset()
    page = text_of(signed_in(NEW).post(link, follow=True))
    assert "Nordfeld" in page and "gehört außerdem zu „Anderes Büro“" in page
    assert (api_status(squatter.token), Client().get(back_door).status_code) == (401, 404)
    assert (squatter.get("/").status_code, signed_in(PASSWORD).get("/").status_code) == (302, 302)


@pytest.mark.parametrize(
    ("mail", "way_on"), [(True, "per E-Mail anfordern"), (False, f"changepassword {ADDRESS}")]
)
def test_an_unproven_account_cannot_join_and_is_shown_the_way(
    squatter, invite, organisation, settings, mail, way_on
):
    settings.EMAIL_ENABLED = mail
    link = invite(organisation)
    assert way_on in text_of(squatter.post(link)) and way_on in text_of(Client().get(link))
    with pytest.raises(InputError, match="nicht bestätigt"):
        services.accept_invitation(invitation=Invitation.objects.get(), user=account())
    assert account().memberships.count() == 1


def test_neither_a_new_password_nor_leaving_nor_a_mailed_invitation_proves_it(
    squatter, invite, organisation, other, mailoutbox
):
    squatter.post("/konto/passwort/", {"old_password": PASSWORD, **NEW_TWICE})
    squatter.post(reverse("accounts:leave", args=[other.pk]))
    invite(organisation)
    assert "noch nicht bestätigt" in text_of(signed_in(NEW).post(mailed_link(mailoutbox)))
    assert not account().memberships.exists()


def test_an_account_from_the_mailed_link_joins_others_at_once(invite, organisation, other, mailoutbox):
    owner = Client()
    shown = invite(other)
    assert "token" not in shown
    owner.post(mailed_link(mailoutbox), ACCOUNT)
    owner.post(invite(organisation))
    assert account().memberships.count() == 2


def test_the_proof_of_one_invitation_fits_no_other(invite, other, mailoutbox):
    invite(other, email="eigene@example.org")
    proof = mailed_link(mailoutbox).partition("?")[2]
    Client().post(f"{invite(other)}?{proof}", ACCOUNT)
    assert account().address_unproven


def test_a_request_that_began_before_the_reset_leaves_nothing(reset, squatter, other):
    stale = account()
    reset()
    for attempt in (
        lambda: create_token(user=stale, name="Skript"),
        lambda: services.change_own_password(user=stale, password=PASSWORD, revoke_tokens=False),
        lambda: services.invite(organisation=other, email="a@example.org", role=Role.ADMIN, invited_by=stale),
    ):
        with pytest.raises(PermissionDenied):
            attempt()
    assert account().check_password(NEW) and not ApiToken.objects.exists()


@pytest.mark.parametrize(("choice", "status"), [({}, 200), ({"revoke_tokens": "on"}, 401)])
def test_changing_the_own_password_revokes_tokens_on_request(squatter, choice, status):
    squatter.post("/konto/passwort/", {"old_password": PASSWORD, **NEW_TWICE, **choice})
    assert (api_status(squatter.token), squatter.get("/").status_code) == (status, 200)


def test_a_stronger_hash_at_sign_in_is_no_reset(squatter, settings):
    settings.PASSWORD_HASHERS = [
        "django.contrib.auth.hashers.ScryptPasswordHasher",
        *settings.PASSWORD_HASHERS,
    ]
    signed_in(PASSWORD)
    assert account().password.startswith("scrypt")
    assert account().address_unproven and api_status(squatter.token) == 200


def test_the_last_administrator_cannot_leave(organisation, make_member):
    admin = make_member(organisation, Role.ADMIN)
    refused = client_of(admin).post(reverse("accounts:leave", args=[organisation.pk]), follow=True)
    assert "Mindestens ein Mitglied" in text_of(refused) and admin.memberships.exists()


def test_the_upgrade_takes_nothing_from_an_account_but_counts_its_address_as_unproven(
    make_member, organisation
):
    carry_on = import_module("noiseapp.accounts.migrations.0004_carry_on").carry_on
    carry_on(apps, None)
    assert not BaseMapConsent.objects.exists(), "an installation without accounts is asked at set-up"

    member, first = make_member(organisation), User.objects.create_superuser("system@example.org")
    session, token = client_of(member), create_token(user=member, name="Skript")
    carry_on(apps, None)
    member.refresh_from_db()
    first.refresh_from_db()
    assert (member.address_unproven, first.address_unproven, BaseMapConsent.objects.get().given) == (
        True,
        False,
        True,
    )
    assert (
        session.get(reverse("accounts:members", args=[organisation.pk])).status_code
        == api_status(token)
        == 200
    )
    assert member.check_password(PASSWORD)
