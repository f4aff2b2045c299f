"""Disabling accounts, naming site administrators, ending sessions, and tokens with limits."""

from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from noiseapp.accounts.models import ApiToken, User
from noiseapp.accounts.tokens import create_token
from tests.noiseapp.accounts.people import client_of, enrol, is_signed_in, log_in


@pytest.fixture
def site(db):
    return User.objects.create_superuser("system@example.org")


def take(by, user, step):
    return client_of(by).post(reverse("accounts:person", args=[user.pk]), {"step": step}, follow=True)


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
