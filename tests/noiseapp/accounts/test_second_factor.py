"""A second factor, and the ways round it that must be closed."""

from datetime import timedelta

import pytest
from django.contrib.auth.tokens import default_token_generator
from django.core.management import call_command
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode
from django_otp.plugins.otp_totp.models import TOTPDevice

from noiseapp.accounts import second_factor, services
from noiseapp.accounts.models import Organisation, Role, User
from noiseapp.accounts.tokens import create_token
from noiseapp.operations.backup import restore_backup, write_backup
from tests.noiseapp.accounts.people import ACCOUNT, KEY, client_of, code, enrol, is_signed_in, log_in
from tests.support import PASSWORD
from tests.traces import tables_with

CODE, SET_UP = "/anmelden/code/", "/konto/zweiter-faktor/"


@pytest.fixture
def recovery_codes(planner):
    return enrol(planner)


def forget_failures():
    TOTPDevice.objects.update(throttling_failure_count=0)


def test_the_codes_are_those_of_rfc_6238():
    assert code(at=59) == "287082"


def test_setting_up_takes_the_password_and_a_code_and_ends_the_other_sessions(planner, planner_client):
    other, form = client_of(planner), {"key": KEY, "code": code(), "password": PASSWORD}
    for wrong in ({"password": "falsch"}, {"code": "abc"}):
        page = planner_client.post(SET_UP, form | wrong)
        assert "stimmt nicht" in page.text and page.text.count(f'value="{KEY}"') == 1
    assert not TOTPDevice.objects.exists() and tables_with([KEY.encode()]) == []
    codes = planner_client.post(SET_UP, form).context["codes"]
    assert len(set(codes)) == 10 and codes[0].replace("-", "") not in str(planner.recovery_codes.values())
    assert is_signed_in(planner_client) and not is_signed_in(other)


def test_a_password_alone_opens_nothing_and_a_code_works_once(planner, recovery_codes):
    client, once = log_in(planner, next="/konto/"), code(1)
    assert not is_signed_in(client) and client.get(SET_UP).status_code == 302
    assert client.post(CODE, {"code": f"{once[:3]} {once[3:]}"})["Location"] == "/konto/"
    assert is_signed_in(client)
    assert "schon verwendet" in log_in(planner).post(CODE, {"code": once}).text


def test_a_recovery_code_works_once(planner, recovery_codes):
    assert log_in(planner).post(CODE, {"code": recovery_codes[3].upper()}).status_code == 302
    assert "schon verwendet" in log_in(planner).post(CODE, {"code": recovery_codes[3]}).text


def test_guessing_is_slowed_down_across_sessions(planner, recovery_codes, settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = 60
    log_in(planner).post(CODE, {"code": "x"})
    for right in (code(1), recovery_codes[0]):
        client = log_in(planner)
        assert "Wartezeit" in client.post(CODE, {"code": right}).text and not is_signed_in(client)


def test_a_reset_keeps_the_second_factor_and_ends_a_half_made_sign_in(planner, recovery_codes):
    waiting, client = log_in(planner), Client()
    link = [urlsafe_base64_encode(str(planner.pk).encode()), default_token_generator.make_token(planner)]
    form = client.get(reverse("accounts:new-password", args=link))["Location"]
    client.post(form, {"new_password1": PASSWORD + "2", "new_password2": PASSWORD + "2"})
    waiting.post(CODE, {"code": code(1)})
    again = log_in(planner, password=PASSWORD + "2")
    assert not any(map(is_signed_in, (client, waiting, again)))
    again.post(CODE, {"code": code(1)})
    assert is_signed_in(again)


@pytest.mark.parametrize("meanwhile", ["disabled", "eleven minutes"])
def test_a_half_made_sign_in_lapses(planner, recovery_codes, meanwhile, monkeypatch):
    client, later = log_in(planner), timezone.now() + timedelta(minutes=11)
    if meanwhile == "disabled":
        User.objects.update(is_active=False)
    else:
        monkeypatch.setattr(timezone, "now", lambda: later)
    client.post(CODE, {"code": recovery_codes[0]})
    assert not is_signed_in(client) and planner.recovery_codes.count() == 10


def test_a_session_that_never_gave_the_code_is_ended(planner, planner_client):
    second_factor.activate(user=planner, key=KEY, code=code())
    assert not is_signed_in(planner_client)


def test_removing_it_or_renewing_the_codes_takes_a_code(planner, recovery_codes):
    client = log_in(planner)
    client.post(CODE, {"code": recovery_codes[0]})
    client.post(SET_UP, {"code": "x", "remove": 1})
    forget_failures()
    renewed = client.post(SET_UP, {"code": code(1)}).context["codes"]
    assert "schon verwendet" in client.post(SET_UP, {"code": recovery_codes[1], "remove": 1}).text
    forget_failures()
    client.post(SET_UP, {"code": renewed[0], "remove": 1})
    assert is_signed_in(log_in(planner)) and not planner.recovery_codes.exists()


def test_the_operator_can_remove_it(planner, recovery_codes):
    call_command("reset_second_factor", planner.username.upper())
    assert is_signed_in(log_in(planner))


def test_a_requirement_stops_old_sessions_tokens_and_new_members(
    organisation, planner, planner_client, make_member
):
    admin, bearer = (
        make_member(organisation, Role.ADMIN),
        {"Authorization": f"Token {create_token(user=planner, name='x')}"},
    )
    client, path = client_of(admin), reverse("accounts:require-second-factor", args=[organisation.pk])
    client.post(path, {"required": "1"})
    assert not Organisation.objects.get().requires_second_factor
    client.post(SET_UP, {"key": KEY, "code": code(), "password": PASSWORD})
    client.post(path, {"required": "1"})

    invited = Client()
    secret = services.invite(organisation=organisation, email="neu@example.org", role=2, invited_by=admin)
    invited.post(reverse("accounts:invitation", args=[secret]), ACCOUNT)
    for held in (planner_client, invited, log_in(planner)):
        assert held.get("/")["Location"] == SET_UP
        assert held.post(reverse("accounts:new-token"), {"label": "y"})["Location"] == SET_UP
        assert held.get("/api/v1/projects/").status_code == 403
        assert held.get("/impressum/").status_code == 200
    refused = Client().get("/api/v1/projects/", headers=bearer)
    assert refused.status_code == 403 and "zweiten Faktor" in refused.json()["detail"]

    planner_client.post(SET_UP, {"key": KEY, "code": code(), "password": PASSWORD})
    assert (
        is_signed_in(planner_client) and Client().get("/api/v1/projects/", headers=bearer).status_code == 200
    )


@pytest.mark.django_db(transaction=True)
def test_it_survives_a_backup(planner, recovery_codes, tmp_path):
    write_backup(tmp_path / "backup.zip")
    call_command("flush", interactive=False)
    restore_backup(tmp_path / "backup.zip")
    for given in (code(1), recovery_codes[0]):
        client = log_in(planner)
        assert not is_signed_in(client)
        client.post(CODE, {"code": given})
        assert is_signed_in(client)


def test_the_key_outlasts_a_reload_but_is_offered_to_one_session_and_once(planner, planner_client):
    def offered(client):
        return client.get(SET_UP).context["form"].initial["key"]

    key = offered(planner_client)
    assert key == offered(planner_client) != offered(client_of(planner))
    planner_client.post(SET_UP, {"key": key, "code": code(key=key), "password": PASSWORD})
    planner_client.post(SET_UP, {"code": code(1, key=key), "remove": 1})
    assert offered(planner_client) != key
