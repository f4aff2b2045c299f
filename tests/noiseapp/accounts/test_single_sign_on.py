"""OpenID Connect against a real provider, and an installation without passwords."""

from base64 import b64encode
from datetime import timedelta

import pytest
from django.contrib.auth.tokens import default_token_generator
from django.core import mail
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode

from noiseapp.accounts import services
from noiseapp.accounts.models import Identity, Role, User
from noiseapp.accounts.tokens import create_token
from tests.identity_provider import identity_provider
from tests.noiseapp.accounts.people import ACCOUNT, KEY, client_of, code, enrol, is_signed_in, log_in, take
from tests.services.servers import free_port
from tests.support import PASSWORD

START, LINK = "/anmelden/oidc/", "/konto/verknuepfen/"


@pytest.fixture(scope="module")
def provider():
    with identity_provider() as running:
        yield running


@pytest.fixture
def sign_on(provider, db):
    """Call it with what the provider says of a person. Returns the client and the page that it ends on."""

    def run(subject, email, verified=True, **fields):
        provider.knows(subject, email, verified, name="Aus dem Verzeichnis")
        client = Client()
        return client, client.get(provider.answer(client.post(START, fields), subject), follow=True)

    return run


@pytest.fixture
def secret(organisation, make_member):
    admin = make_member(organisation, Role.ADMIN)
    return services.invite(organisation=organisation, email="neu@example.org", role=2, invited_by=admin)


def test_a_proven_address_links_once_and_then_the_subject_counts(sign_on, planner):
    client, page = sign_on("p1", planner.email.upper(), next="/konto/")
    assert page.context["user"] == planner and page.request["PATH_INFO"] == "/konto/" and is_signed_in(client)
    _, page = sign_on("p1", "anders@example.org", verified=False, next="https://fremd.example/")
    assert page.context["user"] == planner and page.redirect_chain == [("/", 302)]
    client, page = sign_on("nachfolge", planner.email)
    assert not is_signed_in(client) and "schon anders verknüpft" in page.text


@pytest.mark.parametrize("verified", [False, None, "false"])
def test_an_address_that_the_provider_has_not_proven_links_nothing(sign_on, planner, secret, verified):
    for address in (planner.email, "neu@example.org"):
        client, page = sign_on("p2", address, verified, invitation=secret)
        assert not is_signed_in(client) and "nicht bestätigt" in page.text
    assert not Identity.objects.exists() and User.objects.count() == 2


def test_a_look_alike_address_links_nothing(sign_on, planner):
    assert not is_signed_in(sign_on("p3", planner.email.replace("k", "\u212a"))[0])


def test_an_account_whose_own_address_is_unproven_waits_for_the_administrator(sign_on, planner, provider):
    User.objects.update(address_unproven=True)
    squatter, _ = client_of(planner), create_token(user=planner, name="x")
    provider.knows("besetzer", "besetzer@example.org")
    squatter.get(provider.answer(squatter.post(LINK, {"password": PASSWORD}), "besetzer"))
    client, page = sign_on("p4", planner.email)
    assert not is_signed_in(client) and "noch nicht bestätigt" in page.text

    assert page.text.count("Systemverwaltung") == 1
    assert "Passwort, Sitzungen und API-Tokens des Kontos sind gelöscht" in release(planner).text
    assert is_signed_in(sign_on("p4", planner.email)[0]) and not planner.api_tokens.exists()
    assert not any(map(is_signed_in, (squatter, log_in(planner), sign_on("besetzer", "b@example.org")[0])))


def release(user):
    return take(User.objects.create_superuser("system@example.org", password=PASSWORD), user, "release")


@pytest.mark.parametrize("is_released", [True, False])
def test_no_password_is_asked_for_after_a_single_sign_on(sign_on, planner, is_released):
    if is_released:
        release(planner)
    client, _ = sign_on("p6", planner.email)
    assert User.objects.get(pk=planner.pk).has_usable_password() != is_released
    assert client.get(reverse("accounts:password-change")).status_code == (403 if is_released else 200)
    assert client.post(reverse("accounts:second-factor"), {"key": KEY, "code": code()}).context["codes"]
    client.post(reverse("privacy:erase-own-account"), {"name": planner.username})
    assert not User.objects.filter(pk=planner.pk).exists()


def test_linking_from_the_account_page_takes_the_password_and_no_address(
    provider, sign_on, planner, planner_client
):
    assert "Refresh" not in planner_client.post(LINK, {"password": "falsch"})
    provider.knows("p5", "anders@example.org", None)
    planner_client.get(provider.answer(planner_client.post(LINK, {"password": PASSWORD}), "p5"))
    assert sign_on("p5", "anders@example.org", None)[1].context["user"] == planner


