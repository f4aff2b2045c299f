"""Disabling accounts, naming site administrators, ending sessions, and tokens with limits."""

from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from noiseapp.accounts import audit, second_factor
from noiseapp.accounts.administration import name_successor
from noiseapp.accounts.models import ApiToken, Invitation, Role, User
from noiseapp.accounts.tokens import create_token
from noiseapp.errors import Conflict
from tests.noiseapp.accounts.people import ACCOUNT, client_of, enrol, is_signed_in, log_in, take
from tests.support import PASSWORD


@pytest.fixture
def site(db):
    return User.objects.create_superuser("system@example.org", password=PASSWORD)


def status_with(token):
    return Client().get("/api/v1/projects/", headers={"Authorization": f"Bearer {token}"}).status_code


def test_a_disabled_account_gets_its_tokens_back_but_not_its_sessions(site, planner, planner_client):
    token = create_token(user=planner, name="Skript")
    take(site, planner, "disable")
    assert status_with(token) == 401 and not is_signed_in(log_in(planner))
    take(site, planner, "enable")
    assert status_with(token) == 200 and is_signed_in(log_in(planner)) and not is_signed_in(planner_client)


def test_one_active_site_administrator_always_remains(site, planner):
    take(site, planner, "appoint")
    take(site, planner, "disable")
    for step in ("dismiss", "disable"):
        assert "Mindestens ein aktives Konto" in take(site, site, step).text
    take(site, planner, "enable")
    take(planner, site, "dismiss")
    assert list(User.objects.filter(is_superuser=True)) == [planner]


def test_ending_sessions(site, planner, planner_client):
    here, stranger = log_in(planner), client_of(site)
    assert len(here.get("/konto/").context["sessions"]) == 2
    here.post(reverse("accounts:end-sessions"))
    assert is_signed_in(here) and not is_signed_in(planner_client)
    take(site, planner, "end-sessions")
    assert is_signed_in(stranger) and not is_signed_in(here)


def test_resetting_a_lost_second_factor(site, planner):
    enrol(planner)
    take(site, planner, "reset-second-factor")
    assert is_signed_in(log_in(planner))


def test_a_token_works_through_its_last_day(planner_client):
    today, path = timezone.localdate(), reverse("accounts:new-token")
    assert (
        "schon vorbei" in planner_client.post(path, {"label": "x", "valid_until": today - timedelta(1)}).text
    )
    token = planner_client.post(path, {"label": "x", "valid_until": f"{today:%d.%m.%Y}"}).context["secret"]
    assert status_with(token) == 200
    ApiToken.objects.update(valid_until=today - timedelta(1))
    assert status_with(token) == 401 and "abgelaufen" in planner_client.get("/konto/").text


def test_the_form_makes_a_read_only_token(planner_client):
    token = planner_client.post(reverse("accounts:new-token"), {"label": "x", "read_only": "on"}).context[
        "secret"
    ]
    refused = Client().post("/api/v1/projects/", headers={"Authorization": f"Bearer {token}"})
    assert status_with(token) == 200 and refused.json()["detail"] == "Dieses Token darf nur lesen."


@pytest.mark.parametrize("wrong", [{"password": "falsch"}, {"name": "jemand@example.org"}])
def test_handing_over_takes_the_password_and_the_address(site, planner, settings, wrong):
    settings.OIDC_ISSUER = "http://127.0.0.1"
    enrol(planner)
    for step in ("appoint", "reset-second-factor", "release"):
        assert "stimmt nicht" in take(site, planner, step, **wrong).text
    planner.refresh_from_db()
    assert not planner.is_superuser and planner.has_usable_password() and second_factor.device_of(planner)


def test_ones_own_second_factor_goes_only_with_a_code(site):
    recovery_code, client = enrol(site)[0], log_in(site)
    client.post(reverse("accounts:login-code"), {"code": recovery_code})
    form = {"step": "reset-second-factor", "name": site.username, "password": PASSWORD}
    assert "mit einem Code" in client.post(reverse("accounts:person", args=[site.pk]), form, follow=True).text
    assert second_factor.device_of(site)


@pytest.mark.parametrize("unproven", [True, False])
def test_appointing_an_unproven_account_warns(site, planner, unproven):
    User.objects.update(address_unproven=unproven)
    page = client_of(site).get(reverse("accounts:person", args=[planner.pk]), {"schritt": "appoint"})
    assert ("ist nicht bestätigt" in page.text) == unproven


def test_a_disabled_administrator_does_not_count(site, organisation, make_member):
    last, other = (make_member(organisation, Role.ADMIN) for _ in range(2))
    assert "Ohne aktive Verwaltung" not in take(site, other, "disable").text
    client, own = client_of(last), last.memberships.get()
    client.post(reverse("accounts:leave", args=[organisation.pk]))
    client.post(reverse("accounts:member", args=[organisation.pk, own.pk]), {"role": 1, "shown_role": 3})
    client.post(reverse("privacy:erase-own-account"), {"name": last.username, "password": PASSWORD})
    assert list(organisation.active_administrators()) == [own]
    assert (
        "Ohne aktive Verwaltung bleibt"
        in client_of(site).get(reverse("accounts:person", args=[last.pk])).text
    )
    assert "Ohne aktive Verwaltung: „Planungsbüro“" in take(site, last, "disable").text
    own.delete()
    assert audit.events_of(organisation).filter(actor=site, account=last).exists()


@pytest.mark.parametrize("way", ["ernannt", "eingeladen"])
def test_a_successor(site, organisation, planner, make_member, way):
    former, client = make_member(organisation, Role.ADMIN), client_of(site)
    path = reverse("accounts:successor", args=[organisation.pk])
    email = planner.username if way == "ernannt" else "neu@example.org"
    form = {"email": email, "name": organisation.name, "password": PASSWORD}
    take(site, former, "disable")
    assert path in client.get(reverse("accounts:organisations")).text
    assert "stimmt nicht" in client.post(path, form | {"password": "falsch"}).text
    assert "ist gesperrt" in client.post(path, form | {"email": former.username}).text
    page = client.post(path, form)
    if way == "eingeladen":
        Client().post(page.context["sent"].link, ACCOUNT)
    assert organisation.active_administrators().get().user.username == email
    assert (
        audit.events_of(organisation).filter(actor=site, detail__endswith=f"Systemverwaltung {way}").exists()
    )
    assert client.post(path, form).status_code == 404
    with pytest.raises(Conflict):
        name_successor(organisation=organisation, email=site.username, by=site)


def test_a_successors_invitation_lapses_when_the_administrator_is_back(site, organisation, make_member):
    former = make_member(organisation, Role.ADMIN)
    take(site, former, "disable")
    form = {"email": "neu@example.org", "name": organisation.name, "password": PASSWORD}
    client_of(site).post(reverse("accounts:successor", args=[organisation.pk]), form)
    assert Invitation.objects.exists()
    take(site, former, "enable")
    assert not Invitation.objects.exists()