def test_a_new_account_takes_an_invitation_to_its_address(sign_on, secret, organisation, settings):
    settings.PASSWORD_LOGIN, path = False, reverse("accounts:invitation", args=[secret])
    page = Client().post(path, ACCOUNT)
    assert "Weiter mit Landeskonto" in page.text and "password" not in page.text
    for address, fields in (("neu@example.org", {}), ("fremd@example.org", {"invitation": secret})):
        assert "gibt es hier kein Konto" in sign_on("p6", address, **fields)[1].text
    assert User.objects.count() == 1
    user = sign_on("p6", "neu@example.org", invitation=secret, next=path)[1].context["user"]
    assert (str(user), user.has_usable_password()) == ("Aus dem Verzeichnis", False)
    assert user.memberships.get().organisation == organisation


def test_a_disabled_account_and_a_second_factor_hold_here_too(sign_on, planner):
    enrol(planner)
    client, page = sign_on("p7", planner.email)
    assert page.request["PATH_INFO"] == "/anmelden/code/" and not is_signed_in(client)
    client.post("/anmelden/code/", {"code": code(1)})
    assert is_signed_in(client)
    User.objects.update(is_active=False)
    assert "gesperrt" in sign_on("p7", planner.email)[1].text


def test_an_answer_counts_only_in_the_session_that_asked_and_only_once(provider, planner):
    provider.knows("p8", planner.email)
    client, other = Client(), Client()
    answer = provider.answer(client.post(START), "p8")
    assert other.get(answer).status_code == 400
    other.post(START)
    other.get(answer)
    client.get(answer)
    assert is_signed_in(client) and not is_signed_in(other) and client.get(answer).status_code == 400


def test_a_token_for_another_nonce_and_a_refusal_open_nothing(provider, planner, client):
    provider.knows("p9", planner.email)
    leaving = client.post(START)
    assert "code_challenge_method=S256" in leaving["Refresh"]
    leaving["Refresh"] = leaving["Refresh"].replace("nonce=", "nonce=x")
    assert "ließ sich nicht prüfen" in client.get(provider.answer(leaving, "p9"), follow=True).text
    assert (
        "abgelehnt" in client.get(provider.answer(client.post(START), "p9", action="deny"), follow=True).text
    )
    assert not is_signed_in(client)


def test_a_provider_that_is_away_gets_a_message(provider, planner, client, settings, caplog):
    settings.OIDC_ISSUER = f"http://127.0.0.1:{free_port()}"
    assert (
        "Landeskonto ist nicht erreichbar" in client.post(START).text
        and "single sign-on failed" in caplog.text
    )


def test_without_password_login_no_password_opens_anything(sign_on, planner, planner_client, settings):
    old, bearer = log_in(planner), {"Authorization": f"Bearer {create_token(user=planner, name='x')}"}
    link = [urlsafe_base64_encode(str(planner.pk).encode()), default_token_generator.make_token(planner)]
    settings.PASSWORD_LOGIN, settings.EMAIL_ENABLED = False, True
    assert not any(map(is_signed_in, (old, planner_client, log_in(planner))))
    assert 'type="password"' not in Client().get("/anmelden/").text
    assert Client().post("/passwort/", {"email": planner.email}).status_code == 403 and mail.outbox == []
    assert Client().get(reverse("accounts:new-password", args=link)).status_code == 403
    basic = {"Authorization": "Basic " + b64encode(f"{planner.email}:{PASSWORD}".encode()).decode()}
    assert [Client().get("/api/v1/projects/", headers=h).status_code for h in (basic, bearer)] == [401, 200]
    client, _ = sign_on("p10", planner.email)
    assert is_signed_in(client) and client.get("/konto/passwort/").status_code == 403


def test_the_first_account_without_a_password(sign_on, client, settings):
    settings.PASSWORD_LOGIN = False
    client.post("/einrichten/", {"organisation": "Amt", "name": "Leitung", "email": "leitung@example.org"})
    assert not is_signed_in(client)
    assert sign_on("p11", "leitung@example.org")[1].context["user"].is_superuser


def test_without_a_password_a_grave_step_takes_a_fresh_sign_in(sign_on, planner, settings, monkeypatch):
    settings.PASSWORD_LOGIN = False
    client, _ = sign_on("p12", planner.email)
    path, later = reverse("privacy:erase-own-account"), timezone.now() + timedelta(minutes=11)
    with monkeypatch.context() as patch:
        patch.setattr(timezone, "now", lambda: later)
        assert "Weiter mit Landeskonto" in client.post(path, {"name": planner.email}).text
    assert User.objects.exists() and "prompt=login" in client.post(START)["Refresh"]
    client.post(path, {"name": planner.email})
    assert not User.objects.exists()
